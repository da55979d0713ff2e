// How likely it is that at least so much demand is without service at once. `sizes` rise, and are above 0.
#pragma once

#include <array>

#include "branching/recursion.h"
#include "services/service_set.h"

namespace netrel::services {

struct Partition {
    // By how many of the sizes the loss reaches: the mass in which it reaches just so many, and at least so many.
    std::vector<double> settled, dropped;
    branching::Work work;
    double roundings;
};

// Either all the paths that serve the sites work, or one of their components is the first to fail. A branch that is
// lighter than the cutoff is dropped. Throws WorkLimitExceeded.
Partition partition_by_loss(const ServiceSet& feeds, const std::vector<Demand>& sizes, double cutoff, double most_steps,
                            Control& control);

struct SampledSizes {
    std::vector<std::array<double, 3>> sizes;  // An estimate, and its 95% interval.
    double lost_demand = 0;                    // An estimate of its mean, without the spared.
    double draws = 0, drawing_steps = 0;
    branching::Work work;  // Of the branching alone.
};

// Karp and Luby's estimator. Of the branches in which a site fails, about one is drawn for each `grain` of probability
// times demand. The rest of its state is then drawn too, and counts by the inverse of all the demand that it loses.
// The `spared` services are left out of both. Their demand must be below every size, so that each outage has another.
// Throws WorkLimitExceeded.
SampledSizes sample_sizes(const ServiceSet& feeds, const std::vector<Demand>& sizes, const std::vector<int>& spared,
                          const branching::Pruning& budget, double grain, Control& control);

}  // namespace netrel::services
