// A two-terminal problem whose edges are up, down or open, with Petingi's tests for irrelevant edges.
#pragma once

#include <array>

#include "core/control.h"
#include "graph/blocks.h"
#include "graph/shortest_paths.h"

namespace netrel {

enum class State : uint8_t { kDown, kOpen, kUp };

class Subgraph {
  public:
    // Every edge starts open, except that loops are down.
    Subgraph(const Problem& problem, Control& control)
        : meter_(control),
          source_(problem.terminals.at(0)),
          target_(problem.terminals.at(1)),
          limit_(problem.limited() ? problem.limit : 0),
          graph_(problem) {
        for (const Edge& edge : problem.edges) states_.push_back(edge.u == edge.v ? State::kDown : State::kOpen);
    }

    int edge_count() const { return int(states_.size()); }
    State state(int edge) const { return states_[edge]; }

    void set(int edge, State state) { trail_.emplace_back(edge, std::exchange(states_[edge], state)); }
    size_t mark() const { return trail_.size(); }

    void undo_to(size_t mark) {
        for (; trail_.size() > mark; trail_.pop_back()) states_[trail_.back().first] = trail_.back().second;
    }

    // Whether edges in this state or a better one join the terminals within the limit.
    bool joined(State least) { return grow(source_detour_, source_, least, target_) != kNone; }

    // Finds the distances from both terminals, which rules_out needs.
    void measure() {
        grow(from_source_, source_, State::kOpen, kNone);
        grow(from_target_, target_, State::kOpen, kNone);
    }

    bool rules_out(int edge, int proposition) {
        if (too_long(edge, from_source_, from_target_)) return true;
        if (proposition == 7) return false;

        // Leaving the edge out changes the distances only of a tree that uses it.
        auto without_edge = [&](const ShortestPaths& tree, int root, ShortestPaths& detour) -> const ShortestPaths& {
            if (!uses(tree, edge)) return tree;
            const State state = std::exchange(states_[edge], State::kDown);
            grow(detour, root, State::kOpen, kNone);
            states_[edge] = state;
            return detour;
        };
        return too_long(edge, without_edge(from_source_, source_, source_detour_),
                        without_edge(from_target_, target_, target_detour_));
    }

    // The procedures Irrelevant-P1 and Irrelevant-P2, for Propositions 7 and 8: they set irrelevant edges down.
    void prune(int proposition) {
        drop_edges_off_every_path();
        do {
            measure();
            for (int edge = 0; edge < edge_count(); ++edge) {
                if (states_[edge] == State::kDown || !rules_out(edge, proposition)) continue;
                set(edge, State::kDown);
                // The second procedure tests each edge in the graph that the deletions before it have left.
                if (proposition == 8 && (uses(from_source_, edge) || uses(from_target_, edge))) measure();
            }
        } while (drop_edges_off_every_path());
    }

  private:
    int grow(ShortestPaths& tree, int root, State least, int goal) {
        meter_.add(graph_.node_count() + edge_count());
        const auto usable = [&](int, Arc arc) { return states_[arc.edge] >= least; };
        return tree.search(root, limit_, usable, [&](int node) { return node == goal; });
    }

    bool uses(const ShortestPaths& tree, int edge) const {
        const auto ends_with_it = [&](int node) { return tree.reaches(node) && tree.via(node) == edge; };
        return ends_with_it(graph_.link(edge).u) || ends_with_it(graph_.link(edge).v);
    }

    bool too_long(int edge, const ShortestPaths& from_source, const ShortestPaths& from_target) const {
        const auto [u, v, length, one_way] = graph_.link(edge);
        const Length forward = from_source.distance(u) + from_target.distance(v);
        const Length backward = from_source.distance(v) + from_target.distance(u);
        return std::min(forward, backward) + length > limit_;
    }

    // Returns whether any edge was dropped.
    bool drop_edges_off_every_path() {
        meter_.add(graph_.node_count() + edge_count());
        on_a_path_.assign(edge_count(), false);
        const auto usable = [&](int, Arc arc) { return states_[arc.edge] != State::kDown; };
        blocks_.run(std::array{source_, target_}, usable, [&](auto edges, auto) {
            for (int edge : edges) on_a_path_[edge] = true;
        });
        const size_t before = mark();
        for (int edge = 0; edge < edge_count(); ++edge) {
            if (!on_a_path_[edge] && states_[edge] != State::kDown) set(edge, State::kDown);
        }
        return mark() > before;
    }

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
