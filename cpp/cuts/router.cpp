#include "cuts/router.h"

#include <utility>

namespace netrel::cuts {
namespace {

constexpr int kUnranked = std::numeric_limits<int>::max();

}  // namespace

Router::Router(const Problem& problem, std::vector<double> weights, Control& control)
    : problem_(problem),
      weights_(std::move(weights)),
      control_(control),
      reversible_(!problem.limited()),
      graph_(problem),
      rank_(problem.node_count, kUnranked),
      paid_in_(problem.risks.size()) {
    for (double weight : weights_) left_.insert(left_.end(), 2, weight);
    for (const Edge& edge : problem.edges) {
        for (int risk : edge.risks) reversible_ &= weights_[problem.edges.size() + risk] == kInfinite;
    }
    spread(problem.terminals[0], 0);
    std::vector<int> place(problem.node_count, kUnranked);
    for (int count = 0; int node : paths_.settled()) place[node] = count++;
    terminals_ = problem.terminals;
    std::ranges::stable_sort(terminals_, {}, [&](int node) { return place[node]; });
    for (int count = 0; int node : terminals_) rank_[node] = count++;
    if (!problem.limited()) return;
    for (int node : terminals_) {
        control.claim(problem.node_count * sizeof(Length));
        shortest(node, kNone, nullptr);
        std::vector<Length>& distances = intact_distances_.emplace_back(problem.node_count, kUnreached);
        for (int other : paths_.settled()) distances[other] = paths_.distance(other);
    }
}

void Router::change(int slot, double capacity) {
    if (left_[slot] == weights_[slot / 2]) changed_.push_back(slot);
    left_[slot] = capacity;
}

void Router::set_capacity(int component, double capacity) {
    change(2 * component, capacity);
    change(2 * component + 1, capacity);
}

void Router::reset() {
    for (int slot : changed_) left_[slot] = weights_[slot / 2];
    changed_.clear();
}

void Router::fail_only(std::span<const int> failed) {
    reset();
    for (int component : failed) set_capacity(component, 0);
}

bool Router::open(int from, Arc arc) const {
    if (left_[slot_of(from, arc)] == 0) return false;
    if (reversible_) return true;
    for (int risk : problem_.edges[arc.edge].risks) {
        if (left_[2 * (problem_.edges.size() + risk)] == 0) return false;
    }
    return true;
}

// Breadth first, without the limit, as far as a terminal whose rank is below this one.
int Router::spread(int source, int rank_below) {
    if (++searches_ % 16 == 0) control_.check();
    const auto usable = [&](int from, Arc arc) { return open(from, arc); };
    return paths_.spread(source, usable, [&](int node) { return rank_[node] < rank_below; });
}

// Within the limit. With a target, `ahead` has the distances to it with everything up.
int Router::shortest(int source, int target, const Length* ahead) {
    if (++searches_ % 16 == 0) control_.check();
    const auto usable = [&](int from, Arc arc) { return open(from, arc); };
    if (target == kNone) return paths_.search(source, problem_.limit, usable);
    return paths_.guided(
        source, problem_.limit, usable, [&](int node) { return node == target; },
        [&](int node) { return ahead[node]; });
}

int Router::find_path(Demand demand) {
    if (demand.to == Demand::kAnyEarlier) return spread(terminals_[demand.from], demand.from);
    return shortest(terminals_[demand.from], terminals_[demand.to], intact_distances_[demand.to].data());
}

double Router::pack(Demand demand, double enough) {
    double total = 0;
    std::vector<int> slots;
    longest_ = 0;
    while (total < enough) {
        int node = find_path(demand);
        if (node == kNone) break;
        if (demand.to != Demand::kAnyEarlier) longest_ = std::max(longest_, paths_.distance(node));
        slots.clear();
        while (node != terminals_[demand.from]) {
            const Arc arc{node, paths_.via(node)};
            node = graph_.across(arc.edge, node);
            slots.push_back(slot_of(node, arc));
            // A path pays once for a risk, however many of its links share it.
            for (int risk : problem_.edges[arc.edge].risks) {
                if (std::exchange(paid_in_[risk], searches_) != searches_)
                    slots.push_back(2 * int(problem_.edges.size() + risk));
            }
        }
        double flow = kInfinite;
        for (int slot : slots) flow = std::min(flow, left_[slot]);
        if (flow == kInfinite) return kInfinite;
        for (int slot : slots) {
            change(slot, left_[slot] - flow);
            change(slot ^ 1, left_[slot ^ 1] + (reversible_ ? flow : -flow));
        }
        total += flow;
    }
    return total;
}

// Whether the last search would have followed this arc, had it been open.
bool Router::would_help(Demand demand, int node, Arc arc) const {
    const bool seen = paths_.reaches(arc.node);
    if (demand.to == Demand::kAnyEarlier) return !seen;
    const Length distance = paths_.distance(node) + problem_.edges[arc.edge].length;
    return distance + intact_distances_[demand.to][arc.node] <= problem_.limit &&
           (!seen || distance < paths_.distance(arc.node));
}

Cut Router::blockers(Demand demand) const {
    Cut cut;
    for (int node : paths_.settled()) {
        for (Arc arc : graph_.arcs(node)) {
            if (!would_help(demand, node, arc)) continue;
            if (left_[slot_of(node, arc)] == 0) cut.push_back(arc.edge);
            for (int risk : problem_.edges[arc.edge].risks) {
                const int component = int(problem_.edges.size()) + risk;
                if (left_[2 * component] == 0) cut.push_back(component);
            }
        }
    }
    return cut;
}

bool Router::survives(Demand demand, std::span<const int> failed) {
    fail_only(failed);
    return find_path(demand) != kNone;
}

bool Router::works(std::span<const int> failed) {
    fail_only(failed);
    const auto all_reached = [&] {
        return std::ranges::all_of(terminals_, [&](int node) { return paths_.reaches(node); });
    };
    spread(terminals_[0], 0);
    if (!all_reached()) return false;
    if (!problem_.limited()) return true;
    // A search also clears each terminal whose way to the source, and on to the farthest, is within the limit.
    std::vector<bool> cleared(terminals_.size());
    for (size_t rank = 0; rank + 1 < terminals_.size(); ++rank) {
        if (cleared[rank]) continue;
        shortest(terminals_[rank], kNone, nullptr);
        if (!all_reached()) return false;
        Length farthest = 0;
        for (int node : terminals_) farthest = std::max(farthest, paths_.distance(node));
        for (int node : terminals_) {
            if (paths_.distance(node) + farthest <= problem_.limit) cleared[rank_[node]] = true;
        }
    }
    return true;
}

}  // namespace netrel::cuts
