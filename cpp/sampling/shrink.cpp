#include "sampling/shrink.h"

#include <algorithm>

namespace netrel::sampling {

// Each lane bisects the order for its next needed mark. With the marks it has kept, the event occurs when those from
// `low` on stay, and does not when only those from `high` on stay. A `high` past the end means that is not known yet.
std::vector<Shrunk> shrink(const States& marked, Lanes lanes, const std::vector<int>& order,
                           const std::vector<double>& costs, double most_cost, Judge& judge, Meter& meter,
                           uint64_t until) {
    const int end = int(order.size());
    std::vector<int> low(kLanes, 0), high(kLanes, end + 1);
    const auto middle = [&](int lane) { return high[lane] > end ? end : (low[lane] + high[lane]) / 2; };
    std::vector<Shrunk> found(kLanes);
    States trial = marked, kept(end), starting(end + 1);

    for (Lanes open = lanes; open.any() && meter.steps() < until;) {
        open.for_each([&](int lane) { starting[middle(lane)].set(lane); });
        vectorised([&] {
            Lanes staying;
            for (int place = 0; place < end; ++place) {
                staying |= std::exchange(starting[place], Lanes());
                trial[order[place]] = marked[order[place]] & (staying | kept[place]);
            }
        });
        meter.add(2 * end + 4 * open.count());

        const Lanes occurring = judge.occurs(trial, open);
        Lanes(open).for_each([&](int lane) {
            const int tried = middle(lane);
            (occurring.has(lane) ? low : high)[lane] = tried;
            Shrunk& cause = found[lane];
            if (low[lane] == end) {
                cause.complete = true;
            } else if (high[lane] == low[lane] + 1) {
                kept[low[lane]].set(lane);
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
