// Random states of independent components, 256 at a time.
#pragma once

#include <vector>

#include "core/meter.h"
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

// The chance that each component is marked.
class Odds {
  public:
    // Each `p` is the chance of a mark.
    explicit Odds(const std::vector<Probability>& chances);

    void draw(States& marked, Random& random, Meter& meter) const;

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
