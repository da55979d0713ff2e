// What is left to search for cuts, once those that are plain to see are taken out.
//
// A bridge, or a risk of one, is a cut by itself, so every other minimal cut leaves all bridges up. The distances
// within a tree of bridges are then fixed. Wherever a path leaves that tree, the tree's farthest terminal from there is
// one of the two that lie farthest apart. So a limit holds for all terminals if it holds for those.
#pragma once

#include "graph/blocks.h"
#include "graph/shortest_paths.h"

namespace netrel::cuts {

class Skeleton {
  public:
    // Without a limit the search takes no pairs of terminals, so there is little to save.
    explicit Skeleton(const Problem& whole) : problem(whole), centre(whole.terminals[0]) {
        for (int risk : whole.required) singles.push_back(int(whole.edges.size()) + risk);
        if (!whole.limited()) return;
        const Graph graph(whole);
        std::vector<char> is_bridge(graph.edge_count()), is_needed(graph.edge_count());
        const bool is_connected = BlockFinder(graph).run(whole.terminals, kAnyArc, [&](auto block, auto) {
            if (block.size() > 1) return;
            is_bridge[block[0]] = true;
            singles.push_back(block[0]);
            for (int risk : whole.edges[block[0]].risks) singles.push_back(graph.edge_count() + risk);
        });
        if (!is_connected) return;
        find_centre(graph);
        keep_outer_terminals(graph, is_bridge);
        BlockFinder(graph).run(problem.terminals, kAnyArc, [&](auto block, auto) {
            for (int edge : block) is_needed[edge] = true;
        });
        for (int edge = 0; edge < graph.edge_count(); ++edge) {
            if (!is_needed[edge]) problem.edges[edge].v = problem.edges[edge].u;
        }
    }

    Problem problem;  // With fewer terminals. Edges that lead to none are loops, so that all keep their numbers.
    std::vector<int> singles;  // Components that are cuts by themselves, and so are in no other.
    int centre;                // A terminal near the middle of the network.

  private:
    // The terminal that is nearest to both ends of a long shortest path.
    void find_centre(const Graph& graph) {
        ShortestPaths paths(graph);
        std::vector<Length> farther(graph.node_count());
        for (int searches = 3, from = centre; searches--;) {
            paths.search(from, kUnreached - 1);
            for (int node : problem.terminals) farther[node] = std::max(farther[node], paths.distance(node));
            from = std::ranges::max(problem.terminals, {}, [&](int node) { return paths.distance(node); });
        }
        centre = std::ranges::min(problem.terminals, {}, [&](int node) { return farther[node]; });
    }

    void keep_outer_terminals(const Graph& graph, const std::vector<char>& is_bridge) {
        ShortestPaths paths(graph);
        std::vector<char> is_waiting(graph.node_count()), is_outer(graph.node_count());
        const auto farthest_in_tree = [&](int terminal) {
            paths.search(terminal, kUnreached - 1, [&](int, Arc arc) { return is_bridge[arc.edge]; });
            const std::span tree = paths.settled();
            return *std::find_if(tree.rbegin(), tree.rend(), [&](int node) { return is_waiting[node]; });
        };
        for (int terminal : problem.terminals) is_waiting[terminal] = true;
        for (int terminal : problem.terminals) {
            if (!is_waiting[terminal]) continue;
            const int end = farthest_in_tree(terminal);
            is_outer[end] = is_outer[farthest_in_tree(end)] = true;
            for (int node : paths.settled()) is_waiting[node] = false;
        }
        std::erase_if(problem.terminals, [&](int node) { return !is_outer[node] && node != centre; });
    }
};

}  // namespace netrel::cuts
