#pragma once
/// Sine and cosine of two angles at once, inlined. The absolute error is under 5e-16.

#include <array>
#include <cmath>
#include <cstdint>

#include "spraykin/detail/lanes.hpp"

namespace spraykin::detail {

struct SinCosPair {
  std::array<double, 2> sine;
  std::array<double, 2> cosine;
};

SPRAYKIN_COLD inline SinCosPair library_sincos(double first, double second) noexcept {
  return {{std::sin(first), std::sin(second)}, {std::cos(first), std::cos(second)}};
}

// The rounding trick below needs arithmetic in true doubles, which the x87 unit does not give.
#if defined(__GNUC__) && defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ == 0
#define SPRAYKIN_POLYNOMIAL_SINE

/// The coefficient of x^power in the Taylor series of sine (odd) or cosine (even).
constexpr double taylor(int power) noexcept {
  double factorial = 1;
  for (int i = 2; i <= power; ++i) factorial *= i;
  return (power / 2 % 2 == 0 ? 1 : -1) / factorial;
}

/// Ten terms of the series in u = x², from x^First on, in Estrin's order for a short latency.
template <int First>
SPRAYKIN_INLINE Lanes series(Lanes u, Lanes u2, Lanes u4) noexcept {
  constexpr std::array<double, 10> c{taylor(First),      taylor(First + 2),  taylor(First + 4),
                                     taylor(First + 6),  taylor(First + 8),  taylor(First + 10),
                                     taylor(First + 12), taylor(First + 14), taylor(First + 16),
                                     taylor(First + 18)};
  const Lanes low = (c[0] + c[1] * u) + (c[2] + c[3] * u) * u2;
  const Lanes middle = (c[4] + c[5] * u) + (c[6] + c[7] * u) * u2;
  return low + (middle + (c[8] + c[9] * u) * u4) * u4;
}
#endif

SPRAYKIN_INLINE SinCosPair sincos_pair(double first, double second) noexcept {
#ifdef SPRAYKIN_POLYNOMIAL_SINE
  // Beyond this, turns × pi_high is no longer exact. NaN takes the slow road too.
  if (std::abs(first) + std::abs(second) < 1e6) {
    constexpr double shifter = 0x1.8p52;  // Adding it rounds to an integer, left in the low bits.
    constexpr double pi_high = 0x1.921fb544p1;
    constexpr double pi_low = 0x1.0b4611a626331p-33;
    const Lanes angle{first, second};
    const Lanes shifted = angle * 0x1.45f306dc9c883p-2 + shifter;
    const Lanes turns = shifted - shifter;
    const Lanes x = (angle - turns * pi_high) - turns * pi_low;  // Within ±π/2.
    const LaneBits sign = reinterpret_cast<LaneBits>(shifted) << 63;
    const Lanes u = x * x;
    const Lanes u2 = u * u;
    const Lanes u4 = u2 * u2;
    const auto sine = reinterpret_cast<Lanes>(
        reinterpret_cast<LaneBits>(x + x * u * series<3>(u, u2, u4)) ^ sign);
    const auto cosine =
        reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(1.0 + u * series<2>(u, u2, u4)) ^ sign);
    return {{sine[0], sine[1]}, {cosine[0], cosine[1]}};
  }
#endif
  return library_sincos(first, second);
}

}  // namespace spraykin::detail
