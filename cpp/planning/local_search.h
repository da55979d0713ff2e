// Iterated local search: change a few links at random, then drop and add greedily by reliability for the money.
#pragma once

#include "planning/evaluator.h"
#include "planning/goal.h"

namespace netrel::planning {

// Offers the goal every design that it meets. It ends after `patience` rounds in a row without a better one.
void search_locally(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, Choice start, int patience,
                    uint64_t seed, Control& control);

}  // namespace netrel::planning
