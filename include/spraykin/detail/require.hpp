#pragma once
/// Set-up checks. Each error names the parameter, its value and what is allowed.

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string>

#include "spraykin/detail/lanes.hpp"
#include "spraykin/types.hpp"

namespace spraykin::detail {

/// A number for a message, the same in every locale.
SPRAYKIN_COLD inline std::string to_text(double value, int digits = 6) {
  std::array<char, 40> text{};
  const auto end = std::to_chars(text.data(), text.data() + text.size(), value,
                                 std::chars_format::general, digits);
  return {text.data(), end.ptr};
}

/// "(x, y, z)", to the millimetre.
template <class Point>
std::string point_text(const Point& point) {
  std::string text;
  for (int i = 0; i < int(point.size()); ++i) {
    text += (i == 0 ? "(" : ", ") + to_text(std::round(point[i] * 1e3) / 1e3 + 0.0);
  }
  return text + ")";
}

/// Without exceptions a constructor cannot fail, and an object built from bad input must not
/// drive an arm; so the program ends with the message, as it does for the standard library.
[[noreturn]] inline void reject(const std::string& message) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
  throw std::invalid_argument(message);
#else
  std::fprintf(stderr, "spraykin: %s\n", message.c_str());
  std::terminate();
#endif
}

SPRAYKIN_COLD inline void require(bool valid, const std::string& name, double value,
                                  const std::string& allowed) {
  if (!valid) reject(name + " is " + to_text(value) + ", but must be " + allowed);
}

SPRAYKIN_COLD inline void require_finite(const std::string& name, double value) {
  require(std::isfinite(value), name, value, "a finite number");
}

SPRAYKIN_COLD inline void require_positive(const std::string& name, double value) {
  require(std::isfinite(value) && value > 0, name, value, "finite and above 0");
}

SPRAYKIN_COLD inline void require_not_negative(const std::string& name, double value) {
  require(std::isfinite(value) && value >= 0, name, value, "finite and at least 0");
}

template <class Derived>
void require_finite(const std::string& name, const Eigen::DenseBase<Derived>& values) {
  for (Eigen::Index row = 0; row < values.rows(); ++row) {
    for (Eigen::Index column = 0; column < values.cols(); ++column) {
      if (std::isfinite(values(row, column))) continue;
      require_finite(name + "[" + std::to_string(row) + "]", double(values(row, column)));
    }
  }
}

inline bool is_rigid(const Pose& pose) noexcept {
  const Eigen::Matrix3d rotation = pose.linear();
  const double skew = (rotation.transpose() * rotation - Eigen::Matrix3d::Identity()).norm();
  return skew < 1e-6 && rotation.determinant() > 0 && pose.translation().allFinite();
}

SPRAYKIN_COLD inline void require_rigid(const std::string& name, const Pose& pose) {
  require_finite(name, pose.affine());
  if (!is_rigid(pose)) reject(name + " scales, shears or mirrors, but must be a rigid transform");
}

template <class Scalar, int N>
SPRAYKIN_COLD void require_limits(const JointLimits<Scalar, N>& limits) {
  const int count = limits.size();
  require(count > 0, "the joint count", count, "at least 1");
  if (limits.upper.size() != count || limits.velocity.size() != count ||
      limits.acceleration.size() != count) {
    reject("the lower, upper, velocity and acceleration limits differ in length");
  }
  for (int i = 0; i < count; ++i) {
    const std::string joint = " limit of joint " + std::to_string(i + 1);
    const auto lower = double(limits.lower[i]);
    const auto upper = double(limits.upper[i]);
    require(lower < unlimited, "the lower" + joint, lower, "a number or -unlimited");
    require(upper >= lower && upper > -unlimited, "the upper" + joint, upper,
            "at least the lower one, " + to_text(lower));
    require(limits.velocity[i] > 0, "the velocity" + joint, double(limits.velocity[i]), "above 0");
    require(limits.acceleration[i] > 0, "the acceleration" + joint, double(limits.acceleration[i]),
            "above 0");
  }
}

template <class Derived>
void require_posture(const std::string& name, const Eigen::DenseBase<Derived>& posture, int count) {
  require(posture.size() == count, "the length of " + name, double(posture.size()),
          "the joint count, " + std::to_string(count));
  require_finite(name, posture);
}

}  // namespace spraykin::detail
