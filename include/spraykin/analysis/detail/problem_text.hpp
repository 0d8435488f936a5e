#pragma once
/// A problem in words: what, where, and what would help.

#include <string>
#include <vector>

#include "spraykin/analysis/verdict.hpp"
#include "spraykin/control/command.hpp"
#include "spraykin/robot/joint.hpp"
#include "spraykin/spray/settings.hpp"

namespace spraykin::detail {

struct JointLabel {
  std::string name;  ///< "joint 3 (elbow)"
  std::string unit;
};

template <class T>
using JointsMember = decltype(std::declval<const T&>().joints().front().mimic);

template <class Robot>
std::vector<JointLabel> joint_labels(const Robot& robot) {
  std::vector<JointLabel> labels;
  const auto add = [&](const std::string& name, bool slides) {
    labels.push_back(
        {"joint " + std::to_string(labels.size() + 1) + (name.empty() ? "" : " (" + name + ")"),
         slides ? "m" : "rad"});
  };
  if constexpr (has<JointsMember, Robot>) {
    for (const Joint& joint : robot.joints()) {
      if (!joint.mimic) add(joint.name, joint.type == JointType::prismatic);
    }
  }
  while (int(labels.size()) < robot.limits().size()) add("", false);
  return labels;
}

/// Rounded down, so that the speed as written works too.
inline std::string speed_text(double speed) {
  const double unit = std::pow(10, std::floor(std::log10(speed)) - 2);
  return to_text(std::floor(speed / unit) * unit, 3) + " m/s";
}

inline std::string what_is_wrong(const Problem& problem, const JointLabel& joint) {
  const auto both = [&](double scale, const std::string& unit, const std::string& between) {
    return to_text(scale * problem.value, 4) + unit + between + to_text(scale * problem.limit, 4) +
           unit;
  };
  const std::string against = ", against a limit of ";
  switch (problem.kind) {
    case Problem::Kind::joint_position:
      return joint.name + " goes to " + both(1, " " + joint.unit, against);
    case Problem::Kind::joint_velocity:
      return joint.name + " moves at " + both(1, " " + joint.unit + "/s", against);
    case Problem::Kind::joint_acceleration:
      return joint.name + " accelerates at " + both(1, " " + joint.unit + "/s²", against);
    case Problem::Kind::joint_jerk:
      return joint.name + " has a jerk of " + both(1, " " + joint.unit + "/s³", against);
    case Problem::Kind::tilt:
      return "the gun tilts " + both(degrees(1), "°", against);
    case Problem::Kind::roll:
      return "the fan turns from across the path by " + both(degrees(1), "°", against);
    case Problem::Kind::standoff:
      return "the standoff is " + both(1e3, " mm", " in place of ");
    case Problem::Kind::off_path:
      return problem.value < unlimited ? "the spot leaves its path by " + both(1e3, " mm", against)
                                       : "the gun misses the surface";
    case Problem::Kind::spot_speed:
      return "the spot moves at " + both(1, " m/s", " in place of ");
    case Problem::Kind::gap:
      return "the gun is off where it should spray";
    case Problem::Kind::unfinished:
      return "the arm gets no further than " + to_text(std::floor(100 * problem.value)) +
             "% of the path";
    case Problem::Kind::collision:
      return "the arm's skeleton touches the part";
    default:
      return "";  // Whoever finds one of the others words it.
  }
}

inline std::string what_would_help(Problem::Kind kind, Cause cause) {
  using Kind = Problem::Kind;
  if (kind == Kind::collision) {
    return "Move the part away from the arm, or start in another posture.";
  }
  if (kind == Kind::joint_position || cause == Cause::joint_position) {
    return "Move or turn the part, or start in another posture.";
  }
  if (kind == Kind::joint_velocity || kind == Kind::joint_acceleration ||
      kind == Kind::joint_jerk || cause == Cause::joint_jerk || cause == Cause::joint_velocity ||
      cause == Cause::joint_acceleration) {
    return "Spray more slowly, or move the part so that this joint has less to do.";
  }
  if (cause == Cause::singularity) return "Move the part towards the middle of the arm's reach.";
  if (kind == Kind::roll || cause == Cause::roll) return "Allow more roll, or spray more slowly.";
  return "Move the part towards the middle of the arm's reach, allow more tilt, or spray more "
         "slowly.";
}

/// Fills in `text` and `advice`. `report` is the controller's last complaint before the problem.
inline void describe(Problem& problem, const StepReport& report,
                     const std::vector<JointLabel>& joints) {
  const bool own_cause =
      problem.kind <= Problem::Kind::joint_acceleration || problem.kind >= Problem::Kind::collision;
  const Cause cause = own_cause ? Cause::none : report.cause;
  const bool by_joint = cause >= Cause::joint_position && cause <= Cause::joint_acceleration &&
                        report.index >= 0 && report.index < int(joints.size());
  if (by_joint) problem.joint = report.index;
  const JointLabel joint = problem.joint >= 0 ? joints[std::size_t(problem.joint)] : JointLabel{};

  problem.text = "At " + point_text(problem.coordinates) + " on the part, after " +
                 to_text(std::round(problem.time * 100) / 100) + " s, " +
                 what_is_wrong(problem, joint);
  if (by_joint) {
    constexpr std::array<const char*, 3> limits{"position", "velocity", "acceleration"};
    problem.text += ", because " + joint.name + " is at its " +
                    limits[std::size_t(cause) - std::size_t(Cause::joint_position)] + " limit";
  } else if (cause != Cause::none) {
    problem.text += std::string(", because of ") + to_string(cause);
  }
  problem.text += ".";
  problem.advice = what_would_help(problem.kind, cause);
}

}  // namespace spraykin::detail
