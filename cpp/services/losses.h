// The distribution of the demand that the first terminal does not reach, without a limit.
//
// A sweep records who is served and who is lost. A pass up its diagram finds how likely each state is to come true, and
// a pass down carries each state's losses so far.
#pragma once

#include "services/service_set.h"
#include "sweep/sweep.h"

namespace netrel::services {

// A loss of `most` or more fails, and the others are `by_distance`. `demands` are by node. The problem has two
// terminals or more, which are connected. A level keeps about `width` states, and some tens of times as many losses.
Outcome sweep_losses(const Problem& problem, const std::vector<int>& order, const std::vector<Demand>& demands,
                     Demand most, size_t width, Control& control);

}  // namespace netrel::services
