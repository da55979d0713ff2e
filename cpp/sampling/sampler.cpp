#include "sampling/sampler.h"

#include "core/team.h"

namespace netrel::sampling {
namespace {

constexpr uint64_t kStepsForBlock = 60;

}  // namespace

struct Sampler::Workspace {
    Workspace(const Event& event, Control& control) : meter(control), judge(event, meter) {}

    Meter meter;
    Judge judge;
    States marked;
};

Sampler::Sampler(const Problem& problem, bool failure, Causes causes)
    : event_(problem, failure), odds_(event_.chances), causes_(std::move(causes)), lottery_(causes_) {}

Tally Sampler::tally(uint64_t seed, uint64_t first_block, uint64_t samples, Control& control) const {
    const size_t blocks = (samples + kLanes - 1) / kLanes;
    const size_t affordable = std::max<size_t>(control.memory() / event_.workspace_bytes(), 1);
    Team team(control);
    const size_t members = std::min({size_t(team.size()), blocks, affordable});
    control.claim(members * event_.workspace_bytes());

    // Kept apart and summed in order, so that rounding does not depend on the threads.
    std::vector<Tally> parts(blocks);
    std::atomic<size_t> next = 0;
    try {
        team.for_each(members, [&](size_t, int) {
            Workspace workspace(event_, control);
            for (size_t block = next++; block < blocks; block = next++) {
                const int lanes = int(std::min<uint64_t>(kLanes, samples - block * kLanes));
                parts[block] = tally_block(Random(seed, first_block + block), lanes, workspace);
            }
        });
    } catch (const TimeUp&) {
    }

    Tally total;
    for (const Tally& part : parts) {
        total.samples += part.samples;
        total.hits += part.hits;
        total.overlap += part.overlap;
        total.steps += part.steps;
    }
    return total;
}

Tally Sampler::tally_block(Random random, int samples, Workspace& workspace) const {
    auto& [meter, judge, marked] = workspace;
    const uint64_t before = meter.steps();
    meter.add(kStepsForBlock);
    odds_.draw(marked, random, meter);
    Lanes unexplained = samples == kLanes ? Lanes::all() : Lanes::range(0, samples);
    causes_.for_each_marked(marked, meter, [&unexplained](size_t, const Lanes& lanes) { unexplained &= ~lanes; });

    Tally tally;
    tally.samples = samples;
    tally.hits = judge.occurs(marked, unexplained).count();
    if (causes_.size()) tally.overlap = overlap(marked, samples, random, meter);
    tally.steps = meter.steps() - before;
    return tally;
}

double Sampler::overlap(States& marked, int samples, Random& random, Meter& meter) const {
    uint64_t steps = 0;
    lottery_.plant(causes_, marked, samples, random, meter);
    int held[kLanes] = {};
    causes_.for_each_marked(marked, meter, [&](size_t, const Lanes& lanes) {
        lanes.for_each([&](int lane) { ++held[lane]; });
        steps += lanes.count();
    });
    meter.add(steps);

    double total = 0;
    for (int lane = 0; lane < samples; ++lane) total += double(held[lane] - 1) / held[lane];
    return total;
}

}  // namespace netrel::sampling
