// Without a limit, a network is a series of independent stages, and a minimal cut lies within one of them.
#pragma once

#include <span>

#include "core/problem.h"
#include "graph/blocks.h"
#include "graph/union_find.h"

namespace netrel::cuts {

// Whether the `chosen` components all have edges in one stage between `source` and the `sinks`, which count as one
// node. The stages are the blocks on the way once the edges that are sure to work are contracted, joined where they
// share a risk that is not.
inline bool in_one_stage(const Problem& problem, const std::vector<bool>& sure, int source, std::span<const int> sinks,
                         std::span<const int> chosen) {
    const int edge_count = int(problem.edges.size());
    UnionFind nodes(problem.node_count);
    for (int sink : sinks) nodes.join(sink, sinks[0]);
    for (int number = 0; const Edge& edge : problem.edges) {
        const bool safe =
            sure[number++] && std::ranges::all_of(edge.risks, [&](int r) { return sure[edge_count + r]; });
        if (safe) nodes.join(edge.u, edge.v);
    }
    std::vector<Link> contracted;
    for (const Edge& edge : problem.edges) contracted.push_back({nodes.find(edge.u), nodes.find(edge.v), 0});
    const Graph graph(problem.node_count, std::move(contracted));

    UnionFind stages(problem.component_count());
    std::vector<bool> matters(problem.component_count());
    BlockFinder(graph).run(std::vector{nodes.find(source), nodes.find(sinks[0])}, kAnyArc, [&](auto edges, auto) {
        for (int number : edges) {
            matters[number] = true;
            stages.join(number, edges[0]);
        }
    });
    for (int number = 0; number < edge_count; ++number) {
        for (int risk : problem.edges[number].risks) {
            if (!matters[number] || sure[edge_count + risk]) continue;
            matters[edge_count + risk] = true;
            stages.join(edge_count + risk, number);
        }
    }
    return std::ranges::all_of(chosen, [&](int c) { return matters[c] && stages.find(c) == stages.find(chosen[0]); });
}

}  // namespace netrel::cuts
