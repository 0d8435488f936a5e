#pragma once
/// Tells a robot file in millimetres or degrees from one in metres and radians.
///
/// Files also hold large round numbers that stand for "no limit". So it takes most of the joints to
/// refuse a file, and a single odd joint gets a note.

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/io/detail/words.hpp"
#include "spraykin/robot/joint.hpp"

namespace spraykin::detail {

inline void require_metres(const std::vector<Joint>& joints, const Pose& tool,
                           const std::string& file) {
  // The first origin only says where the arm stands, which in a factory may be far off.
  double length = norm(Frame::of(tool).origin);
  for (std::size_t i = 1; i < joints.size(); ++i)
    length += norm(Frame::of(joints[i].origin).origin);
  if (length > 40) {
    reject(file + ": its links add up to " + to_text(length, 4) + " m, so it seems to be in " +
           (length > 250 ? "millimetres" : "millimetres, centimetres or inches") +
           "; a URDF is in metres, so convert each length");
  }
  for (const Joint& joint : joints) {
    const double travel = joint.upper - joint.lower;
    const bool stand_in = joint.lower == -joint.upper && (joint.upper >= 1e4 || joint.upper == 999);
    if (joint.type == JointType::revolute || travel <= 200 || travel >= 1e5 || stand_in) continue;
    reject(file + ": joint " + joint.name + " slides over " + to_text(travel) +
           " m, so its limits seem to be in millimetres; give them in metres");
  }
}

/// A value over `most` is too large for radians. It is `telling` if it is no stand-in either.
template <class Value, class Telling>
void require_radians_in(const std::vector<Joint>& joints, const std::string& what, double most,
                        const Value& value_of, const Telling& telling, const std::string& file,
                        std::vector<std::string>& notes) {
  std::vector<std::string> odd;
  std::size_t given = 0;
  std::size_t told = 0;
  double example = 0;
  for (const Joint& joint : joints) {
    const double value = value_of(joint);
    if (joint.type != JointType::revolute || !(value > 0 && value <= 1500)) continue;
    ++given;
    if (value <= most) continue;
    if (odd.empty()) example = value;
    odd.push_back(joint.name);
    if (telling(value)) ++told;
  }
  if (2 * told > given) {
    reject(file + ": the " + what + " limits of " + comma_list(odd) +
           " seem to be in degrees, as the first is " + to_text(example) +
           "; they must be in radians, so multiply them by 0.0174533");
  }
  if (odd.empty()) return;
  notes.push_back(what + " limit over " + to_text(most) +
                  " taken as radians, though it may be degrees or a stand-in: " + comma_list(odd));
}

inline void require_radians(const std::vector<Joint>& joints, const std::string& file,
                            std::vector<std::string>& notes) {
  require_radians_in(
      joints, "position", 20,
      [](const Joint& joint) { return std::max(std::abs(joint.lower), std::abs(joint.upper)); },
      [](double value) { return value < 999; }, file, notes);
  require_radians_in(
      joints, "velocity", 30, [](const Joint& joint) { return joint.velocity; },
      [](double value) { return value != 50 && value != 100 && value < 999; }, file, notes);
}

}  // namespace spraykin::detail
