// An order of the links that keeps the frontier small.
#pragma once

#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

struct Order {
    std::vector<int> links;   // Of the first terminal's component, without loops.
    std::vector<int> widths;  // The frontier's size after each link.
    double work = 0;          // What the search cost, in the units of Outcome::work.
};

// Always takes the node with the most links to those before it. The frontier may be wide, but its nodes are seldom cut
// off, which suits bounds on a dense network.
Order best_attached_order(const Problem& problem);

// A frontier of f nodes costs base^f. The beam is shared among the nodes to start from, which it chooses if given none.
Order find_order(const Problem& problem, int beam, double base, const std::vector<int>& starts, Control& control);

}  // namespace netrel
