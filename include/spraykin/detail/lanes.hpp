#pragma once
/// Two doubles in one vector register, and the hints that keep the hot paths flat at -O2.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#if defined(__GNUC__)
#define SPRAYKIN_INLINE inline __attribute__((always_inline))
#define SPRAYKIN_FLAT __attribute__((always_inline))  // The same, for a lambda.
#define SPRAYKIN_COLD __attribute__((cold))           // Not worth optimising, or inlining.
#define SPRAYKIN_UNROLL _Pragma("GCC unroll 16")
#else
#define SPRAYKIN_INLINE inline
#define SPRAYKIN_FLAT
#define SPRAYKIN_COLD
#define SPRAYKIN_UNROLL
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

SPRAYKIN_INLINE Lanes abs_lanes(Lanes a) noexcept {
  return reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(a) << 1 >> 1);
}

/// |a| ≤ bound, for `both`.
SPRAYKIN_INLINE LaneBits lanes_within(Lanes a, Lanes bound) noexcept {
  return reinterpret_cast<LaneBits>(abs_lanes(a) <= bound);
}

SPRAYKIN_INLINE LaneBits lanes_between(Lanes a, Lanes low, Lanes high) noexcept {
  return reinterpret_cast<LaneBits>(low <= a) & reinterpret_cast<LaneBits>(a <= high);
}

SPRAYKIN_INLINE Lanes clamp_lanes(Lanes a, Lanes low, Lanes high) noexcept {
  const Lanes raised = low > a ? low : a;
  return high < raised ? high : raised;
}

SPRAYKIN_INLINE bool both(LaneBits kept) noexcept {
#ifdef __SSE2__
  return __builtin_ia32_movmskpd(reinterpret_cast<Lanes>(kept)) == 3;
#else
  return (kept[0] & kept[1]) != 0;
#endif
}
#else
struct Lanes {
  double first, second;

  double operator[](int i) const noexcept { return i == 0 ? first : second; }
  Lanes operator+(Lanes b) const noexcept { return {first + b.first, second + b.second}; }
  Lanes operator-(Lanes b) const noexcept { return {first - b.first, second - b.second}; }
  Lanes operator*(Lanes b) const noexcept { return {first * b.first, second * b.second}; }
  Lanes operator*(double k) const noexcept { return {first * k, second * k}; }
};

inline Lanes abs_lanes(Lanes a) noexcept { return {std::abs(a[0]), std::abs(a[1])}; }

inline bool lanes_within(Lanes a, Lanes bound) noexcept {
  return std::abs(a[0]) <= bound[0] && std::abs(a[1]) <= bound[1];
}
inline bool lanes_between(Lanes a, Lanes low, Lanes high) noexcept {
  return low[0] <= a[0] && a[0] <= high[0] && low[1] <= a[1] && a[1] <= high[1];
}
inline Lanes clamp_lanes(Lanes a, Lanes low, Lanes high) noexcept {
  return {std::clamp(a[0], low[0], high[0]), std::clamp(a[1], low[1], high[1])};
}
inline bool both(bool kept) noexcept { return kept; }
#endif

constexpr Lanes twice(double value) noexcept { return Lanes{value, value}; }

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
