// Each site's chance of being out of one source's reach.
#pragma once

#include <array>

#include "branching/recursion.h"

namespace netrel::branching {

struct Site {
    double works = 0, fails = 0, undecided = 0;
    double estimate = 0, low = 0, high = 0;  // Of the unreliability, with its 95% interval; only with sampling.
};

struct Sites {
    std::vector<Site> sites;
    Work work;
    double roundings;
};

// The work is split into `shares`, whose number sets the order of the sums; the threads do not. Throws
// WorkLimitExceeded.
Sites branch_to_sites(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
                      int shares, Control& control);

// Each with its probability, above 0.
using Scenarios = std::vector<std::pair<double, Changes>>;

// The same where exactly one scenario holds. Each is a first branch, so an unlikely one takes little work. `given`
// gets, for each scenario and site, what works, fails and is undecided in it, and what samples say fails of the last.
Sites branch_in_scenarios(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
                          const Scenarios& scenarios, std::span<std::array<double, 4>> given, Control& control);

}  // namespace netrel::branching
