#pragma once

#include <algorithm>
#include <optional>

#include "spraykin/detail/require.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// On a plane at the standoff, the gun deposits as (1 − r²/R²)^(β−1).
struct Gun {
  double fan_width = 0.2;             ///< At the standoff, along the tool's x, m.
  std::optional<double> fan_depth{};  ///< Along the tool's y, m. Without it the fan is round.
  double beta = 2;                    ///< At least 1, which is an even disc.
  double flow = 2.5e-6;               ///< Of wet paint, m³/s. This is 150 ml/min.
  double solids = 0.5;                ///< The share of the paint's volume that stays when dry.
  double transfer_efficiency = 0.65;  ///< The share of the paint that the air does not carry off.
  double on_delay = 0;                ///< From the signal to the paint, s.
  double off_delay = 0;               ///< From the signal's end to the paint's, s.
};

/// The dry paint that the air does not carry off, m³/s.
inline double dry_flow(const Gun& gun) noexcept {
  return gun.flow * gun.solids * gun.transfer_efficiency;
}

namespace detail {

/// The length over which the film of a moving gun can change, m.
inline double fan_size(const Gun& gun) noexcept {
  return std::min(gun.fan_width, 3 * gun.fan_depth.value_or(gun.fan_width));
}

inline void require_gun(const Gun& gun) {
  const double depth = gun.fan_depth.value_or(gun.fan_width);
  require(gun.fan_width >= 1e-3 && gun.fan_width <= 10, "fan_width", gun.fan_width,
          "from 0.001 to 10 m");
  require(depth >= 1e-3 && depth <= 10, "fan_depth", depth, "from 0.001 to 10 m");
  require(gun.beta >= 1 && gun.beta <= 20, "beta", gun.beta, "from 1 to 20");
  require_positive("flow", gun.flow);
  require(gun.on_delay >= 0 && gun.on_delay <= 2, "on_delay", gun.on_delay, "from 0 to 2 s");
  require(gun.off_delay >= 0 && gun.off_delay <= 2, "off_delay", gun.off_delay, "from 0 to 2 s");
  require(gun.solids > 0 && gun.solids <= 1, "solids", gun.solids,
          "a share: above 0 and at most 1");
  require(gun.transfer_efficiency > 0 && gun.transfer_efficiency <= 1, "transfer_efficiency",
          gun.transfer_efficiency, "a share: above 0 and at most 1");
}

}  // namespace detail

}  // namespace spraykin
