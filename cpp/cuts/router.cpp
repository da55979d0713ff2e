#include "cuts/router.h"

#include <utility>

namespace netrel::cuts {
namespace {

constexpr int kNone = -1, kUnranked = std::numeric_limits<int>::max();
constexpr Length kOutOfReach = Length(1) << 61;

}  // namespace

Router::Router(const Problem& problem, std::vector<double> weights, Control& control)
    : problem_(problem),
      weights_(std::move(weights)),
      control_(control),
      reversible_(!problem.limited()),
      around_(problem.node_count),
      rank_(problem.node_count, kUnranked),
      came_by_(problem.node_count),
      seen_(problem.node_count),
      paid_in_(problem.risks.size()),
      distance_(problem.node_count) {
    for (double weight : weights_) left_.insert(left_.end(), 2, weight);
    for (int way = 0; const Edge& edge : problem.edges) {
        around_[edge.u].push_back({edge.v, way++});
        around_[edge.v].push_back({edge.u, way++});
        for (int risk : edge.risks) reversible_ &= weights_[problem.edges.size() + risk] == kInfinite;
    }
    spread(problem.terminals[0], 0);
    std::vector<int> place(problem.node_count, kUnranked);
    for (int count = 0; int node : reached_) place[node] = count++;
    terminals_ = problem.terminals;
    std::ranges::stable_sort(terminals_, {}, [&](int node) { return place[node]; });
    for (int count = 0; int node : terminals_) rank_[node] = count++;
    if (!problem.limited()) return;
    for (int node : terminals_) {
        control.claim(problem.node_count * sizeof(Length));
        shortest(node, kNone, nullptr);
        std::vector<Length>& distances = intact_distances_.emplace_back(problem.node_count, kOutOfReach);
        for (int other : reached_) distances[other] = distance_[other];
    }
}

void Router::change(int way, double capacity) {
    if (left_[way] == weights_[way / 2]) changed_.push_back(way);
    left_[way] = capacity;
}

void Router::set_capacity(int component, double capacity) {
    change(2 * component, capacity);
    change(2 * component + 1, capacity);
}

void Router::reset() {
    for (int way : changed_) left_[way] = weights_[way / 2];
    changed_.clear();
}

void Router::fail_only(std::span<const int> failed) {
    reset();
    for (int component : failed) set_capacity(component, 0);
}

bool Router::open(int way) const {
    if (left_[way] == 0) return false;
    if (reversible_) return true;
    for (int risk : problem_.edges[way / 2].risks) {
        if (left_[2 * (problem_.edges.size() + risk)] == 0) return false;
    }
    return true;
}

// Breadth first, without the limit, as far as a terminal whose rank is below this one.
int Router::spread(int source, int rank_below) {
    if (++searches_ % 16 == 0) control_.check();
    reached_.assign(1, source);
    seen_[source] = searches_;
    for (size_t next = 0; next < reached_.size(); ++next) {
        for (const Arc& arc : around_[reached_[next]]) {
            if (seen_[arc.node] == searches_ || !open(arc.way)) continue;
            seen_[arc.node] = searches_, came_by_[arc.node] = arc.way;
            if (rank_[arc.node] < rank_below) return arc.node;
            reached_.push_back(arc.node);
        }
    }
    return kNone;
}

// Within the limit, by A* if `ahead` has the distances to the target with everything up.
int Router::shortest(int source, int target, const Length* ahead) {
    if (++searches_ % 16 == 0) control_.check();
    const auto rest = [ahead](int node) { return ahead ? ahead[node] : 0; };
    reached_.clear();
    seen_[source] = searches_, distance_[source] = 0;
    heap_.assign(1, {-rest(source), source});
    while (!heap_.empty()) {
        std::ranges::pop_heap(heap_);
        const auto [key, node] = heap_.back();
        heap_.pop_back();
        if (-key != distance_[node] + rest(node)) continue;
        if (node == target) return node;
        reached_.push_back(node);
        for (const Arc& arc : around_[node]) {
            const Length distance = distance_[node] + problem_.edges[arc.way / 2].length;
            if (seen_[arc.node] == searches_ && distance >= distance_[arc.node]) continue;
            if (distance + rest(arc.node) > problem_.limit || !open(arc.way)) continue;
            seen_[arc.node] = searches_, distance_[arc.node] = distance, came_by_[arc.node] = arc.way;
            heap_.emplace_back(-distance - rest(arc.node), arc.node);
            std::ranges::push_heap(heap_);
        }
    }
    return kNone;
}

int Router::find_path(Demand demand) {
    if (demand.to == Demand::kAnyEarlier) return spread(terminals_[demand.from], demand.from);
    return shortest(terminals_[demand.from], terminals_[demand.to], intact_distances_[demand.to].data());
}

double Router::pack(Demand demand, double enough) {
    double total = 0;
    std::vector<int> ways;
    longest_ = 0;
    while (total < enough) {
        int node = find_path(demand);
        if (node == kNone) break;
        if (demand.to != Demand::kAnyEarlier) longest_ = std::max(longest_, distance_[node]);
        ways.clear();
        while (node != terminals_[demand.from]) {
            const Edge& edge = problem_.edges[came_by_[node] / 2];
            ways.push_back(came_by_[node]);
            // A path pays once for a risk, however many of its links share it.
            for (int risk : edge.risks) {
                if (std::exchange(paid_in_[risk], searches_) != searches_)
                    ways.push_back(2 * int(problem_.edges.size() + risk));
            }
            node ^= edge.u ^ edge.v;
        }
        double flow = kInfinite;
        for (int way : ways) flow = std::min(flow, left_[way]);
        if (flow == kInfinite) return kInfinite;
        for (int way : ways) {
            change(way, left_[way] - flow);
            change(way ^ 1, left_[way ^ 1] + (reversible_ ? flow : -flow));
        }
        total += flow;
    }
    return total;
}

// Whether the last search would have followed this arc, had it been open.
bool Router::would_help(Demand demand, int node, const Arc& arc) const {
    const bool seen = seen_[arc.node] == searches_;
    if (demand.to == Demand::kAnyEarlier) return !seen;
    const Length distance = distance_[node] + problem_.edges[arc.way / 2].length;
    return distance + intact_distances_[demand.to][arc.node] <= problem_.limit &&
           (!seen || distance < distance_[arc.node]);
}

Cut Router::blockers(Demand demand) const {
    Cut cut;
    for (int node : reached_) {
        for (const Arc& arc : around_[node]) {
            if (!would_help(demand, node, arc)) continue;
            if (left_[arc.way] == 0) cut.push_back(arc.way / 2);
            for (int risk : problem_.edges[arc.way / 2].risks) {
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
        return std::ranges::all_of(terminals_, [&](int node) { return seen_[node] == searches_; });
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
        for (int node : terminals_) farthest = std::max(farthest, distance_[node]);
        for (int node : terminals_) {
            if (distance_[node] + farthest <= problem_.limit) cleared[rank_[node]] = true;
        }
    }
    return true;
}

}  // namespace netrel::cuts
