// From states in which the event occurs to minimal causes, in all lanes at once.
#pragma once

#include "sampling/lane_search.h"

namespace netrel::sampling {

struct Shrunk {
    std::vector<int> members;
    double cost = 0;
    // If not, the search gave up, and the members are only a part of a cause.
    bool complete = false;
};

// One for each of `lanes`. Takes marks off in the given `order` and keeps those that the event needs; components that
// are not in it keep their marks. Gives up on a cause once it costs `most_cost`, and on all once the meter reads
// `until`.
std::vector<Shrunk> shrink(const States& marked, Lanes lanes, const std::vector<int>& order,
                           const std::vector<double>& costs, double most_cost, LaneSearch& search, Meter& meter,
                           uint64_t until);

}  // namespace netrel::sampling
