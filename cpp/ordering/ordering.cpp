// The search is over orders of the nodes. Each node then brings its links to the nodes before it.
#include "ordering/ordering.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

#include "ordering/anneal.h"
#include "ordering/beam.h"

namespace netrel {
namespace {

Neighbours neighbours_of(const Problem& problem) {
    Neighbours around(problem.node_count);
    for (const Edge& edge : problem.edges) {
        if (edge.u == edge.v) continue;
        around[edge.u].push_back(edge.v);
        around[edge.v].push_back(edge.u);
    }
    for (auto& nodes : around) {
        std::sort(nodes.begin(), nodes.end());
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
    return around;
}

std::vector<int> breadth_first(const Neighbours& around, int start, std::vector<bool>& seen) {
    std::vector<int> order{start};
    seen[start] = true;
    for (size_t i = 0; i < order.size(); ++i) {
        for (int next : around[order[i]]) {
            if (!seen[next]) order.push_back(next);
            seen[next] = true;
        }
    }
    return order;
}

std::vector<int> component_of(const Neighbours& around, int node) {
    std::vector<bool> seen(around.size());
    return breadth_first(around, node, seen);
}

// Nodes on the rim of the network, spread out along it.
std::vector<int> rim_nodes(const Neighbours& around, const std::vector<int>& component, size_t count) {
    if (count >= component.size()) return component;
    std::vector<int> rim{component.back()}, gap(around.size(), int(around.size())), queue;
    while (rim.size() < count) {
        queue.assign(1, rim.back());
        gap[rim.back()] = 0;
        for (size_t i = 0; i < queue.size(); ++i) {
            for (int next : around[queue[i]]) {
                if (gap[next] <= gap[queue[i]] + 1) continue;
                gap[next] = gap[queue[i]] + 1;
                queue.push_back(next);
            }
        }
        rim.push_back(*std::max_element(component.begin(), component.end(), [&](int a, int b) {
            return std::pair(gap[a], around[b].size()) < std::pair(gap[b], around[a].size());
        }));
    }
    return rim;
}

std::vector<int> best_attached_nodes(const Neighbours& around, const std::vector<int>& component) {
    std::priority_queue<std::tuple<int, size_t, int>> waiting;
    const auto offer = [&](int attachments, int node) { waiting.emplace(attachments, around[node].size(), node); };
    for (int node : component) offer(0, node);
    std::vector<int> nodes, attachments(around.size());
    std::vector<bool> placed(around.size());
    while (!waiting.empty()) {
        const int node = std::get<2>(waiting.top());
        waiting.pop();
        if (placed[node]) continue;
        placed[node] = true;
        nodes.push_back(node);
        for (int next : around[node]) {
            if (!placed[next]) offer(++attachments[next], next);
        }
    }
    return nodes;
}

std::vector<double> frontier_costs(size_t node_count, double base) {
    std::vector<double> costs(node_count + 2, 1);
    for (size_t width = 1; width < costs.size(); ++width) {
        // Growth turns linear before it overflows, so that a narrower frontier still costs less.
        costs[width] = costs[width - 1] < 1e200 ? costs[width - 1] * base : costs[width - 1] + 1e200;
    }
    return costs;
}

// The node orders that are worth comparing.
class Candidates {
  public:
    Candidates(const Neighbours& around, const OrderSearch& search, Control& control)
        : around_(around), search_(search), control_(control), costs_(frontier_costs(around.size(), search.base)) {}

    // A beam favours prefixes that put the hard part off, so a few narrow beams do better than one wide one.
    void offer_beams(const std::vector<int>& component) {
        const size_t count = size_t(std::ceil(std::pow(search_.beam, 0.35)));
        const std::vector<int> starts = search_.starts.empty() ? rim_nodes(around_, component, count) : search_.starts;
        const size_t beam = std::max<size_t>(search_.beam / starts.size(), 1);
        for (int start : starts) offer(beam_search(around_, start, component.size(), beam, costs_, work_, control_));
    }

    // Hubs stay in the frontier anyway, and hide the shape of the rest from a beam.
    void offer_hubs_first(const std::vector<int>& component) {
        size_t degrees = 0;
        for (int node : component) degrees += around_[node].size();
        std::vector<int> order;
        std::vector<bool> seen(around_.size());
        for (int node : component) {
            seen[node] = around_[node].size() * component.size() > kHubDegrees * degrees;
            if (seen[node]) order.push_back(node);
        }
        if (order.empty()) return;
        Neighbours rest = around_;
        for (auto& nodes : rest) std::erase_if(nodes, [&](int node) { return seen[node]; });
        for (int node : component) {
            if (seen[node]) continue;
            std::vector<int> piece = breadth_first(rest, node, seen), better;
            if (piece.size() * kMostSearchedPieces > component.size()) {
                better = beam_search(rest, piece.back(), piece.size(), (search_.beam + 1) / 2, costs_, work_, control_);
            }
            if (!better.empty()) piece = std::move(better);
            order.insert(order.end(), piece.begin(), piece.end());
        }
        offer(std::move(order));
    }

    void offer(std::vector<int> order) {
        if (order.empty()) return;
        const double cost = cost_of(around_, order, costs_);
        if (best_.empty() || cost < least_) least_ = cost, best_ = std::move(order);
    }

    std::vector<int> annealed_best() {
        const double annealing = work_ / 2;
        work_ += annealing;
        return anneal(around_, best_, costs_, annealing, control_);
    }

    double work() const { return work_; }

  private:
    static constexpr size_t kHubDegrees = 4;  // Times the mean degree.
    static constexpr size_t kMostSearchedPieces = 50;

    const Neighbours& around_;
    const OrderSearch& search_;
    Control& control_;
    const std::vector<double> costs_;
    std::vector<int> best_;
    double least_ = 0, work_ = 0;
};

Order link_order(const Problem& problem, const std::vector<int>& nodes) {
    std::vector<int> position(problem.node_count, -1), links_left(problem.node_count);
    for (size_t i = 0; i < nodes.size(); ++i) position[nodes[i]] = int(i);
    std::vector<std::vector<int>> links_back(problem.node_count);
    for (size_t number = 0; number < problem.edges.size(); ++number) {
        const Edge& edge = problem.edges[number];
        if (edge.u == edge.v || position[edge.u] < 0) continue;
        links_back[position[edge.u] > position[edge.v] ? edge.u : edge.v].push_back(int(number));
        ++links_left[edge.u], ++links_left[edge.v];
    }
    Order order;
    std::vector<bool> entered(problem.node_count);
    int width = 0;
    for (int node : nodes) {
        const auto other = [&](int number) { return problem.edges[number].u ^ problem.edges[number].v ^ node; };
        // Links that let a node leave come first: the new node can then take over its slot.
        std::stable_sort(links_back[node].begin(), links_back[node].end(), [&](int a, int b) {
            return std::pair(links_left[other(a)] > 1, position[other(a)]) <
                   std::pair(links_left[other(b)] > 1, position[other(b)]);
        });
        for (int number : links_back[node]) {
            for (int end : {node, other(number)}) {
                width += !entered[end];
                entered[end] = true;
                width -= --links_left[end] == 0;
            }
            order.links.push_back(number);
            order.widths.push_back(width);
        }
    }
    return order;
}

}  // namespace

Order best_attached_order(const Problem& problem) {
    const Neighbours around = neighbours_of(problem);
    return link_order(problem, best_attached_nodes(around, component_of(around, problem.terminals.at(0))));
}

Order find_order(const Problem& problem, const OrderSearch& search, Control& control) {
    const Neighbours around = neighbours_of(problem);
    const std::vector<int> component = component_of(around, problem.terminals.at(0));
    Candidates candidates(around, search, control);
    candidates.offer_beams(component);
    candidates.offer_hubs_first(component);
    candidates.offer(best_attached_nodes(around, component));
    Order order = link_order(problem, candidates.annealed_best());
    order.work = candidates.work();
    return order;
}

}  // namespace netrel
