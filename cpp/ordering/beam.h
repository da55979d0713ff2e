// Building an order of the nodes by beam search.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>

#include "core/control.h"
#include "core/mix.h"
#include "graph/graph.h"

namespace netrel {
// Only ordering.cpp includes this, and internal linkage lets the compiler inline the whole search.
namespace {

// Past this work for each entry of the beam, the frontier is too wide for any order to matter.
constexpr double kMostWork = 3e8;

class BeamSearch {
  public:
    BeamSearch(const Graph& graph, size_t beam, const std::vector<double>& costs, Control& control)
        : graph_(graph), beam_(beam), control_(control), costs_(costs) {}

    // An order of the `node_count` nodes of the start's component with a low sum of costs[frontier]. Empty if the
    // search gave up.
    std::vector<int> run(int start, size_t node_count) {
        prefixes_.resize(1);
        prefixes_[0].nodes.resize(graph_.node_count());
        for (int node = 0; node < graph_.node_count(); ++node)
            prefixes_[0].nodes[node].open = int(graph_.arcs(node).size());
        moves_.push_back(move_to(0, start));
        for (size_t placed = 1;; ++placed) {
            advance();
            if (placed == node_count) break;
            if (placed % 8 == 0) control_.check();
            if (work_ > kMostWork * double(beam_)) return {};
            for (size_t index = 0; index < prefixes_.size(); ++index) list_moves(int(index));
        }
        std::vector<int> order;
        for (int at = prefixes_[0].trail; at >= 0; at = trails_[at].previous) order.push_back(trails_[at].node);
        std::reverse(order.begin(), order.end());
        return order;
    }

    double work() const { return work_; }

  private:
    struct NodeState {
        int open : 30 = 0;  // Neighbours that are not placed.
        unsigned placed : 1 = 0, on_fringe : 1 = 0;
    };

    struct Prefix {
        std::vector<NodeState> nodes;
        std::vector<int> fringe;  // Nodes that are not placed, next to one that is.
        int width = 0, trail = -1;
        double cost = 0;
        uint64_t hash = 0;
    };

    struct Move {
        double rank, cost;
        int prefix, node, width;
    };

    struct Trail {
        int previous, node;
    };

    Move move_to(int index, int node) {
        const Prefix& prefix = prefixes_[index];
        int width = prefix.width + (prefix.nodes[node].open > 0), fringe = int(prefix.fringe.size());
        for (const auto [next, edge] : graph_.arcs(node)) {
            const NodeState state = prefix.nodes[next];
            width -= state.placed & (state.open == 1);
            fringe += !state.placed & !state.on_fringe;
        }
        work_ += 12 + 2 * double(graph_.arcs(node).size());
        const double cost = prefix.cost + costs_[width];
        // The frontier will not shrink at once, and a wide fringe is a wide frontier to come.
        return {cost + 2 * std::sqrt(costs_[width]) * std::sqrt(costs_[fringe]), cost, index, node, width};
    }

    void list_moves(int index) {
        const size_t first = moves_.size();
        for (int node : prefixes_[index].fringe) {
            const Move move = move_to(index, node);
            // A node that opens nothing new never hurts, so there is no need to try the others before it.
            if (prefixes_[index].nodes[node].open == 0) {
                moves_.resize(first);
                moves_.push_back(move);
                return;
            }
            moves_.push_back(move);
        }
    }

    void choose_moves() {
        const auto better = [](const Move& a, const Move& b) {
            return std::tie(a.rank, a.width, a.prefix, a.node) < std::tie(b.rank, b.width, b.prefix, b.node);
        };
        if (const size_t enough = 4 * beam_; moves_.size() > enough) {
            std::nth_element(moves_.begin(), moves_.begin() + enough, moves_.end(), better);
            moves_.resize(enough);
        }
        std::sort(moves_.begin(), moves_.end(), better);
        seen_.assign(std::bit_ceil(4 * beam_), 0);
        size_t kept = 0;
        for (size_t i = 0; i < moves_.size() && kept < beam_; ++i) {
            const uint64_t hash = prefixes_[moves_[i].prefix].hash ^ mix(moves_[i].node);
            size_t slot = hash & (seen_.size() - 1);
            while (seen_[slot] && seen_[slot] != hash) slot = (slot + 1) & (seen_.size() - 1);
            if (!seen_[slot]) moves_[kept++] = moves_[i];
            seen_[slot] = hash;
        }
        moves_.resize(kept);
    }

    void advance() {
        choose_moves();
        heirs_.assign(prefixes_.size(), 0);
        for (const Move& move : moves_) ++heirs_[move.prefix];
        next_.resize(moves_.size());
        for (size_t i = 0; i < moves_.size(); ++i) {
            Prefix& parent = prefixes_[moves_[i].prefix];
            if (--heirs_[moves_[i].prefix] == 0) {
                std::swap(next_[i], parent);
            } else {
                next_[i] = parent;
                work_ += double(graph_.node_count()) / 4;
            }
            place(next_[i], moves_[i]);
            work_ += 150;
        }
        std::swap(prefixes_, next_);
        moves_.clear();
    }

    void place(Prefix& prefix, const Move& move) {
        prefix.nodes[move.node].placed = true;
        std::erase(prefix.fringe, move.node);
        for (const auto [next, edge] : graph_.arcs(move.node)) {
            NodeState& state = prefix.nodes[next];
            --state.open;
            if (!state.placed && !state.on_fringe) prefix.fringe.push_back(next);
            state.on_fringe = true;
        }
        prefix.width = move.width;
        prefix.cost = move.cost;
        prefix.hash ^= mix(move.node);
        trails_.push_back({prefix.trail, move.node});
        prefix.trail = int(trails_.size()) - 1;
    }

    const Graph& graph_;
    const size_t beam_;
    Control& control_;
    const std::vector<double>& costs_;
    std::vector<Prefix> prefixes_, next_;
    std::vector<Move> moves_;
    std::vector<Trail> trails_;
    std::vector<uint64_t> seen_;
    std::vector<int> heirs_;
    double work_ = 0;
};

}  // namespace
}  // namespace netrel
