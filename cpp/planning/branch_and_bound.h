// Depth-first branch and bound over the candidates.
#pragma once

#include "planning/goal.h"

namespace netrel::planning {

// On return the goal holds an optimal design, or none if there is none. Gives the number of nodes in the search tree.
size_t branch_and_bound(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, Control& control);

// A bound on the odds of all designs within the budget, from the cuts of a good design; `most_odds` at the most.
double least_odds(const Catalogue& catalogue, const Diagram& diagram, const Choice& good, Cost budget, double most_odds,
                  Control& control);

}  // namespace netrel::planning
