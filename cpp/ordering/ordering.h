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

struct OrderSearch {
    int beam = 1;             // Shared among the starts.
    double base = 3;          // A frontier of f nodes costs base^f.
    std::vector<int> starts;  // Nodes to begin from. If empty, the search chooses.
};

// Always takes the node with the most links to those before it. The frontier may be wide, but its nodes are seldom cut
// off, which suits bounds on a dense network.
Order best_attached_order(const Problem& problem);

Order find_order(const Problem& problem, const OrderSearch& search, Control& control);

}  // namespace netrel
