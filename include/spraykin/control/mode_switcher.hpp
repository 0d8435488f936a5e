#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "spraykin/control/smoothing.hpp"

namespace spraykin {

/// Switches among `Modes` velocity fields, at once or through a blend.
///
/// It blends weights, not stored velocities, so every mode's share follows that mode's live
/// velocity. A switch during a blend starts from the weights in force, so the command does not
/// jump.
template <std::size_t Modes>
class ModeSwitcher {
 public:
  using Weights = std::array<double, Modes>;

  /// Without a blend, a switch takes effect at once.
  explicit ModeSwitcher(const std::optional<ArctanBlend>& blend = std::nullopt) noexcept
      : blend_(blend) {}

  /// The weight of each mode for the next `period` seconds; they sum to 1. The first call starts in
  /// `mode` without a blend. A mode that does not exist leaves the present one in force.
  const Weights& select(std::size_t mode, double period) noexcept {
    if (mode != mode_ && mode < Modes) {
      blending_ = blend_.has_value() && mode_ != Modes;
      before_ = weights_;
      since_switch_ = 0;
      mode_ = mode;
    }
    const double alpha = blending_ ? (*blend_)(since_switch_) : 1;
    for (std::size_t i = 0; i < Modes; ++i) {
      weights_[i] = (1 - alpha) * before_[i] + (i == mode_ ? alpha : 0);
    }
    since_switch_ += period;
    return weights_;
  }

 private:
  std::optional<ArctanBlend> blend_;
  Weights weights_{};
  Weights before_{};
  std::size_t mode_ = Modes;
  double since_switch_ = 0;
  bool blending_ = false;
};

}  // namespace spraykin
