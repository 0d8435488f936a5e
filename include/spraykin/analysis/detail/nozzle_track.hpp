#pragma once
/// Where the nozzle goes, between a trajectory's rows too, and how near that is to the part.

#include <algorithm>
#include <cmath>
#include <vector>

#include "spraykin/detail/members.hpp"
#include "spraykin/spray/trajectory.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin::detail {

struct NozzlePose {
  Frame frame;
  double time;
  bool gun;  ///< On the way here.
};

/// Calls `visit(pose)` for each row, and between rows, where the joints move evenly, for every
/// 0.005 rad or m of any joint. The nozzle's arc is then within micrometres of its chords.
template <class Robot, class Visit>
void follow_nozzle(const Robot& robot, const Trajectory& trajectory, const Visit& visit) {
  using Scalar = typename RobotTraits<Robot>::Scalar;
  for (std::size_t k = 0; k < trajectory.size(); ++k) {
    const Sample& from = trajectory[k == 0 ? 0 : k - 1];
    const Sample& to = trajectory[k];
    const Vector<double, dynamic> step = rate_of(from.position, to.position, 1);
    const int pieces = int(std::min(largest(step) / 0.005, 1e5)) + 1;
    for (int i = 1; i <= pieces; ++i) {
      const double left = double(pieces - i) / pieces;
      Vector<double, dynamic> q = to.position;
      for (Eigen::Index j = 0; j < q.size(); ++j) q.coeffRef(j) -= left * step.coeff(j);
      const auto tool = robot.forward(q.template cast<Scalar>());
      visit(NozzlePose{{Triple3d::column(tool.rotation, 0), Triple3d::column(tool.rotation, 1),
                        Triple3d::column(tool.rotation, 2), tool.position},
                       to.time - left * (to.time - from.time),
                       to.gun && k > 0});
    }
  }
}

/// The least distance from the nozzle's chords to the part, if that is under `enough`.
class NozzleWatch {
 public:
  /// `part` outlives the watch.
  NozzleWatch(const MeshIndex& part, double enough)
      : part_(part), enough_(enough), least_(enough) {}

  void add(const NozzlePose& pose) noexcept {
    const Triple3d to = pose.frame.origin;
    const Triple3d from = room_ < 0 ? to : last_;
    last_ = to;
    // Both ends lie in a ball that is known to be no nearer than the least so far.
    if (least_ == 0 || std::max(norm(from - anchor_), norm(to - anchor_)) < room_ - least_) return;
    const double distance = part_.distance(from.vector(), to.vector(), 1.5 * enough_);
    anchor_ = to;
    room_ = distance;
    if (!(distance < least_)) return;
    least_ = distance;
    nearest_ = pose;
  }

  [[nodiscard]] double least() const noexcept { return least_; }
  /// Where that was, if it is under `enough`.
  [[nodiscard]] const NozzlePose& nearest() const noexcept { return nearest_; }

 private:
  const MeshIndex& part_;
  double enough_, least_;
  double room_ = -1;  // From `anchor_` to the part, at least.
  Triple3d anchor_{0, 0, 0}, last_{0, 0, 0};
  NozzlePose nearest_{};
};

}  // namespace spraykin::detail
