#pragma once
/// Two doubles in one vector register, and the hints that keep the hot paths flat at -O2.

#include <cstring>

#if defined(__GNUC__)
#define SPRAYKIN_INLINE inline __attribute__((always_inline))
#define SPRAYKIN_UNROLL _Pragma("GCC unroll 16")
#else
#define SPRAYKIN_INLINE inline
#define SPRAYKIN_UNROLL
#endif

namespace spraykin::detail {

#if defined(__GNUC__)
using Lanes = double __attribute__((vector_size(16)));
#else
struct Lanes {
  double first, second;

  double operator[](int i) const noexcept { return i == 0 ? first : second; }
  Lanes operator+(Lanes b) const noexcept { return {first + b.first, second + b.second}; }
  Lanes operator*(Lanes b) const noexcept { return {first * b.first, second * b.second}; }
  Lanes operator*(double k) const noexcept { return {first * k, second * k}; }
};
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
