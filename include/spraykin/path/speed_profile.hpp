#pragma once
/// A speed that varies along any path.

#include <utility>
#include <vector>

#include "spraykin/detail/members.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/path/detail/pace_profile.hpp"
#include "spraykin/path/path_point.hpp"

namespace spraykin {

struct PaceAt {
  double parameter;  ///< Of the path.
  double pace;       ///< The share of the spray speed there; it may be above 1.
};

/// `path`, with its own pace multiplied by a profile. Between two points of the profile the speed
/// changes at a constant acceleration, and beyond the first and the last it stays.
template <class Path>
class SpeedProfile {
  static_assert(detail::check_path<Path>());
  static_assert(!detail::has<detail::TimedMember, Path>, "a timed path sets its own speed");

 public:
  SpeedProfile(Path path, const std::vector<PaceAt>& profile) : path_(std::move(path)) {
    if (profile.empty()) detail::reject("the speed profile is empty");
    for (std::size_t i = 0; i < profile.size(); ++i) {
      const std::string of = " of point " + std::to_string(i + 1) + " of the speed profile";
      detail::require_finite("the parameter" + of, profile[i].parameter);
      detail::require(i == 0 || profile[i].parameter > profile[i - 1].parameter,
                      "the parameter" + of, profile[i].parameter, "above the one before it");
      detail::require_positive("the pace" + of, profile[i].pace);
      paces_.add(profile[i].parameter, profile[i].pace * profile[i].pace);
    }
  }

  [[nodiscard]] double length() const noexcept { return path_.length(); }

  [[nodiscard]] PathPoint at(double s) const noexcept {
    PathPoint point = path_.at(s);
    point.pace *= paces_.at(s);
    return point;
  }

 private:
  Path path_;
  detail::PaceTable paces_;
};

}  // namespace spraykin
