// Petingi's procedures Factoring, Fact-Reduction-1 and Fact-Reduction-2, for two terminals and no shared risks.
#pragma once

#include <utility>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

// The value, and the size of the tree.
using Factored = std::pair<Probability, uint64_t>;

// `proposition` is 7 or 8, or 0 for no pruning.
Factored factor(const Problem& problem, int proposition, uint64_t seed, Control& control);

}  // namespace netrel
