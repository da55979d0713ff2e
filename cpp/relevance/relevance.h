// Which edges can matter to the terminals, by structure alone.
#pragma once

#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel {

// Exactly the edges on a simple path within the limit between two terminals. Near-linear, so the time limit is ignored.
std::vector<int> relevant_edges(const Problem& problem, Control& control);

// The edges that Petingi's Proposition 7 or 8 cannot rule out. For two terminals.
std::vector<int> edges_passing(const Problem& problem, int proposition, Control& control);

}  // namespace netrel
