#include "relevance/subgraph.h"

#include <algorithm>

namespace netrel {
namespace {

constexpr int kNone = -1;
constexpr size_t kWorkBetweenChecks = 1 << 16;

}  // namespace

Subgraph::Subgraph(const Problem& problem, Control& control)
    : control_(control),
      source_(problem.terminals.at(0)),
      target_(problem.terminals.at(1)),
      limit_(problem.limited() ? problem.limit : 0),
      around_(problem.node_count),
      low_(problem.node_count),
      parent_(problem.node_count) {
    for (const Edge& edge : problem.edges) {
        around_[edge.u].push_back({edge.v, edge_count()});
        around_[edge.v].push_back({edge.u, edge_count()});
        links_.push_back({edge.u, edge.v, problem.limited() ? edge.length : 0});
        equal_lengths_ &= links_.back().length == links_.front().length;
        states_.push_back(edge.u == edge.v ? State::kDown : State::kOpen);
    }
}

void Subgraph::undo_to(size_t mark) {
    for (; trail_.size() > mark; trail_.pop_back()) states_[trail_.back().first] = trail_.back().second;
}

bool Subgraph::joined(State least) {
    grow(source_detour_, source_, least, target_);
    return source_detour_.distance[target_] <= limit_;
}

void Subgraph::measure() {
    grow(from_source_, source_, State::kOpen, kNone);
    grow(from_target_, target_, State::kOpen, kNone);
}

bool Subgraph::rules_out(int edge, int proposition) {
    if (too_long(edge, from_source_, from_target_)) return true;
    if (proposition == 7) return false;

    // Leaving the edge out changes the distances only of a tree that uses it.
    auto without_edge = [&](const Tree& tree, int root, Tree& detour) -> const Tree& {
        if (!uses(tree, edge)) return tree;
        const State state = std::exchange(states_[edge], State::kDown);
        grow(detour, root, State::kOpen, kNone);
        states_[edge] = state;
        return detour;
    };
    return too_long(edge, without_edge(from_source_, source_, source_detour_),
                    without_edge(from_target_, target_, target_detour_));
}

void Subgraph::prune(int proposition) {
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

// Stops early once the goal, if there is one, is within the limit.
void Subgraph::grow(Tree& tree, int root, State least, int goal) {
    account_for_a_pass();
    tree.distance.assign(around_.size(), limit_ + 1);
    tree.edge_to.assign(around_.size(), kNone);
    tree.distance[root] = 0;
    if (equal_lengths_) {
        grow_by_breadth(tree, root, least, goal);
    } else {
        grow_by_distance(tree, root, least, goal);
    }
}

void Subgraph::grow_by_breadth(Tree& tree, int root, State least, int goal) {
    const Length length = links_.empty() ? 0 : links_.front().length;
    visited_.assign(1, root);
    for (size_t next = 0; next < visited_.size(); ++next) {
        const Length distance = tree.distance[visited_[next]] + length;
        if (distance > limit_) return;
        for (auto [node, edge] : around_[visited_[next]]) {
            if (states_[edge] < least || distance >= tree.distance[node]) continue;
            tree.distance[node] = distance;
            tree.edge_to[node] = edge;
            if (node == goal) return;
            visited_.push_back(node);
        }
    }
}

void Subgraph::grow_by_distance(Tree& tree, int root, State least, int goal) {
    heap_.assign(1, {0, root});
    while (!heap_.empty()) {
        std::ranges::pop_heap(heap_, std::greater<>());
        const auto [reached, nearest] = heap_.back();
        heap_.pop_back();
        if (reached > tree.distance[nearest]) continue;
        for (auto [node, edge] : around_[nearest]) {
            const Length distance = reached + links_[edge].length;
            if (states_[edge] < least || distance >= tree.distance[node]) continue;
            tree.distance[node] = distance;
            tree.edge_to[node] = edge;
            if (node == goal) return;
            heap_.emplace_back(distance, node);
            std::ranges::push_heap(heap_, std::greater<>());
        }
    }
}

bool Subgraph::uses(const Tree& tree, int edge) const {
    return tree.edge_to[links_[edge].u] == edge || tree.edge_to[links_[edge].v] == edge;
}

bool Subgraph::too_long(int edge, const Tree& from_source, const Tree& from_target) const {
    const auto [u, v, length] = links_[edge];
    const Length forward = from_source.distance[u] + from_target.distance[v];
    const Length backward = from_source.distance[v] + from_target.distance[u];
    return std::min(forward, backward) + length > limit_;
}

// The edges on simple paths are those in one block with an imagined edge from source to target. A depth-first search
// that starts along that edge finds the block by its low points. Returns whether any edge was dropped.
bool Subgraph::drop_edges_off_every_path() {
    account_for_a_pass();
    order_.assign(around_.size(), kNone);
    next_step_.assign(around_.size(), 0);
    visited_.clear();
    auto enter = [&](int node, int parent) {
        low_[node] = order_[node] = int(visited_.size());
        parent_[node] = parent;
        visited_.push_back(node);
        return node;
    };
    enter(source_, kNone);
    for (int node = enter(target_, source_); node != source_;) {
        if (next_step_[node] == int(around_[node].size())) {
            low_[parent_[node]] = std::min(low_[parent_[node]], low_[node]);
            node = parent_[node];
            continue;
        }
        const auto [neighbour, edge] = around_[node][next_step_[node]++];
        if (states_[edge] == State::kDown) continue;
        if (order_[neighbour] == kNone) {
            node = enter(neighbour, node);
        } else {
            low_[node] = std::min(low_[node], order_[neighbour]);
        }
    }

    in_block_.assign(around_.size(), false);
    for (int node : visited_) {
        const bool terminal = node == source_ || node == target_;
        in_block_[node] = terminal || (in_block_[parent_[node]] && low_[node] < order_[parent_[node]]);
    }
    const size_t before = mark();
    for (int edge = 0; edge < edge_count(); ++edge) {
        const bool inside = in_block_[links_[edge].u] && in_block_[links_[edge].v];
        if (!inside && states_[edge] != State::kDown) set(edge, State::kDown);
    }
    return mark() > before;
}

void Subgraph::account_for_a_pass() {
    unchecked_work_ += around_.size() + links_.size();
    if (unchecked_work_ < kWorkBetweenChecks) return;
    unchecked_work_ = 0;
    control_.check();
}

}  // namespace netrel
