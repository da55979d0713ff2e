// The shortest two arc-disjoint paths from one root to every node at once, in O(m log n).
//
// Suurballe and Tarjan's method: a second Dijkstra search over the reduced costs of the shortest-path tree. Settling a
// node takes it out of the tree, and an arc becomes usable once its ends lie in different pieces of what is left.
#pragma once

#include <vector>

#include "core/control.h"
#include "graph/graph.h"

namespace netrel {

// For each node, the least total length of two such paths from node 0, or limit + 1 where that is more than limit.
std::vector<Length> disjoint_pair_lengths(int node_count, const std::vector<Link>& arcs, Length limit,
                                          Control& control);

}  // namespace netrel
