// A two-terminal problem whose edges are up, down or open, with Petingi's tests for irrelevant edges.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

enum class State : uint8_t { kDown, kOpen, kUp };

class Subgraph {
  public:
    // Every edge starts open, except that loops are down.
    Subgraph(const Problem& problem, Control& control);

    int edge_count() const { return int(states_.size()); }
    State state(int edge) const { return states_[edge]; }

    void set(int edge, State state) { trail_.emplace_back(edge, std::exchange(states_[edge], state)); }
    size_t mark() const { return trail_.size(); }
    void undo_to(size_t mark);

    // Whether edges in this state or a better one join the terminals within the limit.
    bool joined(State least);

    // Finds the distances from both terminals, which rules_out needs.
    void measure();
    bool rules_out(int edge, int proposition);

    // The procedures Irrelevant-P1 and Irrelevant-P2, for Propositions 7 and 8: they set irrelevant edges down.
    void prune(int proposition);

  private:
    struct Link {
        int u, v;
        Length length;
    };

    struct Step {
        int node, edge;
    };

    // Shortest paths from a terminal. A distance past the limit is limit + 1.
    struct Tree {
        std::vector<Length> distance;
        std::vector<int> edge_to;
    };

    void grow(Tree& tree, int root, State least, int goal);
    void grow_by_breadth(Tree& tree, int root, State least, int goal);
    void grow_by_distance(Tree& tree, int root, State least, int goal);
    bool uses(const Tree& tree, int edge) const;
    bool too_long(int edge, const Tree& from_source, const Tree& from_target) const;
    bool drop_edges_off_every_path();
    void account_for_a_pass();

    Control& control_;
    const int source_, target_;
    const Length limit_;
    std::vector<Link> links_;
    std::vector<std::vector<Step>> around_;
    bool equal_lengths_ = true;
    std::vector<State> states_;
    std::vector<std::pair<int, State>> trail_;
    size_t unchecked_work_ = 0;

    // Kept between calls, because factoring makes millions of them.
    Tree from_source_, from_target_, source_detour_, target_detour_;
    std::vector<std::pair<Length, int>> heap_;
    std::vector<int> visited_, order_, low_, parent_, next_step_;
    std::vector<char> in_block_;
};

}  // namespace netrel
