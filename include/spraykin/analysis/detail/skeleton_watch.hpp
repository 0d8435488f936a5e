#pragma once
/// The least distance between an arm's skeleton and the part, over a run.

#include <vector>

#include "spraykin/robot/skeleton.hpp"
#include "spraykin/spray/trajectory.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin::detail {

class SkeletonWatch {
 public:
  /// The result may be too high by twice the share `slack`, and is never above `enough`. `part` may
  /// be null.
  SkeletonWatch(const MeshIndex* part, double slack, double enough)
      : part_(part), slack_(slack), least_(enough) {}

  /// A bone is measured again only once it may have come nearer than the least so far. True if this
  /// posture is the nearest.
  bool add(const std::vector<Eigen::Vector3d>& points) {
    if (part_ == nullptr) return false;
    const double before = least_;
    bones_.resize(points.size() - 1);
    for (std::size_t i = 0; i < bones_.size() && least_ > 0; ++i) {
      Bone& bone = bones_[i];
      const double moved = std::max(norm(points[i] - bone.from), norm(points[i + 1] - bone.to));
      if (bone.distance / (1 + slack_) - moved > least_ / (1 + 2 * slack_)) continue;
      bone = {points[i], points[i + 1],
              part_->distance(points[i], points[i + 1], least_ + 0.2, slack_)};
      least_ = std::min(least_, bone.distance);
    }
    return least_ < before;
  }

  [[nodiscard]] double least() const noexcept { return least_; }

 private:
  struct Bone {
    Triple3d from{0, 0, 0};
    Triple3d to{0, 0, 0};
    double distance = -unlimited;
  };

  const MeshIndex* part_;
  double slack_;
  double least_;
  std::vector<Bone> bones_;
};

}  // namespace spraykin::detail
