// Improving an order of the nodes by moving one node at a time.
#pragma once

#include <cmath>

#include "core/control.h"
#include "core/mix.h"
#include "graph/graph.h"

namespace netrel {
// Only ordering.cpp includes this, and internal linkage lets the compiler inline the whole search.
namespace {

// In units of the mean cost of a prefix.
constexpr double kFirstTemperature = 0.5, kLastTemperature = 0.02;

class Annealer {
  public:
    Annealer(const Graph& graph, std::vector<int> order, const std::vector<double>& costs)
        : graph_(graph),
          costs_(costs),
          order_(std::move(order)),
          position_(graph.node_count()),
          widths_(order_.size() + 2),
          changes_(order_.size() + 2),
          totals_(order_.size()) {
        for (size_t i = 0; i < order_.size(); ++i) position_[order_[i]] = int(i);
        for (int node : order_) {
            ++widths_[position_[node] + 1];
            --widths_[last_around(node, -1) + 1];
        }
        for (size_t i = 1; i < widths_.size(); ++i) widths_[i] += widths_[i - 1];
    }

    // Lowers the sum of costs[frontier] over the order's prefixes, by simulated annealing with a fixed seed. Spends
    // about
    // `work`, in the units of Outcome::work, and never returns a worse order.
    std::vector<int> run(double work, Control& control) {
        std::vector<int> best = order_;
        double least = total(), cost = least;
        while (work_ < work) {
            const double cooling = std::pow(kLastTemperature / kFirstTemperature, work_ / work);
            const double temperature = kFirstTemperature * cooling * cost / double(order_.size());
            for (size_t i = 0; i < best.size() && work_ < work; ++i) {
                if (i % 256 == 255) control.check();
                relocate(best[i], temperature);
            }
            control.check();
            if ((cost = total()) < least) {
                least = cost;
                best = order_;
            }
        }
        return best;
    }

    double total() const {
        double sum = 0;
        for (int width : widths_) sum += costs_[width];
        return sum;
    }

  private:
    int last_around(int node, int ignored) const {
        int last = position_[node];
        for (const auto [next, edge] : graph_.arcs(node)) last = std::max(last, next == ignored ? 0 : position_[next]);
        return last;
    }

    // Moves the node to a random one of the places that cost little more than the best.
    void relocate(int node, double temperature) {
        // Places count the other nodes that come first. A prefix of i others is wider by changes_[i] with the node.
        const int now = position_[node];
        const auto place_after = [&](int position) { return position + (position < now); };
        int first = now, last = now, last_neighbour = 0;
        for (const auto [next, edge] : graph_.arcs(node)) {
            const int closed = place_after(last_around(next, node));
            --changes_[closed];
            first = std::min(first, place_after(position_[next]) - 1);
            last = std::max(last, closed);
            last_neighbour = std::max(last_neighbour, place_after(position_[next]));
            work_ += 8 + 2 * double(graph_.arcs(next).size());
        }
        ++changes_[first];
        --changes_[last_neighbour];
        for (int i = first + 1; i <= last; ++i) changes_[i] += changes_[i - 1];
        const auto without = [&](int i) { return i <= now ? widths_[i] : widths_[i + 1] - changes_[i]; };
        const auto with = [&](int i) { return i >= now ? widths_[i + 1] : widths_[i] + changes_[i]; };

        double least = totals_[now] = 0;
        for (int i = now + 1; i <= last; ++i) {
            least = std::min(least, totals_[i] = totals_[i - 1] + (costs_[without(i)] - costs_[widths_[i]]));
        }
        for (int i = now - 1; i >= first; --i) {
            least = std::min(least, totals_[i] = totals_[i + 1] + (costs_[with(i)] - costs_[widths_[i + 1]]));
        }
        const double threshold = least - temperature * std::log(1 - unit_interval(mix(++draws_)));
        int choices = 0;
        for (int i = first; i <= last; ++i) choices += totals_[i] <= threshold;
        int place = first;
        for (int skip = int(unit_interval(mix(++draws_)) * choices); (skip -= totals_[place] <= threshold) >= 0;)
            ++place;

        for (int i = now + 1; i <= place; ++i) {
            widths_[i] = without(i);
            position_[order_[i - 1] = order_[i]] = i - 1;
        }
        for (int i = now - 1; i >= place; --i) {
            widths_[i + 1] = with(i);
            position_[order_[i + 1] = order_[i]] = i + 1;
        }
        position_[order_[place] = node] = place;
        std::fill(&changes_[first], &changes_[last + 1], 0);
        work_ += 80 + 4 * double(last - first);
    }

    const Graph& graph_;
    const std::vector<double>& costs_;
    std::vector<int> order_, position_;
    std::vector<int> widths_;  // Of the frontier after each number of nodes.
    std::vector<int> changes_;
    std::vector<double> totals_;
    double work_ = 0;
    uint64_t draws_ = 0;
};

}  // namespace
}  // namespace netrel
