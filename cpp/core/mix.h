// Scrambling 64 bits, for hashes and for random numbers that depend on a counter alone.
#pragma once

#include <cstdint>
#include <span>

namespace netrel {

// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
constexpr uint64_t mix(uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

inline uint32_t hash_of(std::span<const uint64_t> key) {
    uint64_t hash = 0x243f6a8885a308d3;
    for (uint64_t word : key) {
        const __uint128_t product = __uint128_t(hash ^ word) * 0x9e3779b97f4a7c15;
        hash = uint64_t(product) ^ uint64_t(product >> 64);
    }
    return uint32_t((hash * 0xbf58476d1ce4e5b9) >> 32);
}

// In [0, 1).
constexpr double unit_interval(uint64_t bits) { return double(bits >> 11) * 0x1p-53; }

}  // namespace netrel
