// How often each service goes down, from one recursion for each feed.
//
// Each component fails and is repaired at its own rates, so the process is reversible. Outages then end as often as
// the sum, over the states in which the service is down, of probability times (repair rates - failure rates).
#pragma once

#include "branching/recursion.h"
#include "services/service_set.h"

namespace netrel::services {

struct Frequencies {
    std::vector<std::pair<double, double>> bounds;  // Guaranteed, for each service that was asked about.
    branching::Work work;
};

// `repair_rates` has one for each component, and sets the unit of time. Throws WorkLimitExceeded.
Frequencies outage_frequencies(const ServiceSet& feeds, const std::vector<double>& repair_rates,
                               const std::vector<int>& services, const branching::Pruning& budget, Control& control);

}  // namespace netrel::services
