// The three ways to search the designs of one diagram.
#pragma once

#include "planning/catalogue.h"
#include "planning/evaluator.h"
#include "planning/goal.h"

namespace netrel::planning {

// These two take every subset of the `varied` candidates. Of the others, those in `base` are built.
// Bit i of an index into the two arrays stands for varied[i].
void tabulate(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied, const Candidates& base,
              double* reliability, double* unreliability, Control& control);

// The designs that work and that no other beats in both cost and odds, by rising cost.
std::vector<Design> enumerate_front(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied,
                                    const Candidates& base, Control& control);

// On return the goal holds an optimal design, or none if there is none. Gives the number of nodes in the search tree.
size_t branch_and_bound(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, Control& control);

// A bound on the odds of all designs within the budget, from the cuts of a good design; `most_odds` at the most.
double least_odds(const Catalogue& catalogue, const Diagram& diagram, const Candidates& good, Cost budget,
                  double most_odds, Control& control);

// Offers the goal every design that it meets. It ends after `patience` rounds in a row without a better one.
void search_locally(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, const Candidates& start,
                    int patience, uint64_t seed, Control& control);

}  // namespace netrel::planning
