#pragma once

#include <cmath>

#include "spraykin/analysis/gun.hpp"

namespace support {

/// The film of one pass, m: the manual's rate of deposit, summed as the fan goes by.
inline double stripe_thickness(const spraykin::Gun& gun, double speed, double offset) {
  const double a = gun.fan_width / 2;
  const double b = gun.fan_depth.value_or(gun.fan_width) / 2;
  const double across = 1 - offset * offset / (a * a);
  if (across <= 0) return 0;
  constexpr int steps = 400;
  const double reach = b * std::sqrt(across);
  double sum = 0;
  for (int i = 0; i < steps; ++i) {
    const double y = reach * (2 * (i + 0.5) / steps - 1);
    sum += std::pow(across - y * y / (b * b), gun.beta - 1) * 2 * reach / steps / speed;
  }
  return gun.flow * gun.solids * gun.transfer_efficiency * gun.beta / (spraykin::pi * a * b) * sum;
}

}  // namespace support
