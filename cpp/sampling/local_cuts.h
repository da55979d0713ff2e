// The likeliest cuts around small sets of nodes, which a large network has too many of to find by sampling.
#pragma once

#include "sampling/causes.h"
#include "sampling/event.h"

namespace netrel::sampling {

// Grows connected sets from the terminals, likeliest boundary first, until the meter reads `until`.
// `costs` is -log q of each component.
Causes local_cuts(const Event& event, const std::vector<double>& costs, Meter& meter, uint64_t until);

}  // namespace netrel::sampling
