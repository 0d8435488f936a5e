#pragma once
/// A stroke through given points, with rounded corners.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/path/detail/pace_profile.hpp"
#include "spraykin/path/path_point.hpp"
#include "spraykin/path/timing.hpp"

namespace spraykin {

struct Waypoint {
  Eigen::Vector2d position;  ///< In the surface's coordinates, m.
  bool gun = true;           ///< From this waypoint to the next.
  /// Likewise, m/s; left out, the spray speed. Between two legs, the faster one does the slowing.
  std::optional<double> speed{};
};

/// The polyline p through the waypoints, averaged over a sliding window of its arc length:
///
///     P(s) = 1/2r ∫ p(s + u) du,  u from −r to r,    P′(s) = (p(s + r) − p(s − r)) / 2r
///
/// Straight legs stay as they are and a corner becomes a parabola. Detail shorter than the window,
/// such as a tiny leg or the facets of a sampled curve, is smoothed instead of followed. The path
/// starts and ends exactly on the first and last waypoints.
class Waypoints {
 public:
  static constexpr double default_rounding = 0.03;

  /// A corner's bend starts `rounding` before it, and ends as far after. Corners with the gun off
  /// slow down for `timing`: pass the `SpraySettings` that the path will run with.
  Waypoints(const std::vector<Waypoint>& waypoints, const Timing& timing,
            double rounding = default_rounding)
      : pace_(timing.speed, timing.path_acceleration) {
    detail::require(rounding >= 1e-4 && rounding < unlimited, "rounding", rounding,
                    "finite and at least 0.0001");
    detail::require_timing(timing);

    join(waypoints, timing);
    reach_ = std::min(rounding, length() / 2);
    refuse_reversals();
    plan_speeds(timing);
    plan_pace();
  }

  [[nodiscard]] double length() const noexcept { return knots_.back(); }

  [[nodiscard]] PathPoint at(double s) const noexcept {
    const double inside = std::clamp(s, 0.0, length());
    const Polyline before = polyline(inside - reach_);
    const Polyline after = polyline(inside + reach_);
    const Pair tangent = (after.position - before.position) / (2 * reach_);
    const Pair mean = (after.integral - before.integral) / (2 * reach_);
    const bool gun = legs_[detail::interval_of(knots_, inside)].gun;
    constexpr double least_bend = 0.1;  // rad/m; anything less is rounding in the input.
    const bool turn = after.turned - before.turned > least_bend * 2 * reach_;
    return {(origin_ + mean + (s - inside) * tangent).vector(), tangent.vector(), gun, turn,
            gun ? speeds_.at(inside) : std::min(speeds_.at(inside), top_ * pace_.at(inside))};
  }

 private:
  using Pair = detail::Pair;

  struct Polyline {
    Pair position;  ///< From `origin_`.
    Pair integral;  ///< Of `position`, from the start.
    Pair direction;
    double turned;  ///< The sum of the corners' angles so far.
  };
  struct Leg {
    Polyline start;
    bool gun;
    std::size_t number;  ///< Of its first waypoint, from 1.
    double pace;
  };

  void join(const std::vector<Waypoint>& waypoints, const Timing& timing) {
    Pair position{0, 0};
    Pair integral{0, 0};
    double turned = 0;
    for (std::size_t i = 0; i < waypoints.size(); ++i) {
      if (!is_finite(Pair(waypoints[i].position))) {
        detail::require_finite("waypoint " + std::to_string(i + 1), waypoints[i].position);
      }
      if (const auto speed = waypoints[i].speed) {
        detail::require_positive("the speed of waypoint " + std::to_string(i + 1), *speed);
      }
      if (i == 0) origin_ = waypoints[0].position;
      const Pair step = waypoints[i].position - origin_ - position;
      const double distance = norm(step);
      if (distance < 1e-9) continue;
      const Pair direction = step / distance;
      if (!legs_.empty()) turned += norm(direction - legs_.back().start.direction);
      legs_.push_back({{position, integral, direction, turned},
                       waypoints[i - 1].gun,
                       i,
                       waypoints[i - 1].speed.value_or(timing.speed) / timing.speed});
      knots_.push_back(knots_.back() + distance);
      integral += distance * (position + step / 2);
      position += step;
    }
    if (legs_.empty()) detail::reject("a path needs at least two different waypoints");
    detail::require(length() >= 1e-6 && length() <= 1e4, "the length of the waypoint path",
                    length(), "from 1e-06 to 10000 m; waypoints are in metres");
  }

  [[nodiscard]] Polyline on_leg(double s) const noexcept {
    const std::size_t i = detail::interval_of(knots_, s);
    const Polyline& start = legs_[i].start;
    const double along = s - knots_[i];
    return {start.position + along * start.direction,
            start.integral + along * (start.position + along / 2 * start.direction),
            start.direction, start.turned};
  }

