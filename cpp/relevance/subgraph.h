// A two-terminal problem whose edges are up, down or open, with Petingi's tests for irrelevant edges.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/meter.h"
#include "graph/blocks.h"
#include "graph/shortest_paths.h"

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
    int grow(ShortestPaths& tree, int root, State least, int goal);
    bool uses(const ShortestPaths& tree, int edge) const;
    bool too_long(int edge, const ShortestPaths& from_source, const ShortestPaths& from_target) const;
    bool drop_edges_off_every_path();

    Meter meter_;
    const int source_, target_;
    const Length limit_;
    const Graph graph_;
    std::vector<State> states_;
    std::vector<std::pair<int, State>> trail_;

    // Kept between calls, because factoring makes millions of them.
    ShortestPaths from_source_{graph_}, from_target_{graph_}, source_detour_{graph_}, target_detour_{graph_};
    BlockFinder blocks_{graph_};
    std::vector<char> on_a_path_;
};

}  // namespace netrel
