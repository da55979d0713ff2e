// Complete enumeration of a block: every subset of the `varied` candidates, with the others as in `base`.
#pragma once

#include "planning/catalogue.h"

namespace netrel::planning {

// Bit i of an index into the two arrays stands for varied[i].
void tabulate(const Catalogue& catalogue, const Diagram& diagram, const std::vector<int>& varied, const Choice& base,
              double* reliability, double* unreliability, Control& control);

// The designs that work and that no other beats in both cost and odds, by rising cost.
std::vector<Design> enumerate_front(const Catalogue& catalogue, const Diagram& diagram, const std::vector<int>& varied,
                                    const Choice& base, Control& control);

}  // namespace netrel::planning
