// The minimal failure sets with the greatest products of q.
#pragma once

#include <set>

#include "cuts/router.h"

namespace netrel::cuts {

class CutSearch {
  public:
    // Looks for the `count` likeliest. Components that cannot fail are in none. What it has found stays valid if a
    // limit or an interrupt stops it.
    void run(const Problem& problem, size_t count, Control& control);

    // Pairs of a weight, -log of the probability, and a cut: at most `count`, the lightest first.
    std::set<std::pair<double, Cut>> best;
    // No cut that is missing from `best` weighs less than this.
    double floor = 0;
};

}  // namespace netrel::cuts
