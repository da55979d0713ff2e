// We build for the baseline processor. A hot function gets a second copy marked NETREL_WIDE, called if has_wide_cpu().
#pragma once

// Under a sanitizer, inlining everything into the copy would take the compiler many minutes.
#if defined(__x86_64__) && !defined(NETREL_SANITIZED)
#define NETREL_WIDE __attribute__((target("avx2,bmi,bmi2,popcnt"), flatten))
#else
#define NETREL_WIDE
#endif

#include <cstdlib>

namespace netrel {

// Setting NETREL_BASELINE_CPU lets the tests reach the baseline copies on any machine.
inline bool has_wide_cpu() {
#if defined(__x86_64__)
    static const bool wide =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && !std::getenv("NETREL_BASELINE_CPU");
    return wide;
#else
    return false;
#endif
}

}  // namespace netrel
