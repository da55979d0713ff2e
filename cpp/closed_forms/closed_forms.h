// Networks whose reliability has a formula.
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

// A node that is no terminal, and its link to each terminal. A missing link has p = 0.
struct Relay {
    Probability node;
    std::vector<Probability> links;
};

// `direct` has the link of each pair of terminals a < b, at b (b - 1) / 2 + a.
Probability within_two_hops(int terminal_count, const std::vector<Probability>& direct,
                            const std::vector<Relay>& relays, Control& control);

}  // namespace netrel
