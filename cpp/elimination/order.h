// The order in which nodes are eliminated.
#pragma once

#include <optional>
#include <queue>

#include "core/control.h"
#include "graph/graph.h"

namespace netrel::elimination {

class MinimumFill {
  public:
    MinimumFill(int node_count, const std::vector<Link>& links, Control& control)
        : around_(node_count),
          nodes_(node_count),
          most_counted_(links.size() < kSmallNetwork ? 40 : 8),
          meter_(control) {
        const Graph graph(node_count, links);
        for (int node = 0; node < node_count; ++node) {
            ++stamp_;
            around_[node].reserve(graph.arcs(node).size() + 2);
            for (const Arc arc : graph.arcs(node)) {
                if (std::exchange(nodes_[arc.node].seen, stamp_) != stamp_) around_[node].push_back(arc.node);
            }
            nodes_[node].degree = int(around_[node].size());
        }
        for (int node = 0; node < node_count; ++node) rate(node, 0);
    }

    // Each node in turn is the one whose neighbours lack the fewest links among themselves. None if that comes to a
    // node
    // with more than `widest` neighbours.
    std::optional<std::vector<int>> run(int widest) {
        std::vector<int> order;
        while (!easy_.empty() || !queue_.empty()) {
            int node;
            if (easy_.empty()) {
                const Entry top = queue_.top();
                queue_.pop();
                if (node = top.second; nodes_[node].score != top.first) continue;
            } else {
                node = easy_.front();
                easy_.pop();
            }
            if (nodes_[node].degree > widest) return std::nullopt;
            if (nodes_[node].score == kGone) continue;
            order.push_back(node);
            eliminate(node);
        }
        return order;
    }

  private:
    using Entry = std::pair<int64_t, int>;
    static constexpr int64_t kGone = -1, kEasy = -2;
    static constexpr size_t kSmallNetwork = 20'000;

    struct Node {
        int64_t score = 0;
        uint64_t seen = 0, wanted = 0;
        int degree = 0;
    };

    const std::vector<int>& neighbours(int node) {
        meter_.add(around_[node].size());
        std::erase_if(around_[node], [&](int other) { return nodes_[other].score == kGone; });
        return around_[node];
    }

    // Calls visit(a, b) for each two of these nodes without a link. A hub's list is long, so it goes last, where it is
    // not read, and any list is read from its newest end, where the link to another hub is.
    void for_each_missing(std::vector<int>& group, auto visit) {
        std::sort(group.begin(), group.end(),
                  [&](int a, int b) { return std::pair(nodes_[a].degree, a) < std::pair(nodes_[b].degree, b); });
        const uint64_t wanted = ++stamp_;
        for (int member : group) nodes_[member].wanted = wanted;
        for (size_t i = 0; i + 1 < group.size(); ++i) {
            const int member = group[i];
            const bool is_stale = around_[member].size() > size_t(2 * nodes_[member].degree + 4);
            const std::vector<int>& list = is_stale ? neighbours(member) : around_[member];
            nodes_[member].wanted = 0;
            ++stamp_;
            size_t lacking = group.size() - i - 1, at = list.size();
            while (lacking && at--) {
                Node& other = nodes_[list[at]];
                other.seen = stamp_;
                lacking -= other.wanted == wanted;
            }
            meter_.add(list.size() - at + group.size());
            for (size_t j = i + 1; lacking && j < group.size(); ++j) {
                if (nodes_[group[j]].seen != stamp_) visit(member, group[j]);
            }
        }
    }

    void eliminate(int node) {
        clique_ = neighbours(node);
        nodes_[node].score = kGone;
        nodes_[node].degree = 0;
        for (int other : clique_) --nodes_[other].degree;
        for_each_missing(clique_, [&](int a, int b) {
            around_[a].push_back(b);
            around_[b].push_back(a);
            ++nodes_[a].degree;
            ++nodes_[b].degree;
        });
        for (int other : clique_) rate(other, int64_t(clique_.size()) - 1);
    }

    // `linked` of the node's neighbours are known to be a clique.
    void rate(int node, int64_t linked) {
        const int64_t degree = nodes_[node].degree;
        if (nodes_[node].score == kEasy) return;
        if (degree <= 2) {
            nodes_[node].score = kEasy;
            return easy_.push(node);
        }
        int64_t fill = (degree * (degree - 1) - linked * (linked - 1)) / 2;
        if (fill && degree <= most_counted_) {
            others_ = neighbours(node);
            fill = 0;
            for_each_missing(others_, [&](int, int) { ++fill; });
        }
        nodes_[node].score = (std::min<int64_t>(fill, 1LL << 40) << 20) + std::min<int64_t>(degree, 1 << 19);
        queue_.emplace(nodes_[node].score, node);
    }

    std::vector<std::vector<int>> around_;  // It may still list nodes that are gone.
    std::vector<Node> nodes_;
    std::vector<int> clique_, others_;
    uint64_t stamp_ = 0;
    std::queue<int> easy_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
    const int most_counted_;  // The fill of a node with more neighbours is only estimated.
    Meter meter_;
};

}  // namespace netrel::elimination
