// The likeliest cuts around small sets of nodes, which a large network has too many of to find by sampling.
#pragma once

#include <cmath>
#include <queue>
#include <unordered_set>

#include "sampling/causes.h"
#include "sampling/event.h"

namespace netrel::sampling {

constexpr uint64_t kStepsToOffer = 60;

// An earlier set and one more node.
struct NodeSet {
    double cost;
    uint64_t hash;
    int parent, node;

    bool operator<(const NodeSet& other) const { return cost != other.cost ? cost > other.cost : hash > other.hash; }
};

// Grows connected sets from the terminals, likeliest boundary first, until the meter reads `until`.
// `costs` is -log q of each component.
inline Causes local_cuts(const Event& event, const std::vector<double>& costs, Meter& meter, uint64_t until) {
    const size_t most_cuts = 4 * event.terminals.size() + 256;
    const size_t most_offers = std::min(8 * most_cuts, 2 * event.component_count() + 4096);
    std::vector<char> inside(event.graph.node_count()), is_terminal(event.graph.node_count());
    std::priority_queue<NodeSet> offers;
    std::unordered_set<uint64_t> offered;

    const auto offer = [&](const NodeSet& base, int parent, int node) {
        const uint64_t hash = base.hash ^ mix(node);
        if (offered.size() >= most_offers || !offered.insert(hash).second) return;
        double cost = base.cost;
        for (const auto [to, edge] : event.graph.arcs(node)) cost += inside[to] ? -costs[edge] : costs[edge];
        if (std::isfinite(cost)) offers.push({cost, hash, parent, node});
        meter.add(kStepsToOffer + event.graph.arcs(node).size());
    };
    for (int terminal : event.terminals) {
        is_terminal[terminal] = true;
        offer({}, kNone, terminal);
    }

    Causes cuts;
    std::vector<NodeSet> grown;
    std::vector<int> nodes, cut;
    while (!offers.empty() && cuts.size() < most_cuts && meter.steps() < until) {
        NodeSet set = offers.top();
        offers.pop();
        if (cuts.size() && set.cost > cuts.costs[0] + kNegligibleCost) break;
        nodes.assign(1, set.node);
        for (int at = set.parent; at != kNone; at = grown[at].parent) nodes.push_back(grown[at].node);
        if (size_t(std::ranges::count_if(nodes, [&](int node) { return is_terminal[node]; })) ==
            event.terminals.size()) {
            continue;
        }

        for (int node : nodes) inside[node] = true;
        cut.clear();
        double cost = 0;
        for (int node : nodes) {
            for (const auto [to, edge] : event.graph.arcs(node)) {
                if (inside[to]) continue;
                offer(set, int(grown.size()), to);
                cost += costs[edge];
                if (costs[edge] > 0) cut.push_back(edge);
            }
            meter.add(kStepsToOffer + 4 * event.graph.arcs(node).size());
        }
        for (int node : nodes) inside[node] = false;
        grown.push_back(set);
        if (!cut.empty()) cuts.add(cut, cost);
    }
    return cuts;
}

}  // namespace netrel::sampling
