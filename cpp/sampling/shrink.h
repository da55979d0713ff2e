// From states in which the event occurs to minimal causes, in all lanes at once.
#pragma once

#include <algorithm>

#include "sampling/lane_search.h"

namespace netrel::sampling {

constexpr uint64_t kStepsForLane = 8;

struct Shrunk {
    std::vector<int> members;
    double cost = 0;
    // If not, the search gave up, and the members are only a part of a cause.
    bool complete = false;
};

// One for each of `lanes`. Takes marks off in the given `order` and keeps those that the event needs; components that
// are not in it keep their marks. Gives up on a cause once it costs `most_cost`, and on all once the meter reads
// `until`.
// Each lane bisects the order for its next needed mark. With the marks it has kept, the event occurs when those from
// `low` on stay, and does not when only those from `high` on stay. A `high` past the end means that is not known yet.
inline std::vector<Shrunk> shrink(const States& marked, Lanes lanes, const std::vector<int>& order,
                                  const std::vector<double>& costs, double most_cost, LaneSearch& search, Meter& meter,
                                  uint64_t until) {
    const int end = int(order.size());
    std::vector<int> low(kLanes, 0), high(kLanes, end + 1);
    const auto middle = [&](int lane) { return high[lane] > end ? end : (low[lane] + high[lane]) / 2; };
    std::vector<Shrunk> found(kLanes);
    States trial = marked;
    std::vector<int> places(marked.size(), end);
    for (int place = 0; place < end; ++place) places[order[place]] = place;
    // The lanes' middles cut the order into stretches. In each, the same lanes keep their marks.
    std::vector<uint16_t> stretches(end + 1);
    std::vector<std::pair<int, int>> middles;
    States staying;

    for (Lanes open = lanes; open.any() && meter.steps() < until;) {
        middles.clear();
        open.for_each([&](int lane) { middles.emplace_back(middle(lane), lane); });
        std::ranges::sort(middles);
        staying.assign(1, Lanes());
        auto start = stretches.begin();
        for (const auto& [place, lane] : middles) {
            std::fill(std::exchange(start, stretches.begin() + place), stretches.begin() + place, staying.size() - 1);
            staying.push_back(staying.back());
            staying.back().set(lane);
        }
        std::fill(start, stretches.end(), staying.size() - 1);
        vectorised([&] {
            for (size_t c = 0; c < marked.size(); ++c) trial[c] = marked[c] & staying[stretches[places[c]]];
        });
        uint64_t steps = marked.size();
        open.for_each([&](int lane) {
            for (int component : found[lane].members) trial[component].set(lane);
            steps += kStepsForLane + found[lane].members.size() / 2;
        });
        meter.add(steps);

        const Lanes occurring = search.occurs(trial, open);
        Lanes(open).for_each([&](int lane) {
            const int tried = middle(lane);
            (occurring.has(lane) ? low : high)[lane] = tried;
            Shrunk& cause = found[lane];
            if (low[lane] == end) {
                cause.complete = true;
            } else if (high[lane] == low[lane] + 1) {
                cause.members.push_back(order[low[lane]]);
                cause.cost += costs[order[low[lane]]];
                low[lane] = high[lane];
                high[lane] = end + 1;
            }
            if (cause.complete || cause.cost > most_cost) open.clear(lane);
        });
    }

    std::vector<Shrunk> causes;
    lanes.for_each([&](int lane) { causes.push_back(std::move(found[lane])); });
    return causes;
}

}  // namespace netrel::sampling
