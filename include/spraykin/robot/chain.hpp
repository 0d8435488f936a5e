#pragma once
/// A serial arm: its description, and the forward pass from a posture to tool pose and Jacobian.

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/detail/forward_pass.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/robot/joint.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// A chain's forward pass: the tool, and what `Chain::link_pose` and `Chain::link_point` need.
template <class Scalar, int N>
struct ChainState : ToolState<Scalar, N> {
  std::array<detail::SegmentFrame<Scalar>, detail::capacity(N)> frames;
};

/// `N` counts degrees of freedom. Mimic joints need `N = dynamic`. A chain never changes once
/// built, so any number of threads may share one.
template <class Scalar = double, int N = dynamic>
class Chain {
 public:
  using Joints = Vector<Scalar, N>;
  using State = ChainState<Scalar, N>;

  /// `joints` run from the base outwards. `tool` is the nozzle's frame in the last link's.
  explicit Chain(std::vector<Joint> joints, const Pose& tool = Pose::Identity())
      : joints_(std::move(joints)), tool_(tool) {
    check_description();
    gather_limits();
    compile();
  }

  /// The same arm with another scalar, or with its joint count fixed or left to run time.
  template <class OtherScalar, int OtherN>
  explicit Chain(const Chain<OtherScalar, OtherN>& other) : Chain(other.joints(), other.tool()) {}

  /// This arm with a further tool, whose frame is given in the present tool's frame.
  [[nodiscard]] Chain with_tool(const Pose& tool) const { return Chain(joints_, tool_ * tool); }

  /// This arm with its base at `base`. Poses are then given in the frame that `base` is in.
  [[nodiscard]] Chain with_base(const Pose& base) const {
    detail::require_rigid("base", base);
    std::vector<Joint> joints = joints_;
    joints.front().origin = base * joints.front().origin;
    return Chain(std::move(joints), tool_);
  }

  /// This arm with `limits` in place of its own, and of those of its mimic joints.
  [[nodiscard]] Chain with_limits(const JointLimits<Scalar, N>& limits) const {
    detail::require_limits(limits);
    detail::require(limits.size() == size(), "the length of limits", limits.size(),
                    "the joint count, " + std::to_string(size()));
    std::vector<Joint> joints = joints_;
    for (std::size_t i = 0; i < joints.size(); ++i) {
      Joint& joint = joints[i];
      const int j = driver(int(i));
      joint.lower = joint.mimic ? -unlimited : double(limits.lower[j]);
      joint.upper = joint.mimic ? unlimited : double(limits.upper[j]);
      joint.velocity = joint.mimic ? unlimited : double(limits.velocity[j]);
      joint.acceleration = joint.mimic ? unlimited : double(limits.acceleration[j]);
    }
    return Chain(std::move(joints), tool_);
  }

  /// This arm with one acceleration limit for every joint. No robot file gives any.
  [[nodiscard]] Chain with_acceleration_limit(double acceleration) const {
    JointLimits<Scalar, N> limits = limits_;
    for (int j = 0; j < size(); ++j) limits.acceleration.coeffRef(j) = Scalar(acceleration);
    return with_limits(limits);
  }

  /// Degrees of freedom: the length of a posture.
  [[nodiscard]] int size() const noexcept { return limits_.size(); }
  /// For each degree of freedom; a mimic joint's limits narrow its driver's.
  [[nodiscard]] const JointLimits<Scalar, N>& limits() const noexcept { return limits_; }
  /// Every joint, mimic ones too. Link `i` is the one that `joints()[i]` moves.
  [[nodiscard]] const std::vector<Joint>& joints() const noexcept { return joints_; }
  [[nodiscard]] const Pose& tool() const noexcept { return tool_; }
  /// The entry of a posture that moves `joints()[joint]`.
  [[nodiscard]] int driver(int joint) const noexcept { return segments_.list[joint].driver; }

