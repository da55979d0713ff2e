// Petingi's procedures Factoring, Fact-Reduction-1 and Fact-Reduction-2, for two terminals and no shared risks.
#pragma once

#include <cstdint>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

struct Factored {
    Probability value;
    uint64_t tree_size;
};

// `proposition` is 7 or 8, or 0 for no pruning.
Factored factor(const Problem& problem, int proposition, uint64_t seed, Control& control);

}  // namespace netrel
