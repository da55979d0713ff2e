// The two-terminal reliability of many pairs at once.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel::pairs {

using Pair = std::pair<int, int>;

struct SweptPairs {
    std::vector<double> works, fails, undecided;  // For each pair.
    bool complete = true;
    size_t state_count = 0;
    double roundings = 0;
};

// Without a limit, from one sweep that keeps `width` states a level. The pairs are of the problem's terminals, which
// the order's links connect. A node's own failure takes down its links, so no risk is required.
SweptPairs sweep_pairs(const Problem& problem, const std::vector<int>& order, const std::vector<Pair>& pairs,
                       size_t width, Control& control);

}  // namespace netrel::pairs
