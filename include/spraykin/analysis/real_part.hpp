#pragma once
/// The gun follows a smooth surface. This judges it against the part's own triangles.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "spraykin/analysis/detail/fan_core.hpp"
#include "spraykin/analysis/detail/nozzle_track.hpp"
#include "spraykin/analysis/detail/part_problem.hpp"

namespace spraykin {

struct RealPartSettings {
  Gun gun{};
  double standoff = 0.3;          ///< m
  double max_tilt = radians(20);  ///< rad
  /// The `frame()` of the part's `FittedSurface`. Given this, problems are placed in its
  /// coordinates, and paint that lands on walls, of over 70° from its z, counts as overspray.
  std::optional<Pose> view{};
};

/// Tilt and standoff are those of the plane that best fits the part under the core of the fan,
/// which is half as wide and deep as the fan. Shares are of the spraying on the part: the time with
/// the gun on, weighted by how much of the core meets the part. Peaks are over the moments at which
/// half of it does, or as much as ever does.
struct RealPartReport {
  double seconds_spraying = 0;
  double seconds_on_part = 0;      ///< Those in which any of the core meets the part.
  double mean_tilt = 0;            ///< rad
  double max_tilt = 0;             ///< rad
  double share_over_tilt = 0;      ///< More than 1° past the limit.
  double share_far_over_tilt = 0;  ///< More than 5° past it.
  double max_standoff_error = 0;   ///< m
  double share_off_standoff = 0;   ///< By more than 10%.
  /// From the nozzle to the part, with the gun on or off, m. Nothing if it stays half a standoff
  /// away.
  std::optional<double> nearest{};
  std::vector<Problem> problems{};  ///< The earliest first.
};

namespace detail {

/// A short stretch of spraying, as seen from its middle.
struct Dab {
  CoreHit hit;
  double time, seconds;
  Triple3d aim;  ///< One standoff along the axis.

