#pragma once
/// Two doubles in one vector register, and the hints that keep the hot paths flat at -O2.

#include <cmath>
#include <cstdint>
#include <cstring>

#if defined(__GNUC__)
#define SPRAYKIN_INLINE inline __attribute__((always_inline))
#define SPRAYKIN_COLD __attribute__((cold))  // Not worth optimising, or inlining.
#define SPRAYKIN_UNROLL _Pragma("GCC unroll 16")
#define SPRAYKIN_UNROLL_FEW _Pragma("GCC unroll 4")
#else
#define SPRAYKIN_INLINE inline
#define SPRAYKIN_COLD
#define SPRAYKIN_UNROLL
#define SPRAYKIN_UNROLL_FEW
#endif

// GCC cannot see that rows of a run-time size all have the same one, and warns of the rest.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

namespace spraykin::detail {

#if defined(__GNUC__)
using Lanes = double __attribute__((vector_size(16)));
using LaneBits = std::uint64_t __attribute__((vector_size(16)));

/// |a| ≤ bound, for `both`.
SPRAYKIN_INLINE LaneBits lanes_within(Lanes a, Lanes bound) noexcept {
  const auto size = reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(a) << 1 >> 1);
  return reinterpret_cast<LaneBits>(size <= bound);
}
SPRAYKIN_INLINE bool both(LaneBits kept) noexcept { return (kept[0] & kept[1]) != 0; }
#else
struct Lanes {
  double first, second;

  double operator[](int i) const noexcept { return i == 0 ? first : second; }
  Lanes operator+(Lanes b) const noexcept { return {first + b.first, second + b.second}; }
  Lanes operator-(Lanes b) const noexcept { return {first - b.first, second - b.second}; }
  Lanes operator*(Lanes b) const noexcept { return {first * b.first, second * b.second}; }
  Lanes operator*(double k) const noexcept { return {first * k, second * k}; }
};

inline bool lanes_within(Lanes a, Lanes bound) noexcept {
  return std::abs(a[0]) <= bound[0] && std::abs(a[1]) <= bound[1];
}
inline bool both(bool kept) noexcept { return kept; }
#endif

SPRAYKIN_INLINE Lanes load_lanes(const double* from) noexcept {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

SPRAYKIN_INLINE void store_lanes(double* to, Lanes lanes) noexcept {
  std::memcpy(to, &lanes, sizeof lanes);
}

}  // namespace spraykin::detail

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
