// Shortest paths, by breadth or by Dijkstra's method. A search costs only as much as the part that it reaches.
#pragma once

#include <algorithm>
#include <functional>

#include "graph/graph.h"

namespace netrel {

// Past every limit, and small enough to add a few of.
constexpr Length kUnreached = Length(1) << 61;

// A search follows the arcs for which usable(from, arc) holds. It returns the first node that is a `goal`, or kNone.
class ShortestPaths {
  public:
    static constexpr auto kNoGoal = [](int) { return false; };
    static constexpr auto kUnguided = [](int) { return Length(0); };

    explicit ShortestPaths(const Graph& graph)
        : graph_(graph), distance_(graph.node_count(), kUnreached), via_(graph.node_count(), kNone) {}

    Length distance(int node) const { return distance_[node]; }
    bool reaches(int node) const { return distance_[node] != kUnreached; }
    const std::vector<Length>& distances() const { return distance_; }
    // The last edge of the path to a node that was reached; kNone at the source.
    int via(int node) const { return via_[node]; }
    // Nearest first.
    std::span<const int> settled() const { return settled_; }

    template <class Usable = decltype(kAnyArc), class Goal = decltype(kNoGoal)>
    int search(int source, Length limit, Usable usable = {}, Goal goal = {}) {
        if (graph_.equal_lengths() && graph_.edge_count()) {
            return spread(source, usable, goal, graph_.link(0).length, limit);
        }
        return guided(source, limit, usable, goal, kUnguided);
    }

    // Breadth first, as if every link had the length `step`.
    template <class Usable = decltype(kAnyArc), class Goal = decltype(kNoGoal)>
    int spread(int source, Usable usable = {}, Goal goal = {}, Length step = 1, Length limit = kUnreached - 1) {
        clear();
        const auto reach = [&](int node, Length distance, int via) {
            distance_[node] = distance, via_[node] = via;
            settled_.push_back(node);
        };
        reach(source, 0, kNone);
        for (size_t next = 0; next < settled_.size(); ++next) {
            const int from = settled_[next];
            if (distance_[from] + step > limit) break;
            for (const Arc arc : graph_.arcs(from)) {
                if (reaches(arc.node) || !usable(from, arc)) continue;
                reach(arc.node, distance_[from] + step, arc.edge);
                if (goal(arc.node)) return arc.node;
            }
        }
        return kNone;
    }

    // The nodes that can be reached from this one, nearest first.
    std::vector<int> component_of(int node) {
        spread(node);
        return settled_;
    }

    // A*: ahead(node) is the distance from there to the goal in a graph that has all of this one's arcs, or more.
    int guided(int source, Length limit, auto usable, auto goal, auto ahead) {
        clear();
        offer(source, 0, kNone, ahead(source));
        return search_from_offers(limit, usable, goal, ahead);
    }

    template <class Usable = decltype(kAnyArc), class Goal = decltype(kNoGoal), class Ahead = decltype(kUnguided)>
    int search_from_offers(Length limit, Usable usable = {}, Goal goal = {}, Ahead ahead = {}) {
        for (int from; (from = settle(ahead)) != kNone;) {
            if (goal(from)) return from;
            for (const Arc arc : graph_.arcs(from)) {
                const Length distance = distance_[from] + graph_.link(arc.edge).length;
                if (distance >= distance_[arc.node] || distance + ahead(arc.node) > limit) continue;
                if (usable(from, arc)) offer(arc.node, distance, arc.edge, ahead(arc.node));
            }
        }
        return kNone;
    }

    // These are the steps, for a search that makes its own offers.
    void offer(int node, Length distance, int via, Length ahead = 0) {
        if (distance >= distance_[node]) return;
        distance_[node] = distance, via_[node] = via;
        heap_.emplace_back(distance + ahead, node);
        std::ranges::push_heap(heap_, std::greater());
    }

    int settle(auto ahead) {
        while (!heap_.empty()) {
            std::ranges::pop_heap(heap_, std::greater());
            const auto [key, node] = heap_.back();
            heap_.pop_back();
            if (key == distance_[node] + ahead(node)) return settled_.emplace_back(node);
        }
        return kNone;
    }

    void clear() {
        for (int node : settled_) distance_[node] = kUnreached;
        for (const auto& [key, node] : heap_) distance_[node] = kUnreached;
        settled_.clear(), heap_.clear();
    }

  private:
    const Graph& graph_;
    std::vector<Length> distance_;
    std::vector<int> via_, settled_;
    std::vector<std::pair<Length, int>> heap_;
};

}  // namespace netrel
