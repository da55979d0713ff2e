// Reliability within two hops for a few terminals, in time linear in the other nodes.
#pragma once

#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

// A node that is no terminal, and its link to each terminal. A missing link has p = 0.
struct Relay {
    Probability node;
    std::vector<Probability> links;
};

// `direct` has the link of each pair of terminals a < b, at b (b - 1) / 2 + a.
Probability within_two_hops(int terminal_count, const std::vector<Probability>& direct,
                            const std::vector<Relay>& relays, Control& control);

}  // namespace netrel
