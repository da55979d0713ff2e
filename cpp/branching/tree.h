// A tree of paths to some sites, in preorder, and the ways to make one.
#pragma once

#include "branching/search.h"

namespace netrel::branching {

// The mass that passes down a tree: of the branch itself, of dropped branches whose detour has worked so far, and of
// dropped branches in which the sites below may fail.
struct Flow {
    double weight, detoured, undecided;
};

struct Entry {
    int node, edge, parent;
    bool is_site;
    Length distance;
    int end = 0;           // One past its subtree.
    int mark = 0;          // For whoever passes over the tree.
    Length farthest = -1;  // Of the sites in its subtree. Without any, the subtree is dead weight.
    double exposure = 0;   // At least the chance that a failure below it touches the path to a site.
    Flow flow{};
};

// The root is an anchor.
using Tree = std::vector<Entry>;

class TreeBuilder {
  public:
    TreeBuilder(const SearchGraph& graph, Search& search)
        : graph_(graph), search_(search), place_(graph.node_count(), kNone), sizes_(place_.size()) {}

    // Fills in `end`, `farthest` and `exposure`. The last is for the worst site, or else for any of them.
    void measure(Tree& tree, bool by_site) const {
        for (int index = int(tree.size()); index--;) {
            Entry& entry = tree[index];
            entry.end = std::max(entry.end, index + 1);
            if (entry.is_site) entry.farthest = std::max(entry.farthest, entry.distance);
            if (!index) break;
            Entry& parent = tree[entry.parent];
            parent.end = std::max(parent.end, entry.end);
            if (entry.farthest < 0) continue;
            parent.farthest = std::max(parent.farthest, entry.farthest);
            const double below = entry.exposure + graph_.exposure[entry.edge];
            parent.exposure = by_site ? std::max(parent.exposure, below) : parent.exposure + below;
        }
    }

    // Visits what still hangs from the entry `top`, and adds the tops of the pieces that have come off to `others`.
    void for_piece(const Tree& old, int top, std::vector<int>& others, auto visit) const {
        for (int at = top; at < old[top].end; ++at) {
            const bool is_off = at > top && search_.is_blocked(old[at].edge);
            if (old[at].farthest >= 0) is_off ? others.push_back(at) : visit(at);
            if (old[at].farthest < 0 || is_off) at = old[at].end - 1;
        }
    }

    // The detour, which leads to the entry `top`, with the parts of that piece hanging from its nodes as they did.
    void graft(const Tree& old, int top, std::vector<int>& others, Tree& tree, std::vector<int>& too_far) {
        const std::span detour = search_.detour();
        for (const Step& step : detour) place_[step.node] = kNew;
        for_piece(old, top, others, [&](int at) {
            if (place_[old[at].node] == kNew) place_[old[at].node] = at;
        });
        const auto add = [&](int node, int edge, int parent, bool is_site, Length distance) {
            if (is_site && distance > graph_.limit) too_far.push_back(node);
            tree.push_back({node, edge, parent, is_site && distance <= graph_.limit, distance});
            return int(tree.size()) - 1;
        };
        tree.clear();
        moved_.resize(std::max(moved_.size(), old.size()));
        for (int last = kNone; const Step& step : detour) {
            const int first = place_[step.node];
            last = add(step.node, step.edge, last, first != kNew && old[first].is_site, step.distance);
            if (first == kNew) continue;
            moved_[first] = last;
            for (int at = first + 1; at < old[first].end; ++at) {
                const Entry& entry = old[at];
                if (entry.farthest < 0 || search_.is_blocked(entry.edge) || place_[entry.node] != kNone) {
                    at = entry.end - 1;
                    continue;
                }
                const int parent = moved_[entry.parent];
                const Length distance = search_.further(tree[parent].distance, entry.edge);
                moved_[at] = add(entry.node, entry.edge, parent, entry.is_site, distance);
            }
        }
        for (const Step& step : detour) place_[step.node] = kNone;
    }

    // The detour alone, to a site.
    void lay_detour(Tree& tree) const {
        tree.clear();
        for (const auto [node, edge, distance] : search_.detour()) {
            tree.push_back({node, edge, int(tree.size()) - 1, false, distance});
        }
        tree.back().is_site = true;
    }

    // Shortest paths to these sites. Calls missing(site) for those that have none within the limit.
    void regrow(std::span<const int> sites, Tree& tree, auto missing) {
        const int source = search_.source();
        size_t wanted = sites.size();
        for (int site : sites) place_[site] = kNew;
        const ShortestPaths& paths =
            search_.shortest_paths(source, [&](int node) { return place_[node] == kNew && !--wanted; });
        const auto parent_of = [&](int node) { return graph_.across(paths.via(node), node); };
        const std::span others = paths.settled().subspan(1);

        // The sizes of the subtrees that hold sites give each its place; `mark` is where an entry's next child goes.
        for (int node : paths.settled()) sizes_[node] = 0;
        for (auto node = others.rbegin(); node != others.rend(); ++node) {
            if (sizes_[*node] || place_[*node] == kNew) sizes_[parent_of(*node)] += ++sizes_[*node];
        }
        tree.assign(std::exchange(sizes_[source], 0) + 1, {source, kNone, kNone, false, 0, 0, 1});
        for (int node : others) {
            if (!sizes_[node]) continue;
            const int parent = sizes_[parent_of(node)], at = tree[parent].mark;
            tree[parent].mark += std::exchange(sizes_[node], at);
            tree[at] = {node, paths.via(node), parent, place_[node] == kNew, paths.distance(node), 0, at + 1};
        }
        for (int site : sites) {
            place_[site] = kNone;
            if (!paths.reaches(site)) missing(site);
        }
    }

  private:
    static constexpr int kNew = -2;

    const SearchGraph& graph_;
    Search& search_;
    std::vector<int> place_, sizes_;  // By node.
    std::vector<int> moved_;          // By old entry.
};

}  // namespace netrel::branching
