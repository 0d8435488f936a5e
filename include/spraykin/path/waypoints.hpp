#pragma once
/// A stroke through given points, with rounded corners.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/path/detail/detour.hpp"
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
///
/// A stretch with the gun off that has a corner at a switch, too little room to brake, or a
/// hairpin, is laid anew: the sprayed legs run straight on, and the hairpins widen into U-turns.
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

    const std::vector<Stop> stops = stops_of(waypoints, timing);
    join(stops, rounding);
    join(with_room(stops, timing), rounding);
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
            gun ? speeds_.at(inside) : top_ * pace_.at(inside)};
  }

 private:
  using Pair = detail::Pair;
  using Stop = detail::Stop;
  using PaceSamples = std::vector<detail::PaceProfile::Sample>;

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

  /// Of waypoints that coincide, the last counts.
  static std::vector<Stop> stops_of(const std::vector<Waypoint>& waypoints, const Timing& timing) {
    std::vector<Stop> stops;
    for (std::size_t i = 0; i < waypoints.size(); ++i) {
      if (!is_finite(Pair(waypoints[i].position))) {
        detail::require_finite("waypoint " + std::to_string(i + 1), waypoints[i].position);
      }
      if (const auto speed = waypoints[i].speed) {
        detail::require_positive("the speed of waypoint " + std::to_string(i + 1), *speed);
      }
      Pair position = waypoints[i].position;
      if (!stops.empty() && norm(position - stops.back().position) < 1e-9) {
        position = stops.back().position;
        stops.pop_back();
      }
      stops.push_back({position, waypoints[i].gun,
                       waypoints[i].speed.value_or(timing.speed) / timing.speed, i + 1});
    }
    if (stops.size() < 2) detail::reject("a path needs at least two different waypoints");
    return stops;
  }

  void join(const std::vector<Stop>& stops, double rounding) {
    origin_ = stops.front().position;
    knots_ = {0.0};
    legs_.clear();
    Pair integral{0, 0};
    double turned = 0;
    for (std::size_t i = 0; i + 1 < stops.size(); ++i) {
      const Pair position = stops[i].position - origin_;
      const Pair step = stops[i + 1].position - stops[i].position;
      const double distance = norm(step);
      const Pair direction = step / distance;
      if (i > 0) turned += norm(direction - legs_.back().start.direction);
      legs_.push_back(
          {{position, integral, direction, turned}, stops[i].gun, stops[i].number, stops[i].pace});
      knots_.push_back(knots_.back() + distance);
      integral += distance * (position + step / 2);
    }
    detail::require(length() >= 1e-6 && length() <= 1e4, "the length of the waypoint path",
                    length(), "from 1e-06 to 10000 m; waypoints are in metres");
    reach_ = std::min(rounding, length() / 2);
  }

  /// The first leg from `first` on with the gun on, or the number of legs.
  [[nodiscard]] std::size_t next_sprayed(std::size_t first) const noexcept {
    while (first < legs_.size() && !legs_[first].gun) ++first;
    return first;
  }

  /// The length of the tangent, and the curvature.
  [[nodiscard]] std::pair<double, double> bend_at(double s) const noexcept {
    const Polyline before = polyline(s - reach_);
    const Polyline after = polyline(s + reach_);
    const Pair tangent = (after.position - before.position) / (2 * reach_);
    const Pair rate = (after.direction - before.direction) / (2 * reach_);
    const double stretch = std::max(norm(tangent), 1e-9);
    return {stretch,
            std::abs(tangent.x * rate.y - tangent.y * rate.x) / (stretch * stretch * stretch)};
  }

  [[nodiscard]] PaceSamples samples_between(double from, double to) const {
    PaceSamples samples;
    double step = 0;
    for (double s = from;;) {
      const auto [stretch, curvature] = bend_at(s);
      samples.push_back({s, step * stretch, curvature});
      if (s >= to) return samples;
      // A sharp bend is as short as the tangent is, so the samples close up there.
      step = std::min(std::max(reach_ * stretch / 32, length() * 1e-6), to - s);
      s = std::min(s + step + 1e-12, to);
    }
  }

  /// Whether the gun-off legs from `first` to before `end` cannot be run as they are.
  [[nodiscard]] bool cramped(std::size_t first, std::size_t end, const Timing& timing) const {
    constexpr double corner_cosine = 0.966;  // Of 15°. Anything less is a facet of a curve.
    constexpr double hairpin = 0.35;         // The tangent in a corner of 139°.
    const bool after_spray = first > 0;
    const bool before_spray = end < legs_.size();
    for (std::size_t k = std::max<std::size_t>(first, 1); k <= end && k < legs_.size(); ++k) {
      const bool bends_spray = (after_spray && knots_[k] - knots_[first] < reach_) ||
                               (before_spray && knots_[end] - knots_[k] < reach_);
      if (bends_spray &&
          dot(legs_[k - 1].start.direction, legs_[k].start.direction) < corner_cosine) {
        return true;
      }
    }
    const PaceSamples samples = samples_between(knots_[first], knots_[end]);
    for (const auto& sample : samples) {
      if (bend_at(sample.s).first < hairpin) return true;
    }
    // A sprayed curve that goes on with the gun off is no reason to leave it.
    const auto too_fast = [&](const Leg& leg, double sprayed, double allowed) {
      const double speed = leg.pace * timing.speed;
      const double load = bend_at(sprayed).second * speed * speed / timing.path_acceleration;
      return speed * speed > 1.1 * allowed * allowed * std::max(load, 1.0);
    };
    const double top = timing.speed * std::max(after_spray ? legs_[first - 1].pace : 0,
                                               before_spray ? legs_[end].pace : 0);
    if (top == 0) return false;
    const std::vector<double> squares =
        detail::PaceProfile(top, timing.path_acceleration).fastest(samples);
    return (after_spray &&
            too_fast(legs_[first - 1], knots_[first] - reach_, top * std::sqrt(squares.front()))) ||
           (before_spray &&
            too_fast(legs_[end], knots_[end] + reach_, top * std::sqrt(squares.back())));
  }

  /// `stops` are those of the present legs.
  [[nodiscard]] std::vector<Stop> with_room(const std::vector<Stop>& stops,
                                            const Timing& timing) const {
    constexpr double narrowest = 0.01;  // m. The two sides of a U stay well apart.
    const double width = std::max(reach_, narrowest);
    const auto run = [&](const Leg& leg) {
      const double braking = std::pow(leg.pace * timing.speed, 2) / (2 * timing.path_acceleration);
      return std::optional(detail::Detour::Run{leg.start.direction, width + braking, leg.pace});
    };
    std::vector<Stop> result;
    for (std::size_t first = 0; first < legs_.size();) {
      const std::size_t end = legs_[first].gun ? first + 1 : next_sprayed(first);
      std::vector<Stop> stretch(stops.begin() + std::ptrdiff_t(first),
                                stops.begin() + std::ptrdiff_t(end + 1));
      if (!legs_[first].gun && cramped(first, end, timing)) {
        stretch =
            detail::Detour(width).lay(stretch, first > 0 ? run(legs_[first - 1]) : std::nullopt,
                                      end < legs_.size() ? run(legs_[end]) : std::nullopt);
      } else {
        stretch.pop_back();
      }
      result.insert(result.end(), stretch.begin(), stretch.end());
      first = end;
    }
    if (norm(stops.back().position - result.back().position) > 0) result.push_back(stops.back());
    return result;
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
      const std::size_t end = next_sprayed(first);
      PaceSamples samples = samples_between(knots_[first], knots_[end]);
      for (auto& sample : samples) sample.most = std::pow(speeds_.at(sample.s) / top_, 2);
      pace_.add(samples, first > 0 ? samples.front().most : 0,
                end < legs_.size() ? samples.back().most : 0);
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
