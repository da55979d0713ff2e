// Random states of independent components, 256 at a time.
#pragma once

#include <cmath>

#include "core/control.h"
#include "core/mix.h"
#include "core/problem.h"
#include "sampling/lanes.h"

namespace netrel::sampling {

class Random {
  public:
    Random(uint64_t seed, uint64_t stream) : counter_(mix(mix(seed) ^ stream)) {
        for (Lanes& part : state_) {
            for (uint64_t& word : part.words) word = bits();
        }
    }

    uint64_t bits() { return mix(counter_ += 0x9e3779b97f4a7c15); }
    double uniform() { return unit_interval(bits()); }
    size_t below(size_t bound) { return size_t(uniform() * double(bound)); }

    // Four xoshiro256++ generators side by side (Blackman and Vigna).
    Lanes lanes() {
        Lanes result;
        for (int i = 0; i < Lanes::kWords; ++i) {
            uint64_t &a = state_[0].words[i], &b = state_[1].words[i], &c = state_[2].words[i], &d = state_[3].words[i];
            result.words[i] = rotated(a + d, 23) + a;
            const uint64_t shifted = b << 17;
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = rotated(d, 45);
        }
        return result;
    }

  private:
    static uint64_t rotated(uint64_t x, int by) { return x << by | x >> (64 - by); }

    uint64_t counter_;
    Lanes state_[4];
};

// For each component, the lanes in which it is marked.
using States = std::vector<Lanes>;

constexpr double kSparse = 2.0 / kLanes;
constexpr double kStepsToCompare = 14, kStepsToSkip = 7;

// Compares a random number in each lane with the threshold, from the top bit down. Each bit settles half of the lanes.
inline Lanes below(uint64_t threshold, Random& random) {
    Lanes less, tied = Lanes::all();
    for (; threshold && tied.any(); threshold <<= 1) {
        const Lanes differs = random.lanes();
        if (threshold >> 63) less |= tied & differs;
        tied &= ~differs;
    }
    return less;
}

inline double exponential(Random& random) { return -std::log(1 - random.uniform()); }

// Skips from one occurrence to the next. `gap` is the hazard still to pass, and carries over to the next component.
inline Lanes scattered(double hazard, double& gap, Random& random) {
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

// The chance that each component is marked.
class Odds {
  public:
    // Each `p` is the chance of a mark.
    explicit Odds(const std::vector<Probability>& chances) {
        double steps = 0;
        for (const auto [p, q] : chances) {
            const double chance = std::min(p, q);
            const bool sparse = chance < kSparse;
            outcomes_.push_back({uint64_t(chance * 0x1p64), sparse ? -std::log1p(-chance) : -1, p <= q});
            steps += sparse ? 1 + kStepsToSkip * kLanes * chance : kStepsToCompare;
        }
        steps_ = uint64_t(steps);
    }

    void draw(States& marked, Random& random, Meter& meter) const {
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

  private:
    // The less likely of a component's two outcomes.
    struct Outcome {
        uint64_t threshold;  // its chance times 2^64
        double hazard;       // -log(1 - chance) if it is rare enough to be drawn one by one, else negative
        bool is_mark;
    };

    std::vector<Outcome> outcomes_;
    uint64_t steps_ = 0;
};

}  // namespace netrel::sampling
