// Birnbaum importance by Monte Carlo: each sampled state is judged again with each component changed.
#pragma once

#include <cstdint>
#include <vector>

#include "core/control.h"
#include "core/problem.h"
#include "evaluation/blockwise.h"

namespace netrel::evaluation {

struct Flips {
    uint64_t samples = 0, failures = 0;
    // For each component, the samples that fail even with it up, and those in which it decides.
    std::vector<uint64_t> fails, critical;
};

Flips sample_flips(const Problem& problem, const SamplePlan& plan, Control& control);

}  // namespace netrel::evaluation
