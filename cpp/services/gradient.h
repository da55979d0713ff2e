// The expected lost demand, and its derivative by each component's q, from one recursion for each feed.
#pragma once

#include "branching/recursion.h"
#include "services/service_set.h"

namespace netrel::services {

// Each is a sum of probability times demand. With P for a component's p and Q for its q, the derivative is
// down / Q - up / P, and the undecided part adds between -undecided / P and undecided / Q.
struct LossGradient {
    double lost = 0, served = 0, undecided = 0;
    std::vector<double> down, up;  // Of each component: the part of `lost` in branches that have it so.
    branching::Work work;
};

// Throws WorkLimitExceeded.
LossGradient loss_gradient(const ServiceSet& feeds, const branching::Pruning& budget, Control& control);

}  // namespace netrel::services
