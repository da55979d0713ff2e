// Improving an order of the nodes by moving one node at a time.
#pragma once

#include <vector>

#include "core/control.h"
#include "graph/graph.h"

namespace netrel {

double cost_of(const Graph& graph, const std::vector<int>& order, const std::vector<double>& costs);

// Lowers the sum of costs[frontier] over the order's prefixes, by simulated annealing with a fixed seed. Spends about
// `work`, in the units of Outcome::work, and never returns a worse order.
std::vector<int> anneal(const Graph& graph, std::vector<int> order, const std::vector<double>& costs, double work,
                        Control& control);

}  // namespace netrel
