// Building an order of the nodes by beam search.
#pragma once

#include "ordering/anneal.h"

namespace netrel {

// An order of the `node_count` nodes of the start's component with a low sum of costs[frontier]. Empty if the search
// gave up. Adds what it spent to `work`.
std::vector<int> beam_search(const Graph& graph, int start, size_t node_count, size_t beam,
                             const std::vector<double>& costs, double& work, Control& control);

}  // namespace netrel
