// 256 samples side by side: each is one bit, its lane, of every value.
#pragma once

#include <bit>

#include "core/cpu.h"

namespace netrel::sampling {

constexpr int kLanes = 256;

// Plain words and not a vector type, so that code for any processor passes it in the same way.
struct alignas(32) Lanes {
    static constexpr int kWords = kLanes / 64;

    uint64_t words[kWords] = {};

    static Lanes all() { return ~Lanes(); }

    static Lanes range(int begin, int end) {
        Lanes lanes;
        for (int lane = begin; lane < end; ++lane) lanes.set(lane);
        return lanes;
    }

    void set(int lane) { words[lane / 64] |= uint64_t(1) << (lane % 64); }
    void clear(int lane) { words[lane / 64] &= ~(uint64_t(1) << (lane % 64)); }
    bool has(int lane) const { return words[lane / 64] >> (lane % 64) & 1; }
    bool any() const { return words[0] | words[1] | words[2] | words[3]; }

    int count() const {
        int total = 0;
        for (uint64_t word : words) total += std::popcount(word);
        return total;
    }

    template <class Visit>
    void for_each(Visit visit) const {
        for (int i = 0; i < kWords; ++i) {
            for (uint64_t rest = words[i]; rest; rest &= rest - 1) visit(64 * i + std::countr_zero(rest));
        }
    }

    Lanes& operator&=(const Lanes& other) {
        for (int i = 0; i < kWords; ++i) words[i] &= other.words[i];
        return *this;
    }

    Lanes& operator|=(const Lanes& other) {
        for (int i = 0; i < kWords; ++i) words[i] |= other.words[i];
        return *this;
    }

    Lanes operator~() const { return {{~words[0], ~words[1], ~words[2], ~words[3]}}; }
    Lanes operator&(const Lanes& other) const { return Lanes(*this) &= other; }
    Lanes operator|(const Lanes& other) const { return Lanes(*this) |= other; }
};

}  // namespace netrel::sampling
