// Rows of distances, a slot a lane, in vector registers. The compiler's vector types work on any processor.
//
// A distance over the limit is stored as `far`, the limit plus one. T holds twice that, so one addition never
// overflows.
#pragma once

#include <cstring>
#include <limits>

#include "core/problem.h"
#include "sweep/record.h"

namespace netrel {

template <class T>
struct Lanes {
    typedef T Vector __attribute__((vector_size(16)));
    static constexpr int kCount = sizeof(Vector) / sizeof(T);

    static int padded(int slots) { return (slots + kCount - 1) / kCount * kCount; }
    static Vector all(T value) { return Vector{} + value; }
    static Vector min(Vector a, Vector b) { return a < b ? a : b; }
    static void store(T* to, Vector vector) { std::memcpy(to, &vector, sizeof vector); }

    static Vector load(const T* from) {
        Vector vector;
        std::memcpy(&vector, from, sizeof vector);
        return vector;
    }

    template <class Mask>
    static bool any(Mask mask) {
        Word halves[2];
        std::memcpy(halves, &mask, sizeof halves);
        return halves[0] | halves[1];
    }

    // 0, 1, 2, ... from `first`.
    static Vector numbers(int first) {
        Vector ramp{};
        for (int lane = 0; lane < kCount; ++lane) ramp[lane] = T(lane);
        return ramp + T(first);
    }
};

// Calls `make` with a value of the narrowest type that holds the distances and the slots' numbers.
template <class Make>
auto with_narrowest_type(Length limit, int largest_number, Make make) {
    const Length largest = std::max<Length>(limit + 1, largest_number);
    if (largest <= std::numeric_limits<uint8_t>::max() / 2) return make(uint8_t{});
    if (largest <= std::numeric_limits<int16_t>::max() / 2) return make(int16_t{});
    if (largest <= std::numeric_limits<int32_t>::max() / 2) return make(int32_t{});
    return make(int64_t{});
}

}  // namespace netrel
