// Guaranteed bounds on the chance that some listed cut is down.
//
// Each cut adds its own probability, times the chance that no likelier one is down with it. That chance is at least a
// product over all those cuts (Harris), and at most a product over some that are disjoint. The two differ by about the
// chance that a second cut is down as well, so the bounds are narrow where failures are rare.
#pragma once

#include "branching/cut_list.h"
#include "core/control.h"
#include "core/problem.h"

namespace netrel::branching {

struct Union {
    Probability least, most;  // With the least and the greatest q.
    // For each component, bounds on the chance that it alone decides whether a listed cut is down.
    std::vector<std::pair<double, double>> importances;
    double roundings, steps;
};

Union union_of(const CutList& list, const std::vector<Probability>& chances, bool importances, Control& control);

}  // namespace netrel::branching