  [[nodiscard]] double weight() const noexcept { return seconds * hit.share; }
};

inline FanCore core_of(const MeshIndex& part, const RealPartSettings& settings) {
  return {part, settings.gun, settings.standoff,
          settings.view ? std::optional(Frame::of(*settings.view).z) : std::nullopt};
}

/// How long a dab is, m.
inline double dab_length(const Gun& gun) noexcept {
  return std::min(gun.fan_width, 2 * gun.fan_depth.value_or(gun.fan_width)) / 12;
}

/// Their number does not grow with the control rate.
template <class Robot>
std::vector<Dab> dabs_of(const Robot& robot, const Trajectory& trajectory, const MeshIndex& part,
                         const RealPartSettings& settings) {
  const FanCore core = core_of(part, settings);
  const double stride = dab_length(settings.gun);
  std::vector<Dab> dabs;
  NozzlePose last{};
  NozzlePose middle{};
  double seconds = 0;
  double travelled = 0;
  const auto flush = [&] {
    if (seconds == 0) return;
    dabs.push_back({core(middle.frame, dabs.size()), middle.time, seconds,
                    middle.frame.global({0, 0, settings.standoff})});
    seconds = travelled = 0;
  };
  follow_nozzle(robot, trajectory, [&](const NozzlePose& pose) {
    if (pose.gun) {
      if (travelled <= stride / 2) middle = pose;
      seconds += pose.time - last.time;
      const Triple3d moved = pose.frame.origin - last.frame.origin;
      travelled +=
          std::max(norm(moved), norm(moved + settings.standoff * (pose.frame.z - last.frame.z)));
    }
    if (!pose.gun || travelled >= stride) flush();
    last = pose;
  });
  flush();
  return dabs;
}

inline RealPartReport report_of(const std::vector<Dab>& dabs, const RealPartSettings& settings) {
  constexpr double most_share = 0.05;
  RealPartReport report;
  double weight = 0;
  double full = 0;
  for (const Dab& dab : dabs) {
    report.seconds_spraying += dab.seconds;
    if (dab.hit.share > 0) report.seconds_on_part += dab.seconds;
    weight += dab.weight();
    full = std::min(std::max(full, dab.hit.share), 0.5);
  }
  if (report.seconds_on_part < most_share * report.seconds_spraying) {
    const Dab& first =
        *std::find_if(dabs.begin(), dabs.end(), [](const Dab& dab) { return dab.hit.share == 0; });
    const double missing = 1 - report.seconds_on_part / report.seconds_spraying;
    report.problems.push_back(part_problem(
        Problem::Kind::off_part, {first.time, first.aim, settings.view}, missing, 1 - most_share,
        "the gun sprays past the part, as in " + percent_text(missing) + " of the spraying",
        "Move the path onto the part, and check the part's position and unit."));
  }
  if (weight == 0) return report;

  const auto error = [&](const Dab& dab) { return std::abs(dab.hit.standoff - settings.standoff); };
  const Dab* steepest = nullptr;
  const Dab* furthest = nullptr;
  // A moment that breaks a rule comes before one that does not, and then a full core.
  const auto rank = [&](const Dab& dab, double value, double limit) {
    return std::tuple(value > limit, dab.hit.share >= full, value);
  };
  const double far_tilt = settings.max_tilt + radians(5);
  const double far_error = 0.1 * settings.standoff;
  for (const Dab& dab : dabs) {
    if (dab.hit.share == 0) continue;
    report.mean_tilt += dab.weight() / weight * dab.hit.tilt;
    if (dab.hit.tilt > settings.max_tilt + radians(1))
      report.share_over_tilt += dab.weight() / weight;
    if (dab.hit.tilt > far_tilt) report.share_far_over_tilt += dab.weight() / weight;
    if (error(dab) > far_error) report.share_off_standoff += dab.weight() / weight;
    if (steepest == nullptr ||
        rank(dab, dab.hit.tilt, far_tilt) > rank(*steepest, steepest->hit.tilt, far_tilt)) {
      steepest = &dab;
    }
    if (furthest == nullptr ||
        rank(dab, error(dab), far_error) > rank(*furthest, error(*furthest), far_error)) {
      furthest = &dab;
    }
    if (dab.hit.share < full) continue;
    report.max_tilt = std::max(report.max_tilt, dab.hit.tilt);
    report.max_standoff_error = std::max(report.max_standoff_error, error(dab));
  }

  const std::string advice =
      "The part has more shape than the gun can follow from this side: spray its faces one at a "
      "time, or use a narrower fan.";
  if (steepest != nullptr && report.share_far_over_tilt > most_share) {
    add_problem(report.problems,
                part_problem(
                    Problem::Kind::real_tilt, {steepest->time, steepest->hit.centre, settings.view},
                    steepest->hit.tilt, settings.max_tilt,
                    "the tilt against the real part is " + to_text(degrees(steepest->hit.tilt), 3) +
                        "°; " + percent_text(report.share_far_over_tilt) +
                        " of the spraying is more than 5° past the limit of " +
                        to_text(degrees(settings.max_tilt), 4) + "°, and 5% may be",
                    advice));
  }
  if (furthest != nullptr && report.share_off_standoff > most_share) {
    add_problem(
        report.problems,
        part_problem(
            Problem::Kind::real_standoff, {furthest->time, furthest->hit.centre, settings.view},
            furthest->hit.standoff, settings.standoff,
            "the standoff from the real part is " + mm_text(furthest->hit.standoff) + "; " +
                percent_text(report.share_off_standoff) + " of the spraying is more than 10% off " +
                mm_text(settings.standoff) + ", and 5% may be",
            advice));
  }
  return report;
}

/// Adds how near the nozzle comes.
template <class Robot>
void watch_nozzle(const Robot& robot, const Trajectory& trajectory, const MeshIndex& part,
                  const RealPartSettings& settings, RealPartReport& report) {
  NozzleWatch watch(part, settings.standoff / 2);
  follow_nozzle(robot, trajectory, [&](const NozzlePose& pose) { watch.add(pose); });
  if (watch.least() < settings.standoff / 2) report.nearest = watch.least();
  if (watch.least() >= settings.standoff / 4) return;
  add_problem(report.problems,
              part_problem(Problem::Kind::real_standoff,
                           {watch.nearest().time, watch.nearest().frame.origin, settings.view},
                           watch.least(), settings.standoff / 4,
                           "the nozzle comes within " + mm_text(watch.least()) +
                               " of the part, and must keep a quarter of the standoff, " +
                               mm_text(settings.standoff / 4),
                           "Use a longer standoff, or keep the path away from what stands out of "
                           "the part there."));
}

}  // namespace detail

/// Judges a trajectory from its times, joint positions and gun flags alone; between rows the joints
/// move evenly. `part` is in the robot's base frame. It is a problem if over 5% of the spraying on
/// the part is more than 5° past the tilt limit, or more than 10% off the standoff; if the nozzle
/// comes nearer than a quarter of the standoff; or if the core misses the part in over 95% of the
/// spraying.
template <class Robot>
RealPartReport judge_real_part(const Robot& robot, const Trajectory& trajectory,
                               const MeshIndex& part, const RealPartSettings& settings = {}) {
  detail::require_gun(settings.gun);
  detail::require_positive("standoff", settings.standoff);
  detail::require_not_negative("max_tilt", settings.max_tilt);
  if (settings.view) detail::require_rigid("view", *settings.view);
  detail::require_trajectory(trajectory, robot.limits().size());
  RealPartReport report =
      detail::report_of(detail::dabs_of(robot, trajectory, part, settings), settings);
  detail::watch_nozzle(robot, trajectory, part, settings, report);
  return report;
}

}  // namespace spraykin
