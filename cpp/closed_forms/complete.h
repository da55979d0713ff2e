// Two terminals of a complete graph with four classes of links: Cancela and Petingi (2004), (5.6) to (5.8).
#pragma once

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

struct FourClasses {
    int inner_nodes;
    Probability direct, at_source, at_target, inner;
};

// For at least two hops. O(hops n^3) time and O(n^2) memory.
Probability complete_within(const FourClasses& graph, int hops, Control& control);

}  // namespace netrel
