#include "relevance/relevance.h"

#include "relevance/disjoint_paths.h"
#include "relevance/subgraph.h"

namespace netrel {

// A simple path through the edge uv is two node-disjoint paths from the terminals to u and v. So join a root to every
// terminal, let one path through each node by splitting it into an entry and an exit, and give each edge a sink.
std::vector<int> relevant_edges(const Problem& problem, Control& control) {
    const int edge_count = int(problem.edges.size());
    auto entry = [](int node) { return 1 + 2 * node; };
    auto exit = [](int node) { return 2 + 2 * node; };
    auto sink = [&](int edge) { return 1 + 2 * problem.node_count + edge; };
    auto length = [&](int edge) { return problem.limited() ? problem.edges[edge].length : 0; };
    const Length limit = problem.limited() ? problem.limit : 0;

    std::vector<Link> arcs;
    auto add_arc = [&](int from, int to, Length its_length) { arcs.push_back({from, to, its_length, true}); };
    arcs.reserve(problem.terminals.size() + problem.node_count + 4 * problem.edges.size());
    for (int terminal : problem.terminals) add_arc(0, entry(terminal), 0);
    for (int node = 0; node < problem.node_count; ++node) add_arc(entry(node), exit(node), 0);
    for (int edge = 0; edge < edge_count; ++edge) {
        const int u = problem.edges[edge].u, v = problem.edges[edge].v;
        if (u == v) continue;
        add_arc(exit(u), entry(v), length(edge));
        add_arc(exit(v), entry(u), length(edge));
        add_arc(exit(u), sink(edge), 0);
        add_arc(exit(v), sink(edge), 0);
    }

    const std::vector<Length> to_both_ends = DisjointPaths(sink(edge_count), std::move(arcs), limit, control).run();
    std::vector<int> relevant;
    for (int edge = 0; edge < edge_count; ++edge) {
        if (to_both_ends[sink(edge)] + length(edge) <= limit) relevant.push_back(edge);
    }
    return relevant;
}

std::vector<int> edges_passing(const Problem& problem, int proposition, Control& control) {
    Subgraph graph(problem, control);
    graph.measure();
    std::vector<int> passing;
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        if (graph.state(edge) != State::kDown && !graph.rules_out(edge, proposition)) passing.push_back(edge);
    }
    return passing;
}

}  // namespace netrel
