#pragma once
/// What the spray controller hands to its control laws in each step.

#include <optional>

#include "spraykin/surface/surface_point.hpp"

namespace spraykin::detail {

template <class Scalar, int N>
struct Aiming {
  const ToolState<Scalar, N>& tool;
  const RayHit& hit;
  const std::optional<Twist>& part;
  Triple3d error;   ///< σ_des − σ_spray.
  Triple3d rate;    ///< σ̇_des.
  Triple3d travel;  ///< For `roll_task`, with its rate; set only if the roll is held.
  Triple3d travel_rate;
  bool turn;
  double overrun;    ///< See `Level::overrun`.
  double eagerness;  ///< The share of the usual speed at which to return from afar.

  /// The tool's x and y, for `axis_error_task`.
  [[nodiscard]] Eigen::Matrix<double, 3, 2> across() const noexcept {
    return tangents_of(Triple3d::column(tool.rotation, 0), Triple3d::column(tool.rotation, 1));
  }
};

}  // namespace spraykin::detail
