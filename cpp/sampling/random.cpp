#include "sampling/random.h"

#include <cmath>

namespace netrel::sampling {
namespace {

constexpr double kSparse = 2.0 / kLanes;
constexpr double kStepsToCompare = 14, kStepsToSkip = 7;

// Compares a random number in each lane with the threshold, from the top bit down. Each bit settles half of the lanes.
Lanes below(uint64_t threshold, Random& random) {
    Lanes less, tied = Lanes::all();
    for (; threshold && tied.any(); threshold <<= 1) {
        const Lanes differs = random.lanes();
        if (threshold >> 63) less |= tied & differs;
        tied &= ~differs;
    }
    return less;
}

double exponential(Random& random) { return -std::log(1 - random.uniform()); }

// Skips from one occurrence to the next. `gap` is the hazard still to pass, and carries over to the next component.
Lanes scattered(double hazard, double& gap, Random& random) {
    Lanes lanes;
    int lane = 0;
    while (gap < hazard * (kLanes - lane)) {
        lane = std::min(lane + int(gap / hazard), kLanes - 1);
        lanes.set(lane++);
        gap = exponential(random);
    }
    gap -= hazard * (kLanes - lane);
    return lanes;
}

}  // namespace

Odds::Odds(const std::vector<Probability>& chances) {
    double steps = 0;
    for (const auto [p, q] : chances) {
        const double chance = std::min(p, q);
        const bool sparse = chance < kSparse;
        outcomes_.push_back({uint64_t(chance * 0x1p64), sparse ? -std::log1p(-chance) : -1, p <= q});
        steps += sparse ? 1 + kStepsToSkip * kLanes * chance : kStepsToCompare;
    }
    steps_ = uint64_t(steps);
}

void Odds::draw(States& marked, Random& random, Meter& meter) const {
    meter.add(steps_);
    marked.resize(outcomes_.size());
    vectorised([&] {
        // A copy, which the compiler can keep in registers.
        Random local = random;
        double gap = exponential(local);
        for (size_t component = 0; component < outcomes_.size(); ++component) {
            const auto [threshold, hazard, is_mark] = outcomes_[component];
            const Lanes lanes = hazard < 0 ? below(threshold, local) : scattered(hazard, gap, local);
            marked[component] = is_mark ? lanes : ~lanes;
        }
        random = local;
    });
}

}  // namespace netrel::sampling
