#pragma once
/// The tuned forward pass of a serial chain.
///
/// Any fixed rotation is Rz Rx Rz, and the two turns about z merge into the joints on either side.
/// So every joint costs one turn about z, one shift and one turn about x, whatever its origin and
/// axis. Unlike D-H parameters, this form stays well conditioned for nearly parallel axes.

#include <array>
#include <cmath>

#include "spraykin/detail/sincos.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/types.hpp"

namespace spraykin::detail {

/// One joint in that form. It moves about or along the z axis of its frame.
template <class Scalar>
struct Segment {
  double angle = 0;          ///< Turn about z at joint value 0.
  double turn_per_unit = 0;  ///< The multiplier of a revolute joint; 0 for a prismatic one.
  Scalar slide = 0;          ///< Shift along z at joint value 0.
  Scalar slide_per_unit = 0;
  Triple<Scalar> shift{};  ///< To the next joint, after the turn.
  Scalar twist_cos = 1;
  Scalar twist_sin = 0;
  int driver = 0;  ///< Index into the posture.
};

/// Where a joint is, after its own motion.
template <class Scalar>
struct SegmentFrame {
  Triple<Scalar> x, z, origin;
};

template <class Scalar, int N>
struct Segments {
  std::array<Segment<Scalar>, capacity(N) + 1> list{};  ///< One spare, to pair up an odd count.
  int count = 0;
  bool plain = true;  ///< Every joint is revolute and has its own entry in the posture.
  Triple<Scalar> x{}, y{}, z{}, origin{};  ///< The first joint's frame.
  Scalar tool_cos = 1;                     ///< The last turn about z, to the tool frame.
  Scalar tool_sin = 0;
};

struct Zxz {
  double first, twist, last;
};

/// Rz(first) Rx(twist) Rz(last). `last` is read from what the other two leave over, so the
/// product is accurate even where the twist is nearly 0 or π and `first` means little.
inline Zxz split_zxz(const Eigen::Matrix3d& rotation) {
  const double first = std::atan2(rotation(0, 2), -rotation(1, 2));
  const double twist = std::atan2(std::hypot(rotation(0, 2), rotation(1, 2)), rotation(2, 2));
  const Eigen::Vector3d x = Eigen::AngleAxisd(-twist, Eigen::Vector3d::UnitX()) *
                            (Eigen::AngleAxisd(-first, Eigen::Vector3d::UnitZ()) * rotation.col(0));
  return {first, twist, std::atan2(x.y(), x.x())};
}

/// The velocity of `point` and the angular velocity, per unit speed of one segment's driver.
template <class Scalar>
SPRAYKIN_INLINE std::array<Triple<Scalar>, 2> segment_twist(const Segment<Scalar>& segment,
                                                            const SegmentFrame<Scalar>& frame,
                                                            const Triple<Scalar>& point) noexcept {
  const Triple<Scalar> angular = frame.z * Scalar(segment.turn_per_unit);
  return {cross(angular, point - frame.origin) + frame.z * segment.slide_per_unit, angular};
}

/// The Jacobian of a point that the first `count` segments move. A mimic joint's column folds
/// into its driver's.
template <class Scalar, int N, class Matrix>
void fold_columns(const Segments<Scalar, N>& chain, const SegmentFrame<Scalar>* frames, int count,
                  const Triple<Scalar>& point, Matrix& linear, Matrix& angular) noexcept {
  linear.setZero();
  angular.setZero();
  for (int i = 0; i < count; ++i) {
    const int j = chain.list[i].driver;
    const auto [v, w] = segment_twist(chain.list[i], frames[i], point);
    (Triple<Scalar>::column(linear, j) + v).to_column(linear, j);
    (Triple<Scalar>::column(angular, j) + w).to_column(angular, j);
  }
}

template <class Scalar, int N>
void forward_pass(const Segments<Scalar, N>& chain, const Vector<Scalar, N>& q,
                  ToolState<Scalar, N>& tool, SegmentFrame<Scalar>* frames) noexcept {
  const int count = N == dynamic ? chain.count : N;
  std::array<SinCosPair, (capacity(N) + 1) / 2> turns;
  for (int i = 0; i < count; i += 2) {
    const Segment<Scalar>& a = chain.list[i];
    const Segment<Scalar>& b = chain.list[i + 1];
    turns[i / 2] = sincos_pair(a.angle + a.turn_per_unit * double(q.coeff(a.driver)),
                               b.angle + b.turn_per_unit * double(q.coeff(b.driver)));
  }

  Triple<Scalar> x = chain.x, y = chain.y, z = chain.z, origin = chain.origin;
  for (int i = 0; i < count; ++i) {
    const Segment<Scalar>& segment = chain.list[i];
    const auto sine = Scalar(turns[i / 2].sine[i % 2]);
    const auto cosine = Scalar(turns[i / 2].cosine[i % 2]);
    const Triple<Scalar> turned_y = y * cosine - x * sine;
    x = x * cosine + y * sine;
    if (!chain.plain) {
      origin = origin + z * (segment.slide + segment.slide_per_unit * q.coeff(segment.driver));
    }
    frames[i] = {x, z, origin};
    origin = origin + (x * segment.shift.x + turned_y * segment.shift.y + z * segment.shift.z);
    y = turned_y * segment.twist_cos + z * segment.twist_sin;
    z = z * segment.twist_cos - turned_y * segment.twist_sin;
  }
  origin.to_column(tool.position, 0);
  (x * chain.tool_cos + y * chain.tool_sin).to_column(tool.rotation, 0);
  (y * chain.tool_cos - x * chain.tool_sin).to_column(tool.rotation, 1);
  z.to_column(tool.rotation, 2);

  tool.linear.resize(3, q.size());
  tool.angular.resize(3, q.size());
  if (!chain.plain) return fold_columns(chain, frames, count, origin, tool.linear, tool.angular);
  for (int i = 0; i < count; ++i) {
    cross(frames[i].z, origin - frames[i].origin).to_column(tool.linear, i);
    frames[i].z.to_column(tool.angular, i);
  }
}

}  // namespace spraykin::detail
