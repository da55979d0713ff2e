// A probability in fixed point. Differences are exact, so only the length decides how small a one keeps its digits.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/problem.h"

namespace netrel::evaluation {

// The smaller of p and q, as mantissa * 2^-(64 + shift). The other is taken to be exactly one less this.
struct Factor {
    explicit Factor(Probability chance) : is_q(chance.q <= chance.p) {
        int exponent;
        mantissa = uint64_t(std::ldexp(std::frexp(is_q ? chance.q : chance.p, &exponent), 64));
        word_shift = -exponent / 64, bit_shift = -exponent % 64;
    }

    bool is_q;
    uint64_t mantissa;
    int word_shift, bit_shift;
};

template <int kLimbs>
struct Fixed {
    static constexpr int kFractionBits = 64 * kLimbs - 1;

    std::array<uint64_t, kLimbs> limbs;  // The least significant first.

    static Fixed one() {
        Fixed value{};
        value.limbs.back() = uint64_t(1) << 63;
        return value;
    }

    Fixed operator+(const Fixed& other) const { return add(other, 0); }
    Fixed operator-(const Fixed& other) const { return add(other, ~uint64_t(0)); }

    // Rounded down.
    Fixed operator*(const Factor& factor) const {
        Fixed product;
        __uint128_t carry = __uint128_t(limbs[0]) * factor.mantissa >> 64;
        for (int i = 1; i < kLimbs; ++i) {
            carry += __uint128_t(limbs[i]) * factor.mantissa;
            product.limbs[i - 1] = uint64_t(carry);
            carry >>= 64;
        }
        product.limbs.back() = uint64_t(carry);
        for (int word = 0; word < factor.word_shift; ++word) {
            for (int i = 0; i < kLimbs; ++i) product.limbs[i] = product.limb(i + 1);
        }
        for (int i = 0; i < kLimbs; ++i) {
            const uint64_t from_above = product.limb(i + 1) << 1 << (63 - factor.bit_shift);
            product.limbs[i] = product.limbs[i] >> factor.bit_shift | from_above;
        }
        return product;
    }

    double to_double() const {
        double value = 0;
        for (int i = kLimbs - 1; i >= 0; --i) {
            if (!limbs[i]) continue;
            value = (double(limbs[i]) + (i ? double(limbs[i - 1]) * 0x1p-64 : 0)) * 0x1p-63;
            for (int above = i + 1; above < kLimbs; ++above) value *= 0x1p-64;
            break;
        }
        return value;
    }

  private:
    uint64_t limb(int i) const { return i < kLimbs ? limbs[i] : 0; }

    // With all bits of `negate` set, this adds the two's complement.
    Fixed add(const Fixed& other, uint64_t negate) const {
        Fixed sum;
        __uint128_t carry = negate & 1;
        for (int i = 0; i < kLimbs; ++i) {
            carry += __uint128_t(limbs[i]) + (other.limbs[i] ^ negate);
            sum.limbs[i] = uint64_t(carry);
            carry >>= 64;
        }
        return sum;
    }
};

// q * down + p * up, given their difference. It never falls when down or up rises, and equal inputs come out unchanged.
template <int kLimbs>
Fixed<kLimbs> average(const Fixed<kLimbs>& down, const Fixed<kLimbs>& up, const Fixed<kLimbs>& difference,
                      const Factor& factor) {
    return factor.is_q ? up + difference * factor : down - difference * factor;
}

// Its last bit is far below the least normal double.
constexpr int kMostLimbs = 17;

}  // namespace netrel::evaluation
