// Which states a sweep keeps: all, the heaviest, or the heavy ones and a resample of the rest.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace netrel {

struct Pruning {
    static constexpr size_t kUnlimited = std::numeric_limits<size_t>::max();

    size_t width = kUnlimited;      // About the most states that a level keeps.
    std::vector<double> allowance;  // Mass that each level may drop though it has room. What it saves carries over.
    bool resample = false;
    uint64_t seed = 0;
    double most_work = std::numeric_limits<double>::infinity();  // The sweep gives up past this.

    bool keeps_all() const { return width == kUnlimited && allowance.empty(); }
};

// Counts of a level's states by mass, in steps of a quarter of a power of two. Counts add up to the same in any order,
// so the cutoff does not depend on the threads.
class Histogram {
  public:
    static unsigned bucket_of(double mass) { return unsigned(std::bit_cast<uint64_t>(mass) >> kShift); }

    void add(double mass) {
        const unsigned bucket = bucket_of(mass);
        ++counts_[bucket];
        lowest_ = std::min(lowest_, bucket);
        highest_ = std::max(highest_, bucket);
    }

    // Moves the other's counts here.
    void absorb(Histogram& other);
    void clear();

    // A state is dropped if its bucket plus a fraction in [0, 1) is below the rank. The fraction breaks ties.
    double rank_for_width(size_t width) const;
    double rank_for_allowance(double allowance) const;

    // The mass c such that keeping x with probability min(1, x / c) leaves about `width` states.
    double resampling_mass(size_t width) const;

  private:
    static constexpr int kShift = 50;
    static constexpr unsigned kBuckets = 1 << (63 - kShift);

    static double lower_edge(unsigned bucket) { return std::bit_cast<double>(uint64_t(bucket) << kShift); }

    std::array<uint32_t, kBuckets> counts_{};
    unsigned lowest_ = kBuckets, highest_ = 0;
};

// Applies one level's cutoff to the states of one shard, in turn.
struct Sieve {
    double rank = 0;
    double resampling_mass = 0;
    double phase = 0;  // In [0, 1).

    bool active() const { return rank > 0 || resampling_mass > 0; }

    // False if the state is left out. A state that is resampled gets its new mass.
    bool keeps(double& mass) {
        if (resampling_mass > 0) {
            if (mass >= resampling_mass) return true;
            // Systematic resampling: each state has the right chance, and the total mass hardly varies.
            if (!advance(mass / resampling_mass)) return false;
            mass = resampling_mass;
            return true;
        }
        advance(0.6180339887498949);
        return Histogram::bucket_of(mass) + phase >= rank;
    }

  private:
    bool advance(double step) {
        phase += step;
        const bool wrapped = phase >= 1;
        phase -= wrapped;
        return wrapped;
    }
};

}  // namespace netrel