  /// A name for each degree of freedom. A joint without one is "joint_1", "joint_2", and so on.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> names;
    for (const Joint& joint : joints_) {
      if (joint.mimic) continue;
      names.push_back(joint.name.empty() ? "joint_" + std::to_string(names.size() + 1)
                                         : joint.name);
    }
    return names;
  }

  /// Tool pose and Jacobian. A posture of the wrong length gives NaN, which controllers refuse.
  [[nodiscard]] State forward(const Joints& q) const noexcept {
    State state;
    if (N != dynamic || q.size() == size()) {
      detail::forward_pass(segments_, q, state, state.frames.data());
    } else {
      const Joints nan = Joints::Constant(size(), std::numeric_limits<Scalar>::quiet_NaN());
      detail::forward_pass(segments_, nan, state, state.frames.data());
    }
    return state;
  }

  /// The frame of a link, for 0 ≤ `link` < `joints().size()`; NaN for any other.
  [[nodiscard]] Pose link_pose(const State& state, int link) const noexcept {
    Pose pose = Pose::Identity();
    if (link < 0 || link >= segments_.count) {
      pose.affine().setConstant(std::numeric_limits<double>::quiet_NaN());
      return pose;
    }
    const auto& frame = state.frames[link];
    Eigen::Matrix<Scalar, 3, 3> rotation;
    rotation << frame.x.vector(), cross(frame.z, frame.x).vector(), frame.z.vector();
    pose.linear() = rotation.template cast<double>() * link_in_segment_[link];
    pose.translation() = frame.origin.vector().template cast<double>();
    return pose;
  }

  /// Position and Jacobian of the point at `offset` in a link's frame.
  [[nodiscard]] TaskValue<Scalar, 3, N> link_point(
      const State& state, int link,
      const Eigen::Vector3d& offset = Eigen::Vector3d::Zero()) const noexcept {
    TaskValue<Scalar, 3, N> point{(link_pose(state, link) * offset).template cast<Scalar>(),
                                  state.linear};
    Jacobian<Scalar, 3, N> angular = state.angular;
    detail::fold_columns(segments_, state.frames.data(), std::min(link + 1, segments_.count),
                         detail::Triple<Scalar>::from(point.value), point.jacobian, angular);
    return point;
  }

 private:
  SPRAYKIN_COLD void check_description() const {
    const int count = int(joints_.size());
    detail::require(count >= 1 && count <= max_joints, "the number of joints", count,
                    "from 1 to " + std::to_string(max_joints));
    detail::require(N == dynamic || count == N, "the number of joints", count,
                    std::to_string(N) + " for this type of chain");
    detail::require_rigid("tool", tool_);
    for (int i = 0; i < count; ++i) {
      const Joint& joint = joints_[i];
      const std::string of =
          " of joint " + (joint.name.empty() ? std::to_string(i + 1) : joint.name);
      detail::require_rigid("the origin" + of, joint.origin);
      detail::require_positive("the length of the axis" + of, joint.axis.norm());
      detail::require(joint.upper >= joint.lower, "the upper limit" + of, joint.upper,
                      "at least the lower one, " + detail::to_text(joint.lower));
      detail::require(joint.velocity > 0, "the velocity limit" + of, joint.velocity, "above 0");
      detail::require(joint.acceleration > 0, "the acceleration limit" + of, joint.acceleration,
                      "above 0");
      if (!joint.mimic) continue;
      if (N != dynamic) detail::reject("a chain with a mimic joint needs N = spraykin::dynamic");
      const int leader = joint.mimic->driver;
      detail::require(leader >= 0 && leader < count && !joints_[leader].mimic, "the driver" + of,
                      leader, "the index of a joint that is no mimic");
      detail::require_finite("the multiplier" + of, joint.mimic->multiplier);
      detail::require_finite("the offset" + of, joint.mimic->offset);
    }
  }

  SPRAYKIN_COLD void gather_limits() {
    int freedoms = 0;
    segments_.count = int(joints_.size());
    for (int i = 0; i < segments_.count; ++i) {
      if (!joints_[i].mimic) segments_.list[i].driver = freedoms++;
    }
    limits_ = JointLimits<Scalar, N>::none(freedoms);
    for (int i = 0; i < segments_.count; ++i) {
      const Joint& joint = joints_[i];
      const Mimic tie = joint.mimic.value_or(Mimic{i, 1, 0});
      const int j = segments_.list[i].driver = driver(tie.driver);
      if (tie.multiplier == 0) continue;
      const double a = (joint.lower - tie.offset) / tie.multiplier;
      const double b = (joint.upper - tie.offset) / tie.multiplier;
      const double ratio = std::abs(tie.multiplier);
      limits_.lower[j] = std::max(limits_.lower[j], Scalar(std::min(a, b)));
      limits_.upper[j] = std::min(limits_.upper[j], Scalar(std::max(a, b)));
      limits_.velocity[j] = std::min(limits_.velocity[j], Scalar(joint.velocity / ratio));
      limits_.acceleration[j] =
          std::min(limits_.acceleration[j], Scalar(joint.acceleration / ratio));
    }
    detail::require_limits(limits_);
  }

  /// A frame in the joint's link whose z is the joint's axis.
  static Pose axis_frame(const Joint& joint) {
    const Eigen::Vector3d z = joint.axis.normalized();
    const Eigen::Vector3d x = z.unitOrthogonal();
    Pose frame = Pose::Identity();
    frame.linear() << x, z.cross(x), z;
    return frame;
  }

  /// Rewrites the description in the form that the forward pass wants.
  SPRAYKIN_COLD void compile() {
    using Triple = detail::Triple<double>;
    const Pose first = joints_.front().origin * axis_frame(joints_.front());
    segments_.x = Triple::column(first.matrix(), 0);
    segments_.y = Triple::column(first.matrix(), 1);
    segments_.z = Triple::column(first.matrix(), 2);
    segments_.origin = Triple::column(first.matrix(), 3);
    double carried = 0;  // The turn about z that the joint before left over.
    for (int i = 0; i < segments_.count; ++i) {
      const Joint& joint = joints_[i];
      const Mimic tie = joint.mimic.value_or(Mimic{});
      const bool turns = joint.type == JointType::revolute;
      const Pose next =
          axis_frame(joint).inverse() *
          (i + 1 < segments_.count ? joints_[i + 1].origin * axis_frame(joints_[i + 1]) : tool_);
      const detail::Zxz angles = detail::split_zxz(next.linear());
      const Eigen::AngleAxisd undo(-angles.first, Eigen::Vector3d::UnitZ());

      detail::Segment& segment = segments_.list[i];
      segment.angle = carried + angles.first + (turns ? tie.offset : 0);
      segment.turn_per_unit = turns ? tie.multiplier : 0;
      segment.slide_per_unit = turns ? 0 : tie.multiplier;
      segment.slide = turns ? 0 : tie.offset;
      segment.shift = Triple::from(Eigen::Vector3d(undo * next.translation()));
      segment.twist_cos = std::cos(angles.twist);
      segment.twist_sin = std::sin(angles.twist);
      segments_.plain = segments_.plain && turns && !joint.mimic;
      link_in_segment_[i] = undo * axis_frame(joint).linear().transpose();
      carried = angles.last;
    }
    segments_.tool_cos = std::cos(carried);
    segments_.tool_sin = std::sin(carried);
  }

  std::vector<Joint> joints_;
  Pose tool_;
  JointLimits<Scalar, N> limits_;
  detail::Segments<N> segments_;
  std::array<Eigen::Matrix3d, detail::capacity(N)> link_in_segment_;
};

}  // namespace spraykin
