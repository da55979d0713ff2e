// Without a limit, a network is a series of independent stages, and a minimal cut lies within one of them.
#pragma once

#include <span>
#include <vector>

#include "core/problem.h"

namespace netrel::cuts {

// Whether the `chosen` components all have edges in one stage between `source` and the `sinks`, which count as one
// node. The stages are the blocks on the way once the edges that are sure to work are contracted, joined where they
// share a risk that is not.
bool in_one_stage(const Problem& problem, const std::vector<bool>& sure, int source, std::span<const int> sinks,
                  std::span<const int> chosen);

}  // namespace netrel::cuts
