// We build for the baseline processor. A hot function gets a second copy marked NETREL_WIDE, called if has_wide_cpu().
#pragma once

// Under a sanitizer, inlining everything into the copy would take the compiler many minutes.
#if defined(__x86_64__) && !defined(NETREL_SANITIZED)
#define NETREL_WIDE __attribute__((target("avx2,bmi,bmi2,popcnt"), flatten))
#else
#define NETREL_WIDE
#endif

#include <cstdlib>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace netrel {

// Setting NETREL_BASELINE_CPU lets the tests reach the baseline copies on any machine.
inline bool has_wide_cpu() {
#if defined(__x86_64__)
    // Not __builtin_cpu_supports, which denies everything in the toolchain of the wheel.
    static const bool wide = [] {
        unsigned a, b, c, d;
        if (std::getenv("NETREL_BASELINE_CPU") || !__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return false;
        // The system has to save the wide registers too.
        __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
        constexpr unsigned kWanted = bit_AVX2 | bit_BMI | bit_BMI2;
        return (a & 6) == 6 && __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & kWanted) == kWanted;
    }();
    return wide;
#else
    return false;
#endif
}

template <class Job>
NETREL_WIDE auto run_wide(Job& job) {
    return job();
}

// Runs a loop with the widest instructions that the processor has.
template <class Job>
auto vectorised(Job job) {
    return has_wide_cpu() ? run_wide(job) : job();
}

}  // namespace netrel
