// The two kinds of number that Gilbert's formula runs on. An arithmetic has `Number`, `of`, `times` and `inverse`.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace netrel {

// Whole numbers modulo a prime.
struct Modular {
    using Number = uint32_t;
    static constexpr int kPrimeBits = 28;

    explicit Modular(uint32_t modulus) : prime(modulus), reciprocal_(~uint64_t(0) / modulus) {}

    // Barrett's reduction: the estimate of the quotient is short by at most one.
    Number of(uint64_t whole) const {
        const uint64_t rest = whole - uint64_t((__uint128_t(whole) * reciprocal_) >> 64) * prime;
        return Number(rest < prime ? rest : rest - prime);
    }

    Number times(Number a, Number b) const { return of(uint64_t(a) * b); }

    Number inverse(Number a) const {
        Number result = 1;
        for (uint32_t exponent = prime - 2; exponent; exponent /= 2, a = times(a, a)) {
            if (exponent % 2) result = times(result, a);
        }
        return result;
    }

    const uint32_t prime;

  private:
    const uint64_t reciprocal_;
};

// A non-negative double with an exponent of its own: a binomial coefficient may overflow where its term underflows.
struct Scaled {
    static constexpr int64_t kZeroExponent = -(int64_t(1) << 50);

    double mantissa = 0;  // Zero, or from 1/2 to 1.
    int64_t exponent = kZeroExponent;

    static Scaled of(double value, int64_t shift = 0) {
        if (value == 0) return {};
        int own;
        const double normal = std::frexp(value, &own);
        return {normal, own + shift};
    }

    double value() const { return std::ldexp(mantissa, int(std::clamp<int64_t>(exponent, -2000, 2000))); }

    friend Scaled operator*(Scaled a, Scaled b) {
        const double product = a.mantissa * b.mantissa;
        const int small = product < 0.5;
        return {product * (1 + small), std::max(a.exponent + b.exponent - small, kZeroExponent)};
    }
};

struct Floating {
    using Number = Scaled;

    Number of(uint64_t whole) const { return Scaled::of(double(whole)); }
    Number times(Number a, Number b) const { return a * b; }
    Number inverse(Number a) const { return Scaled::of(1 / a.mantissa, -a.exponent); }
};

// Kahan's compensated sum, so that the error does not grow with the number of terms.
class ScaledSum {
  public:
    void add(Scaled term) {
        if (term.exponent > exponent_) {
            const double scale = half_to_the(term.exponent - exponent_);
            sum_ *= scale;
            excess_ *= scale;
            exponent_ = term.exponent;
        }
        const double addend = term.mantissa * half_to_the(exponent_ - term.exponent) - excess_;
        const double next = sum_ + addend;
        excess_ = (next - sum_) - addend;
        sum_ = next;
    }

    Scaled total() const { return Scaled::of(sum_, exponent_); }

  private:
    // Zero far below the last digit, which keeps slow subnormal numbers away.
    static double half_to_the(int64_t power) {
        return power > 500 ? 0 : std::bit_cast<double>(uint64_t(1023 - power) << 52);
    }

    double sum_ = 0, excess_ = 0;
    int64_t exponent_ = Scaled::kZeroExponent;
};

}  // namespace netrel
