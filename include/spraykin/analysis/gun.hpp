#pragma once

#include <optional>

namespace spraykin {

/// On a plane at the standoff, the gun deposits as (1 − r²/R²)^(β−1).
struct Gun {
  double fan_width = 0.2;             ///< At the standoff, along the tool's x, m.
  std::optional<double> fan_depth{};  ///< Along the tool's y, m. Without it the fan is round.
  double beta = 2;                    ///< At least 1, which is an even disc.
  double flow = 2.5e-6;               ///< Of wet paint, m³/s. This is 150 ml/min.
  double solids = 0.5;                ///< The share of the paint's volume that stays when dry.
  double transfer_efficiency = 0.65;  ///< The share of the paint that the air does not carry off.
};

}  // namespace spraykin