  /// Past an end the polyline is mirrored through that end, which so stays in place.
  [[nodiscard]] Polyline polyline(double s) const noexcept {
    const double end = std::clamp(s, 0.0, length());
    if (s == end) return on_leg(s);
    const Polyline pivot = on_leg(end);
    const Polyline mirror = on_leg(2 * end - s);
    return {2 * pivot.position - mirror.position, mirror.integral + 2 * (s - end) * pivot.position,
            mirror.direction, 2 * pivot.turned - mirror.turned};
  }

  /// The tangent is linear between the places where an end of the window passes a waypoint.
  void refuse_reversals() const {
    std::vector<double> breaks;
    for (const double knot : knots_) {
      for (const double s :
           {knot - reach_, knot + reach_, reach_ - knot, 2 * length() - knot - reach_}) {
        if (s > 0 && s < length()) breaks.push_back(s);
      }
    }
    breaks.insert(breaks.end(), {0.0, length()});
    std::sort(breaks.begin(), breaks.end());
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      const Pair from = at(breaks[i - 1]).tangent;
      const Pair change = Pair(at(breaks[i]).tangent) - from;
      const double share =
          std::clamp(-dot(from, change) / (squared_norm(change) + 1e-300), 0.0, 1.0);
      if (norm(from + share * change) > 0.04) continue;  // A corner of about 175°.
      const double s = breaks[i - 1] + share * (breaks[i] - breaks[i - 1]);
      const std::size_t leg = detail::interval_of(knots_, s);
      const bool nearer_end = knots_[leg + 1] - s < s - knots_[leg];
      detail::reject("the path turns back on itself at waypoint " +
                     std::to_string(legs_[leg].number + (nearer_end ? 1 : 0)) +
                     "; add a waypoint to one side, so that it has room to turn");
    }
  }

  /// The fastest pace that is over no leg's own, at the path's acceleration.
  void plan_speeds(const Timing& timing) {
    const auto varies = [](const Leg& leg) { return leg.pace != 1; };
    if (std::none_of(legs_.begin(), legs_.end(), varies)) return;
    const std::size_t count = legs_.size();
    const double slope = 2 * timing.path_acceleration / (timing.speed * timing.speed);  // Of pace².
    const auto rise = [&](std::size_t leg) { return slope * (knots_[leg + 1] - knots_[leg]); };
    std::vector<double> squares(count + 1);
    for (std::size_t k = 0; k <= count; ++k) {
      squares[k] =
          std::pow(std::min(legs_[k > 0 ? k - 1 : 0].pace, legs_[std::min(k, count - 1)].pace), 2);
      if (k > 0) squares[k] = std::min(squares[k], squares[k - 1] + rise(k - 1));
    }
    for (std::size_t k = count; k-- > 0;)
      squares[k] = std::min(squares[k], squares[k + 1] + rise(k));
    top_ = 0;
    for (std::size_t k = 0; k < count; ++k) {
      const double peak =
          std::min(legs_[k].pace * legs_[k].pace, (squares[k] + squares[k + 1] + rise(k)) / 2);
      const double from =
          std::clamp(knots_[k] + (peak - squares[k]) / slope, knots_[k], knots_[k + 1]);
      speeds_.add(knots_[k], squares[k]);
      speeds_.add(from, peak);
      speeds_.add(std::clamp(knots_[k + 1] - (peak - squares[k + 1]) / slope, from, knots_[k + 1]),
                  peak);
      top_ = std::max(top_, std::sqrt(peak));
    }
    speeds_.add(length(), squares[count]);
    pace_ = detail::PaceProfile(top_ * timing.speed, timing.path_acceleration);
  }

  void plan_pace() {
    for (std::size_t first = 0; first < legs_.size(); ++first) {
      if (legs_[first].gun) continue;
      std::size_t end = first;
      while (end < legs_.size() && !legs_[end].gun) ++end;
      std::vector<detail::PaceProfile::Sample> samples;
      double step = 0;
      for (double s = knots_[first];;) {
        const Polyline before = polyline(s - reach_);
        const Polyline after = polyline(s + reach_);
        const Pair tangent = (after.position - before.position) / (2 * reach_);
        const Pair rate = (after.direction - before.direction) / (2 * reach_);
        const double stretch = norm(tangent);
        const double cross = tangent.x * rate.y - tangent.y * rate.x;
        samples.push_back({s, step * stretch, std::abs(cross) / (stretch * stretch * stretch)});
        if (s >= knots_[end]) break;
        // A sharp bend is as short as the tangent is, so the samples close up there.
        step = std::min(std::max(reach_ * stretch / 32, length() * 1e-6), knots_[end] - s);
        s = std::min(s + step + 1e-12, knots_[end]);
      }
      pace_.add(samples, first > 0, end < legs_.size());
      first = end;
    }
  }

  Pair origin_{0, 0};
  std::vector<double> knots_{0.0};
  std::vector<Leg> legs_;
  double reach_ = 0;
  detail::PaceTable speeds_;
  double top_ = 1;  // The highest of those, which `pace_` is a share of.
  detail::PaceProfile pace_;
};

}  // namespace spraykin
