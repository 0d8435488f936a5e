#pragma once

namespace spraykin {

/// Algorithm 1 of the paper: whether `rate` is in the tangent cone (11) of [lower, upper] at
/// `value`, that is, whether a set-based task may be left alone. A side with no bound takes an
/// infinite one. NaN gives false, except for the rate strictly inside the set, where every rate is
/// allowed.
constexpr bool in_T_C(double rate, double value, double lower, double upper) noexcept {
  if (lower < value && value < upper) return true;
  if (value <= lower) return rate >= 0;
  return value >= upper && rate <= 0;
}

}  // namespace spraykin
