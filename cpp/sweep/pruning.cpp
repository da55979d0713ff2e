#include "sweep/pruning.h"

namespace netrel {

void Histogram::absorb(Histogram& other) {
    for (unsigned bucket = other.lowest_; bucket <= other.highest_; ++bucket) counts_[bucket] += other.counts_[bucket];
    lowest_ = std::min(lowest_, other.lowest_);
    highest_ = std::max(highest_, other.highest_);
    other.clear();
}

void Histogram::clear() {
    for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) counts_[bucket] = 0;
    lowest_ = kBuckets, highest_ = 0;
}

double Histogram::rank_for_width(size_t width) const {
    for (unsigned above = highest_ + 1; above > lowest_; --above) {
        const size_t count = counts_[above - 1];
        if (count > width) return above - double(width) / double(count);
        width -= count;
    }
    return 0;
}

double Histogram::rank_for_allowance(double allowance) const {
    if (allowance <= 0) return 0;
    for (unsigned bucket = lowest_; bucket <= highest_; ++bucket) {
        const double each = lower_edge(bucket + 1), all = each * counts_[bucket];
        if (all > allowance) return bucket + (allowance < each ? 0 : allowance / all);
        allowance -= all;
    }
    return highest_ + 1;
}

double Histogram::resampling_mass(size_t width) const {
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

}  // namespace netrel
