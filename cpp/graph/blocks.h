// The blocks (maximal parts without a cut node) that paths between terminals pass through.
#pragma once

#include <algorithm>

#include "graph/graph.h"

namespace netrel {

// Hopcroft and Tarjan's search. It keeps its buffers, because factoring runs it millions of times.
class BlockFinder {
  public:
    explicit BlockFinder(const Graph& graph) : graph_(graph) {}

    // Calls visit(edges, ends) for each block, the farthest from the first terminal first. `ends` are the block's nodes
    // that are terminals or lead to some, beginning with the nearest. Returns whether the terminals are connected.
    bool run(std::span<const int> terminals, auto usable, auto visit) {
        nodes_.assign(graph_.node_count(), {});
        for (int node : terminals) nodes_[node].needed = true;
        edges_.clear(), open_.clear();
        int clock = nodes_[terminals[0]].found = 1;
        path_.assign(1, {terminals[0], kNone, 0, 0, 0});
        for (;;) {
            Step& step = path_.back();
            Node& here = nodes_[step.node];
            const std::span arcs = graph_.arcs(step.node);
            if (step.next < arcs.size()) {
                const Arc arc = arcs[step.next++];
                Node& there = nodes_[arc.node];
                if (arc.edge == step.came_by || there.found > here.found || !usable(step.node, arc)) continue;
                edges_.push_back(arc.edge);
                if (there.found) {
                    here.low = std::min(here.low, there.found);
                } else {
                    there.found = there.low = ++clock;
                    path_.push_back({arc.node, arc.edge, 0, edges_.size() - 1, open_.size()});
                    open_.push_back(arc.node);
                }
            } else if (path_.size() > 1) {
                leave(visit);
            } else {
                return std::ranges::all_of(terminals, [&](int node) { return nodes_[node].found; });
            }
        }
    }

  private:
    struct Node {
        int found = 0, low = 0;
        bool needed = false;  // A terminal, or the node that a block with one hangs from.
    };

    struct Step {
        int node, came_by;
        size_t next, first_edge, first_node;
    };

    void leave(auto& visit) {
        const Step step = path_.back();
        path_.pop_back();
        Node& parent = nodes_[path_.back().node];
        parent.low = std::min(parent.low, nodes_[step.node].low);
        if (nodes_[step.node].low < parent.found) return;
        ends_.assign(1, path_.back().node);
        for (int node : std::span(open_).subspan(step.first_node)) {
            if (nodes_[node].needed) ends_.push_back(node);
        }
        if (ends_.size() > 1) {
            parent.needed = true;
            visit(std::span<const int>(edges_).subspan(step.first_edge), std::span<const int>(ends_));
        }
        edges_.resize(step.first_edge), open_.resize(step.first_node);
    }

    const Graph& graph_;
    std::vector<Node> nodes_;
    std::vector<Step> path_;
    std::vector<int> edges_, open_, ends_;
};

}  // namespace netrel
