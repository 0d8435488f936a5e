#pragma once
/// What a trajectory touches, or comes too near, as problems for its verdict.

#include <algorithm>
#include <string>
#include <vector>

#include "spraykin/analysis/verdict.hpp"
#include "spraykin/cell/watch.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

struct Collisions {
  /// One for each of the first few pairs that lose their clearance, the earliest first.
  std::vector<Problem> problems;
  /// Of the arm and the gun from the part, the floor and the obstacles, m; see `ClearanceWatch`.
  double min_clearance = unlimited;
  NamePair nearest{};  ///< The two bodies that have it.
};

namespace detail {

inline void describe_collision(Problem& problem, bool self) {
  const auto& [first, second] = problem.bodies;
  const auto name = [](const std::string& body) {
    return body == "gun" || body == "part" || body == "floor" ? "the " + body : '"' + body + '"';
  };
  const bool touches = problem.value < CollisionWatch::margin;
  problem.text =
      "After " + to_text(std::round(problem.time * 100) / 100) + " s, at " +
      point_text(problem.spot) + " m from the base, " + name(first) +
      (touches ? " touches " + name(second)
               : " comes within " + to_text(1e3 * problem.value, 3) + " mm of " + name(second) +
                     ", against a clearance of " + to_text(1e3 * problem.limit, 3) + " mm") +
      ".";
  problem.advice =
      self ? "Move the part further from the arm, change the tool, or start in another posture."
      : second == "part" ? "Move or turn the part, raise the standoff, or start in another posture."
                         : "Move the part or what is in the way, or start in another posture.";
}

}  // namespace detail

/// Checks each row, and the straight move in joint space from each to the next. Nothing is said of
/// the links in `cell.missing()`.
SPRAYKIN_COLD inline Collisions find_collisions(const Cell& cell, const Trajectory& trajectory) {
  constexpr std::size_t most_pairs = 4;
  Collisions found;
  CollisionWatch watch(cell);
  ClearanceWatch clearance(cell);
  std::vector<bool> self;
  std::size_t met = 0;
  // A row in contact is slow to check. Once the trajectory has failed, a few hundred show how
  // badly.
  for (std::size_t k = 0, stride = 1; k < trajectory.size(); k += stride) {
    if (stride > 1) watch.restart();
    const auto encounter = watch.add(trajectory[k].position);
    if (!encounter) continue;
    if (++met == 100) stride = trajectory.size() / 200 + 1;
    const NamePair names{std::string(encounter->first), std::string(encounter->second)};
    const auto same = std::find_if(found.problems.begin(), found.problems.end(),
                                   [&](const Problem& problem) { return problem.bodies == names; });
    if (same != found.problems.end()) {
      same->value = std::min(same->value, encounter->distance);
    } else if (found.problems.size() < most_pairs) {
      const double before = trajectory[k == 0 || stride > 1 ? k : k - 1].time;
      Problem& problem = found.problems.emplace_back();
      problem.kind = Problem::Kind::collision;
      problem.time = before + encounter->share * (trajectory[k].time - before);
      problem.spot = encounter->on_first;
      problem.value = encounter->distance;
      problem.limit = encounter->self ? cell.model()->self_clearance : cell.model()->clearance;
      problem.bodies = names;
      self.push_back(encounter->self);
    }
  }
  for (const Sample& sample : trajectory) clearance.add(sample.position);
  found.min_clearance = clearance.least().distance;
  found.nearest = {std::string(clearance.least().first), std::string(clearance.least().second)};
  for (std::size_t i = 0; i < found.problems.size(); ++i) {
    Problem& problem = found.problems[i];
    if (problem.bodies == found.nearest) {
      problem.value = std::min(problem.value, found.min_clearance);
    }
    detail::describe_collision(problem, self[i]);
  }
  return found;
}

}  // namespace spraykin
