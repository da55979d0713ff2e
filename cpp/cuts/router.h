// Paths between terminals through components that have capacity left: the bound and the test of a cut.
#pragma once

#include <span>

#include "core/control.h"
#include "cuts/skeleton.h"

namespace netrel::cuts {

constexpr int kUnranked = std::numeric_limits<int>::max();

// What a cut must separate: the terminal of rank `from`, and that of rank `to` or, if that is kAnyEarlier, all those
// of lower rank. Ranks follow a breadth-first search, so that an earlier terminal tends to be near.
struct Demand {
    static constexpr int kAnyEarlier = -1;

    int from, to;
};

class Router {
  public:
    // The weight of a component is -log q; one that cannot fail weighs infinitely much.
    Router(const Skeleton& skeleton, std::vector<double> weights, Control& control)
        : problem_(skeleton.problem),
          centre_(skeleton.centre),
          weights_(std::move(weights)),
          control_(control),
          reversible_(!problem_.limited()),
          graph_(problem_),
          rank_(problem_.node_count, kUnranked),
          intact_distances_(problem_.terminals.size()),
          paid_in_(problem_.risks.size()) {
        for (int component : skeleton.singles) weights_[component] = kInfinite;
        for (double weight : weights_) left_.insert(left_.end(), 2, weight);
        for (const Edge& edge : problem_.edges) {
            for (int risk : edge.risks) reversible_ &= weights_[problem_.edges.size() + risk] == kInfinite;
        }
        spread(problem_.terminals[0], 0);
        std::vector<int> place(problem_.node_count, kUnranked);
        for (int count = 0; int node : paths_.settled()) place[node] = count++;
        terminals_ = problem_.terminals;
        std::ranges::stable_sort(terminals_, {}, [&](int node) { return place[node]; });
        for (int count = 0; int node : terminals_) rank_[node] = count++;
    }

    std::span<const int> terminals() const { return terminals_; }  // By rank.
    int terminal_count() const { return int(terminals_.size()); }
    int centre() const { return rank_[centre_]; }

    // Each component starts with its weight as capacity. Zero takes it down, and infinity keeps it up.
    void set_capacity(int component, double capacity) {
        change(2 * component, capacity);
        change(2 * component + 1, capacity);
    }

    void reset() {
        for (int slot : changed_) left_[slot] = weights_[slot / 2];
        changed_.clear();
    }

    // Routes flow until no path is left or there is `enough`. No cut of the demand weighs less than the result.
    double pack(Demand demand, double enough) {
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

    // Of the paths that the last `pack` used between two terminals.
    Length longest_path() const { return longest_; }

    // After a `pack` that ran out of paths: components that, with those that are down, cut the demand.
    Cut blockers(Demand demand) const {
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

    // Whether the demand, or the whole network, survives these failures. Capacities are reset.
    bool survives(Demand demand, std::span<const int> failed) {
        fail_only(failed);
        return find_path(demand) != kNone;
    }

    bool works(std::span<const int> failed) {
        fail_only(failed);
        spread(terminals_[0], 0);
        return reaches_all() && (!problem_.limited() || is_within_limit());
    }

  private:
    // A slot holds a capacity: 2e and 2e + 1 are the two directions of edge e. A risk uses only slot 2c.
    static int slot_of(int from, Arc arc) { return 2 * arc.edge + (from > arc.node); }

    void fail_only(std::span<const int> failed) {
        reset();
        for (int component : failed) set_capacity(component, 0);
    }

    void change(int slot, double capacity) {
        if (left_[slot] == weights_[slot / 2]) changed_.push_back(slot);
        left_[slot] = capacity;
    }

    bool open(int from, Arc arc) const {
        if (left_[slot_of(from, arc)] == 0) return false;
        if (reversible_) return true;
        for (int risk : problem_.edges[arc.edge].risks) {
            if (left_[2 * (problem_.edges.size() + risk)] == 0) return false;
        }
        return true;
    }

    // Whether the last search would have followed this arc, had it been open.
    bool would_help(Demand demand, int node, Arc arc) const {
        const bool seen = paths_.reaches(arc.node);
        if (demand.to == Demand::kAnyEarlier) return !seen;
        const Length distance = paths_.distance(node) + problem_.edges[arc.edge].length;
        return distance + intact_distances_[demand.to][arc.node] <= problem_.limit &&
               (!seen || distance < paths_.distance(arc.node));
    }

    // Of terminals that are connected. It searches from the centre, and then from the farthest terminal still in doubt.
    bool is_within_limit() {
        struct Doubt {
            int node;
            Length from_centre;
        };
        shortest(centre_, kNone, nullptr);
        if (!reaches_all()) return false;
        std::vector<Doubt> doubts;
        for (int node : terminals_) doubts.push_back({node, paths_.distance(node)});
        std::ranges::sort(doubts, {}, &Doubt::from_centre);
        while (doubts.size() > 1 &&
               doubts.back().from_centre + doubts[doubts.size() - 2].from_centre > problem_.limit) {
            shortest(doubts.back().node, kNone, nullptr);
            if (!reaches_all()) return false;
            // A terminal that is near enough to this source reaches all the others through it.
            Length farthest = 0;
            for (const Doubt& doubt : doubts) farthest = std::max(farthest, paths_.distance(doubt.node));
            std::erase_if(doubts,
                          [&](Doubt doubt) { return paths_.distance(doubt.node) + farthest <= problem_.limit; });
        }
        return true;
    }

    bool reaches_all() const {
        return std::ranges::all_of(terminals_, [&](int node) { return paths_.reaches(node); });
    }

    const Length* intact_distances(int rank) {
        std::vector<Length>& distances = intact_distances_[rank];
        if (distances.empty()) {
            control_.claim(problem_.node_count * sizeof(Length));
            paths_.search(terminals_[rank], problem_.limit);
            distances = paths_.distances();
        }
        return distances.data();
    }

    int find_path(Demand demand) {
        if (demand.to == Demand::kAnyEarlier) return spread(terminals_[demand.from], demand.from);
        return shortest(terminals_[demand.from], terminals_[demand.to], intact_distances(demand.to));
    }

    // Breadth first, without the limit, as far as a terminal whose rank is below this one.
    int spread(int source, int rank_below) {
        if (++searches_ % 16 == 0) control_.check();
        const auto usable = [&](int from, Arc arc) { return open(from, arc); };
        return paths_.spread(source, usable, [&](int node) { return rank_[node] < rank_below; });
    }

    // Within the limit. With a target, `ahead` has the distances to it with everything up.
    int shortest(int source, int target, const Length* ahead) {
        if (++searches_ % 16 == 0) control_.check();
        const auto usable = [&](int from, Arc arc) { return open(from, arc); };
        if (target == kNone) return paths_.search(source, problem_.limit, usable);
        return paths_.guided(
            source, problem_.limit, usable, [&](int node) { return node == target; },
            [&](int node) { return ahead[node]; });
    }

    const Problem& problem_;
    const int centre_;
    std::vector<double> weights_;
    Control& control_;
    bool reversible_;  // Flow can be taken back, which makes it a maximum flow.
    const Graph graph_;
    std::vector<int> terminals_, rank_;
    std::vector<double> left_;
    std::vector<int> changed_;
    std::vector<std::vector<Length>> intact_distances_;  // By rank, once that terminal has been a target.

    ShortestPaths paths_{graph_};
    std::vector<uint64_t> paid_in_;  // The last search that met each risk.
    uint64_t searches_ = 0;
    Length longest_ = 0;
};

}  // namespace netrel::cuts
