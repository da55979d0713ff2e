// Up the tree for one reliability, and back down for every site or every importance at once.
#pragma once

#include <array>

#include "elimination/tree.h"

namespace netrel::elimination {

struct Pruning {
    double cutoff = 0;  // The least share of the live mass that a product must have. 0 keeps all.
    double most_steps = 1e300;
};

// Works, fails, and at least all the rest.
using Masses = std::array<double, 3>;
// The fields of netrel.reduce.splits.Split.
using Split = std::array<double, 5>;

struct Outcome {
    std::vector<Masses> masses;  // Of the whole, or of each site.
    std::vector<Split> splits;   // Of each component.
    double steps = 0, roundings = 0, heaviest_dropped = 0;
};

// Each throws WorkLimitExceeded past its most steps, and takes the required risks to work.

// That every terminal is joined to the first.
Outcome reliability(const Tree& tree, Pruning pruning, Control& control);
// The same with its splits. The tree has every edge.
Outcome importance(const Tree& tree, Pruning pruning, Control& control);

// The reliability after each of these in turn. Only the pieces that a change touches are made again.
Outcome reliability_after(const Tree& tree, const std::vector<Changes>& cases, Pruning pruning, Control& control);

struct SourceGroup {
    std::vector<int> sources, sites;
};

// For each group in turn, that each of its sites is joined to one of its sources.
Outcome availability(const Tree& tree, const std::vector<SourceGroup>& groups, Pruning pruning, Control& control);

}  // namespace netrel::elimination
