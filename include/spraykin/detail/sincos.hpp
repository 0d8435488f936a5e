#pragma once
/// Sine and cosine of two angles at once, inlined. The absolute error is under 5e-16.

#include <cmath>

#include "spraykin/detail/lanes.hpp"

namespace spraykin::detail {

struct SinCosPair {
  Lanes sine, cosine;
};

SPRAYKIN_COLD inline SinCosPair library_sincos(Lanes angle) noexcept {
  return {Lanes{std::sin(angle[0]), std::sin(angle[1])},
          Lanes{std::cos(angle[0]), std::cos(angle[1])}};
}

// The rounding trick below needs arithmetic in true doubles, which the x87 unit does not give.
#if defined(__GNUC__) && defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ == 0

/// Eight terms in u = x², lowest first.
struct Series {
  Lanes c0, c1, c2, c3, c4, c5, c6, c7;

  /// In Estrin's order, for a short latency.
  SPRAYKIN_INLINE Lanes operator()(Lanes u, Lanes u2, Lanes u4) const noexcept {
    return ((c0 + c1 * u) + (c2 + c3 * u) * u2) + ((c4 + c5 * u) + (c6 + c7 * u) * u2) * u4;
  }
};

struct SinCosConstants {
  Lanes largest = twice(5e5);       ///< Beyond this, turns × `pi_high` is no longer exact.
  Lanes shifter = twice(0x1.8p52);  ///< Adding it rounds to an integer, left in the low bits.
  Lanes inverse_pi = twice(0x1.45f306dc9c883p-2);
  Lanes pi_high = twice(0x1.921fb544p1);
  Lanes pi_low = twice(0x1.0b4611a626331p-33);
  Lanes one = twice(1);
  // (sin x − x)/x³ and (cos x − 1)/x², interpolated at the Chebyshev nodes of u for |x| ≤ π/2.
  Series sine{twice(-0x1.5555555555555p-3),  twice(0x1.1111111111107p-7),
              twice(-0x1.a01a01a018aaap-13), twice(0x1.71de3a54564dfp-19),
              twice(-0x1.ae6455a1c0795p-26), twice(0x1.612401540ed0fp-33),
              twice(-0x1.ae51366b753a9p-41), twice(0x1.89a43bea5b135p-49)};
  Series cosine{twice(-0x1.0000000000000p-1),  twice(0x1.5555555555526p-5),
                twice(-0x1.6c16c16c1394cp-10), twice(0x1.a01a019d86fe6p-16),
                twice(-0x1.27e4fa71066a8p-22), twice(0x1.1eed1d5d7fe51p-29),
                twice(-0x1.9360bc42f1cbfp-37), twice(0x1.a0d29939961b7p-45)};
};

inline constexpr SinCosConstants sincos_constants;

SPRAYKIN_INLINE SinCosPair sincos_pair(Lanes angle) noexcept {
  const SinCosConstants* k = &sincos_constants;
  // If GCC knows the values, it loads each as one double and spends an instruction to spread it.
  __asm__("" : "+r"(k));
  if (!both(lanes_within(angle, k->largest))) return library_sincos(angle);  // NaN too.
  const Lanes shifted = angle * k->inverse_pi + k->shifter;
  const Lanes turns = shifted - k->shifter;
  const Lanes x = (angle - turns * k->pi_high) - turns * k->pi_low;  // Within ±π/2.
  const LaneBits sign = reinterpret_cast<LaneBits>(shifted) << 63;
  const auto signed_by_turns = [&](Lanes value) {
    return reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(value) ^ sign);
  };
  const Lanes u = x * x;
  const Lanes u2 = u * u;
  const Lanes u4 = u2 * u2;
  const Lanes signed_x = signed_by_turns(x);
  return {signed_x + signed_x * u * k->sine(u, u2, u4),
          signed_by_turns(k->one + u * k->cosine(u, u2, u4))};
}

#else
inline SinCosPair sincos_pair(Lanes angle) noexcept { return library_sincos(angle); }
#endif

struct SinCos {
  double sine, cosine;
};

SPRAYKIN_INLINE SinCos sincos(double angle) noexcept {
  const SinCosPair pair = sincos_pair(twice(angle));
  return {pair.sine[0], pair.cosine[0]};
}

}  // namespace spraykin::detail
