#pragma once
/// Words for the problems that lie in the part and the path, and not in the arm.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/analysis/verdict.hpp"
#include "spraykin/detail/pair.hpp"
#include "spraykin/detail/require.hpp"

namespace spraykin::detail {

inline std::string percent_text(double share) {
  return to_text(std::round(1000 * share) / 10) + "%";
}

inline std::string mm_text(double length) { return to_text(std::round(1e4 * length) / 10) + " mm"; }

/// "At (0.1, 0.2) on the part, after 3 s, "
inline std::string opening_text(const std::string& place, double time) {
  return "At " + place + ", after " + to_text(std::round(time * 100) / 100) + " s, ";
}

struct Moment {
  double time;
  Triple3d point;            ///< In the robot's base frame.
  std::optional<Pose> view;  ///< The frame whose x and y are the part's coordinates.
};

inline Problem part_problem(Problem::Kind kind, const Moment& moment, double value, double limit,
                            const std::string& what, const std::string& advice) {
  Problem problem{kind, moment.time, moment.point.vector(), {0, 0}, -1, value, limit, {}, advice};
  std::string place = point_text(problem.spot) + " m from the base";
  if (moment.view) {
    problem.coordinates = from_above(Frame::of(*moment.view).local(moment.point)).vector();
    place = point_text(problem.coordinates) + " on the part";
  }
  problem.text = opening_text(place, moment.time) + what + ".";
  return problem;
}

/// Keeps the earliest first.
inline void add_problem(std::vector<Problem>& problems, Problem problem) {
  const auto later = std::find_if(problems.begin(), problems.end(),
                                  [&](const Problem& other) { return other.time > problem.time; });
  problems.insert(later, std::move(problem));
}

}  // namespace spraykin::detail
