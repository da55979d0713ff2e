#include "cuts/stages.h"

#include <algorithm>
#include <numeric>

namespace netrel::cuts {
namespace {

constexpr int kNone = -1;

class Sets {
  public:
    explicit Sets(size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

    int find(int member) {
        while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
        return member;
    }

    void join(int a, int b) { parent_[find(a)] = find(b); }

  private:
    std::vector<int> parent_;
};

}  // namespace

bool in_one_stage(const Problem& problem, const std::vector<bool>& sure, int source, std::span<const int> sinks,
                  std::span<const int> chosen) {
    const int edge_count = int(problem.edges.size());
    Sets nodes(problem.node_count);
    for (int sink : sinks) nodes.join(sink, sinks[0]);
    for (int number = 0; const Edge& edge : problem.edges) {
        const bool safe =
            sure[number++] && std::ranges::all_of(edge.risks, [&](int r) { return sure[edge_count + r]; });
        if (safe) nodes.join(edge.u, edge.v);
    }
    std::vector<std::vector<std::pair<int, int>>> around(problem.node_count);
    for (int number = 0; number < edge_count; ++number) {
        const int u = nodes.find(problem.edges[number].u), v = nodes.find(problem.edges[number].v);
        if (u != v) around[u].emplace_back(v, number), around[v].emplace_back(u, number);
    }

    // Each edge outside a spanning tree is in one block with the tree's path between its ends.
    std::vector<int> order{nodes.find(source)}, depth(problem.node_count, kNone);
    std::vector<std::pair<int, int>> parent(problem.node_count);
    depth[order[0]] = 0;
    for (size_t next = 0; next < order.size(); ++next) {
        for (auto [other, number] : around[order[next]]) {
            if (depth[other] != kNone) continue;
            depth[other] = depth[order[next]] + 1, parent[other] = {order[next], number};
            order.push_back(other);
        }
    }
    Sets stages(problem.component_count());
    for (int node : order) {
        for (auto [other, number] : around[node]) {
            for (int a = node, b = other; node < other && a != b; a = parent[a].first) {
                if (depth[a] < depth[b]) std::swap(a, b);
                stages.join(number, parent[a].second);
            }
        }
    }

    std::vector<bool> on_the_way(edge_count);
    for (int node = nodes.find(sinks[0]); depth[node] > 0; node = parent[node].first) {
        on_the_way[stages.find(parent[node].second)] = true;
    }
    std::vector<bool> matters(problem.component_count());
    for (int number = 0; number < edge_count; ++number) matters[number] = on_the_way[stages.find(number)];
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
