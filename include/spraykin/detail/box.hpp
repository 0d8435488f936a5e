#pragma once
/// A box in triples, with its faces along the axes.

#include <Eigen/Geometry>
#include <algorithm>

#include "spraykin/detail/column.hpp"
#include "spraykin/detail/triple.hpp"

namespace spraykin::detail {

struct Box {
  Triple3d low{infinity, infinity, infinity}, high = -low;  ///< Empty at first.

  void extend(const Box& other) noexcept {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y),
           std::min(low.z, other.low.z)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y),
            std::max(high.z, other.high.z)};
  }

  void extend(const Triple3d& point) noexcept { extend(Box{point, point}); }

  [[nodiscard]] Triple3d centre() const noexcept { return (low + high) / 2; }
  [[nodiscard]] double radius() const noexcept { return norm(high - low) / 2; }
  [[nodiscard]] double longest() const noexcept {
    return std::max({high.x - low.x, high.y - low.y, high.z - low.z});
  }

  /// The squared distance to another box.
  [[nodiscard]] double square_to(const Box& other) const noexcept {
    const Triple3d before = low - other.high;
    const Triple3d after = other.low - high;
    return squared_norm({std::max({before.x, after.x, 0.0}), std::max({before.y, after.y, 0.0}),
                         std::max({before.z, after.z, 0.0})});
  }

  [[nodiscard]] Eigen::AlignedBox3d aligned() const noexcept {
    return {low.vector(), high.vector()};
  }
};

}  // namespace spraykin::detail
