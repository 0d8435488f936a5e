#pragma once
/// A trajectory as the YAML form of a ROS 2 trajectory_msgs/JointTrajectory.

#include <algorithm>
#include <cstdint>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/io/detail/encoding.hpp"
#include "spraykin/io/detail/numbers.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {
namespace detail {

/// YAML 1.1 takes 0 for an integer and 1e-05 for text: a float needs its point.
inline void append_yaml_floats(std::string& text, const Vector<double, dynamic>& values) {
  text += '[';
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    if (i > 0) text += ", ";
    const std::size_t start = text.size();
    append_exact(text, values[i]);
    if (text.find('.', start) != std::string::npos) continue;
    text.insert(std::min(text.find('e', start), text.size()), ".0");
  }
  text += "]\n";
}

/// In quotes, or names such as "no" and "1" change type. All but printable ASCII is escaped.
inline void append_yaml_text(std::string& text, std::string_view name) {
  text += '"';
  while (!name.empty()) {
    const char32_t code = take_character(name);
    if (code >= ' ' && code <= '~') {
      if (code == '"' || code == '\\') text += '\\';
      text += char(code);
      continue;
    }
    text += code > 0xFFFF ? "\\U" : "\\u";
    for (int shift = code > 0xFFFF ? 28 : 12; shift >= 0; shift -= 4) {
      text += "0123456789ABCDEF"[code >> shift & 15];
    }
  }
  text += '"';
}

inline std::int64_t nanoseconds(double seconds) { return std::llround(seconds * 1e9); }

inline void require_sendable(const Trajectory& trajectory, const std::vector<std::string>& names) {
  if (names.empty()) reject("joint_names is empty, but must name each joint");
  for (auto name = names.begin(); name != names.end(); ++name) {
    if (name->empty() || !is_utf8(*name) || std::find(names.begin(), name, *name) != name) {
      reject("joint name " + excerpt(*name) + " must be UTF-8 text, unique and not empty");
    }
  }
  const auto count = Eigen::Index(names.size());
  std::int64_t before = -1;
  for (const Sample& sample : trajectory) {
    const auto fail = [&](const std::string& cause) {
      reject("the sample at " + to_text(sample.time) + " s must " + cause);
    };
    if (sample.position.size() != count || sample.velocity.size() != count) {
      fail("have a position and a velocity for each of " + std::to_string(count) + " joint names");
    }
    if (!sample.position.allFinite() || !sample.velocity.allFinite()) fail("be finite");
    // The message counts seconds in an int32.
    if (!(sample.time >= 0 && sample.time < 2e9)) fail("have a time from 0 to 2e9 s");
    if (nanoseconds(sample.time) <= before) fail("come later than the one before it");
    before = nanoseconds(sample.time);
  }
}

}  // namespace detail

/// Writes `joint_names`, and `points` with `positions`, `velocities` and `time_from_start`.
/// Numbers read back exactly. Throws std::invalid_argument, having written nothing, if a value is
/// not finite, a length differs from that of `joint_names`, or time does not advance.
inline void write_ros_trajectory(std::ostream& out, const Trajectory& trajectory,
                                 const std::vector<std::string>& joint_names) {
  detail::require_sendable(trajectory, joint_names);
  std::string text = "joint_names:\n";
  for (const std::string& name : joint_names) {
    detail::append_yaml_text(text += "  - ", name);
    text += '\n';
  }
  text += trajectory.empty() ? "points: []\n" : "points:\n";
  out.write(text.data(), std::streamsize(text.size()));
  for (const Sample& sample : trajectory) {
    constexpr std::int64_t second = 1'000'000'000;
    const std::int64_t time = detail::nanoseconds(sample.time);
    detail::append_yaml_floats(text = "  - positions: ", sample.position);
    detail::append_yaml_floats(text += "    velocities: ", sample.velocity);
    text += "    time_from_start: {sec: " + std::to_string(time / second) +
            ", nanosec: " + std::to_string(time % second) + "}\n";
    out.write(text.data(), std::streamsize(text.size()));
  }
}

}  // namespace spraykin
