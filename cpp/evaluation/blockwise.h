// Sampling in blocks of 256, on a team, with a result that does not depend on the threads.
#pragma once

#include <optional>

#include "core/team.h"
#include "sampling/lanes.h"
#include "sampling/meter.h"

namespace netrel::evaluation {

struct SamplePlan {
    uint64_t seed;
    double steps;                     // About what the samples may cost,
    std::optional<uint64_t> samples;  // unless their number is given. It is rounded up to whole blocks.
};

// Calls job(block, meter) for blocks 0, 1, ... until the plan is met or the time is up. The first block runs alone and
// sets the price. A job that is stopped must have left no trace.
template <class Job>
void sample_blockwise(const SamplePlan& plan, Control& control, Job job) {
    try {
        sampling::Meter first(control);
        job(0, first);
        const size_t affordable = size_t(std::min(plan.steps / double(first.steps() + 1000), 1e9));
        const size_t more = plan.samples ? (*plan.samples - 1) / sampling::kLanes : affordable;
        Team(control).for_each(more, [&](size_t block, int) {
            sampling::Meter meter(control);
            control.set_progress(double(block) / double(more));
            control.check();
            job(block + 1, meter);
        });
    } catch (const TimeUp&) {
    }
}

}  // namespace netrel::evaluation
