// The chance that a service is down for longer than it may be in one period, which starts with everything up.
//
// Plain periods seldom hold an outage, so others are drawn with one planted: a moment at random, and at that moment a
// branch in which the service is down. A period with downtime D then turns up plain + D / grain times as often as it
// would in one plain draw, and counts with one over that. Nothing need be known of the mean downtime.
#pragma once

#include "services/service_set.h"

namespace netrel::services {

// Time is counted in periods.
struct PeriodPlan {
    int service;
    double allowed;  // Downtime.
    double plain;    // The number of plain periods.
    double grain;    // The downtime that a planted period stands for, or infinity for none.
    uint64_t seed;
};

// The sum estimates the chance, and the squares its variance if the number of draws were a Poisson count.
struct PeriodSums {
    double sum = 0, squares = 0, steps = 0;
    bool gave_up = false;  // Branching took more than `most_steps`.
};

// `repair_rates` has one for each component, a period.
std::vector<PeriodSums> sample_periods(const ServiceSet& feeds, const std::vector<double>& repair_rates,
                                       const std::vector<PeriodPlan>& plans, double most_steps, Control& control);

}  // namespace netrel::services
