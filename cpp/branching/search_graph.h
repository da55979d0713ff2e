// A problem as the recursion reads it.
#pragma once

#include <optional>

#include "graph/graph.h"

namespace netrel::branching {

class SearchGraph : public Graph {
  public:
    explicit SearchGraph(const Problem& problem)
        : Graph(problem),
          limit(problem.limited() ? problem.limit : 0),
          blocks(edge_count()),
          exposure(blocks.size()),
          reversed_(problem.directed ? std::optional(reversed()) : std::nullopt) {
        std::vector<std::vector<int>> taken(problem.component_count());
        for (int edge = 0; edge < edge_count(); ++edge) {
            for (int risk : problem.edges[edge].risks) items_.push_back(edge_count() + risk);
            items_.push_back(edge);
            starts_.push_back(int(items_.size()));
            if (link(edge).u == link(edge).v) continue;
            for (int component : std::span(items_).subspan(starts_[edge])) taken[component].push_back(edge);
        }
        for (int component = 0; component < problem.component_count(); ++component) {
            items_.insert(items_.end(), taken[component].begin(), taken[component].end());
            starts_.push_back(int(items_.size()));
            const auto [p, q] = chances.emplace_back(problem.probability(component));
            open.push_back(p > 0 && q > 0);
            if (open.back()) most_q = std::max(most_q, q);
            for (int edge : taken[component]) blocks[edge] += p == 0;
        }
        items_.push_back(kNone);  // So that the end of the last list has an address.
        for (int edge = 0; edge < edge_count(); ++edge) measure(edge);
    }

    // Takes the component as sure to work.
    void make_perfect(int component) {
        open[component] = false;
        for (int edge : edges(component)) measure(edge);
    }

    void change(int component, Probability chance) {
        const bool was_broken = std::exchange(chances.at(component), chance).p == 0;
        open[component] = chance.p > 0 && chance.q > 0;
        if (open[component]) most_q = std::max(most_q, chance.q);
        for (int edge : edges(component)) {
            blocks[edge] += (chance.p == 0) - was_broken;
            measure(edge);
        }
    }

    // An edge's risks and then itself; and the edges that a component takes down, without loops.
    std::span<const int> components(int edge) const { return listed(edge); }
    std::span<const int> edges(int component) const { return listed(edge_count() + component); }

    // Its arcs at a node are those that lead there.
    const Graph& inward() const { return reversed_ ? *reversed_ : *this; }
    bool is_directed() const { return reversed_.has_value(); }

    // About the memory that it takes.
    size_t bytes() const { return 8 * node_count() + 96 * edge_count() + 24 * chances.size() + 8 * items_.size(); }

    const Length limit;
    std::vector<Probability> chances;
    std::vector<char> open;        // Of each component: whether it can both work and fail.
    std::vector<int> blocks;       // Of each edge: how many of its components are sure to fail.
    std::vector<double> exposure;  // Of each edge: the sum of its open components' q.
    double most_q = 0;

  private:
    std::span<const int> listed(int list) const { return {&items_[starts_[list]], &items_[starts_[list + 1]]}; }

    void measure(int edge) {
        exposure[edge] = 0;
        for (int component : components(edge)) exposure[edge] += open[component] ? chances[component].q : 0;
    }

    const std::optional<Graph> reversed_;  // Only where some links may be one-way.
    std::vector<int> starts_{0}, items_;
};

}  // namespace netrel::branching
