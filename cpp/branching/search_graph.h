// A problem as the recursion reads it.
#pragma once

#include <optional>

#include "graph/graph.h"

namespace netrel::branching {

class SearchGraph {
  public:
    explicit SearchGraph(const Problem& problem);

    // Takes the component as sure to work.
    void make_perfect(int component);
    void change(int component, Probability chance);

    // An edge's risks and then itself; and the edges that a component takes down.
    std::span<const int> components(int edge) const { return listed(edge); }
    std::span<const int> edges(int component) const { return listed(graph.edge_count() + component); }

    // Its arcs at a node are those that lead there.
    const Graph& inward() const { return reversed ? *reversed : graph; }

    const Graph graph;
    const std::optional<Graph> reversed;  // Only where some links may be one-way.
    const Length limit;
    std::vector<Probability> chances;
    std::vector<char> open;        // Of each component: whether it can both work and fail.
    std::vector<int> blocks;       // Of each edge: how many of its components are sure to fail.
    std::vector<double> exposure;  // Of each edge: the sum of its open components' q.
    double most_q = 0;

  private:
    std::span<const int> listed(int list) const { return {&items_[first_[list]], &items_[first_[list + 1]]}; }
    void measure(int edge);

    std::vector<int> first_{0}, items_;
};

}  // namespace netrel::branching
