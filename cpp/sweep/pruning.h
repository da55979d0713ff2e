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
    void absorb(Histogram& other) {
        for (unsigned bucket = other.lowest_; bucket <= other.highest_; ++bucket)
            counts_[bucket] += other.counts_[bucket];
        lowest_ = std::min(lowest_, other.lowest_);
        highest_ = std::max(highest_, other.highest_);
        other.clear();
    }

    void clear() {
        for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) counts_[bucket] = 0;
        lowest_ = kBuckets;
        highest_ = 0;
    }

    // A state is dropped if its bucket plus a fraction in [0, 1) is below the rank. The fraction breaks ties.
    double rank_for_width(size_t width) const {
        for (unsigned above = highest_ + 1; above > lowest_; --above) {
            const size_t count = counts_[above - 1];
            if (count > width) return above - double(width) / double(count);
            width -= count;
        }
        return 0;
    }

    double rank_for_allowance(double allowance) const {
        if (allowance <= 0) return 0;
        for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) {
            const double each = lower_edge(bucket + 1), all = each * counts_[bucket];
            if (all > allowance) return bucket + (allowance < each ? 0 : allowance / all);
            allowance -= all;
        }
        return highest_ + 1;
    }

    // The mass c such that keeping x with probability min(1, x / c) leaves about `width` states.
    double resampling_mass(size_t width) const {
        double heavy = 0, light_mass = 0;
        for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) heavy += counts_[bucket];
        if (heavy <= double(width)) return 0;
        for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) {
            const double cutoff = lower_edge(bucket + 1);
            heavy -= counts_[bucket];
            light_mass += counts_[bucket] * (lower_edge(bucket) + cutoff) / 2;
            if (heavy + light_mass / cutoff <= double(width)) return cutoff;
        }
        return light_mass / double(width);
    }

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
