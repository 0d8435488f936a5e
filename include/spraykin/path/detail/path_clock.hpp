#pragma once
/// How a path's parameter follows from time.

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "spraykin/detail/members.hpp"
#include "spraykin/detail/triple.hpp"
#include "spraykin/path/path_point.hpp"
#include "spraykin/path/timing.hpp"
#include "spraykin/surface/surface_point.hpp"

namespace spraykin::detail {

/// The path, continued straight past both ends with the gun off.
template <class Path>
PathPoint extended_at(const Path& path, double s) noexcept {
  const double inside = std::clamp(s, 0.0, path.length());
  PathPoint point = path.at(inside);
  if (inside != s) {
    run_on(point, s - inside);
    point.gun = false;
  }
  return point;
}

/// Where the spot is to be, and how fast it is to move on.
class PathClock {
 public:
  template <class Surface, class Path>
  PathClock(const Surface& surface, const Path& path, const Timing& timing)
      : timing_(timing), timed_(has<TimedMember, Path>), throttle_(timing.ramp ? 0 : 1) {
    static_assert(check_surface<Surface>() && check_path<Path>());
    require_timing(timing);
    require(path.length() > 0, "the path's length", path.length(), "above 0");
    here_ = path.at(0);
    require_finite("the path's first position", here_.position);
    require_finite("the path's first tangent", here_.tangent);
    if (!timed_) {
      require_positive("the length of the path's first tangent", norm(Pair(here_.tangent)));
    }
    const Tangents tangents = surface.at(here_.position).tangents;
    require_finite("the surface's slope at the path's start", tangents);
    if (!timing.ramp) return;
    // A tenth more than the ramp needs, as the surface's slope may differ along it.
    s_ = -full_rate(here_, tangents) * (0.55 * ramp_time(tangents) + 2 * timing.period);
    here_ = extended_at(path, s_);
  }

  [[nodiscard]] double parameter() const noexcept { return s_; }
  [[nodiscard]] const PathPoint& here() const noexcept { return here_; }
  /// Whether the last step lay on a stretch to spray, and was asked for at full speed.
  [[nodiscard]] bool gun() const noexcept { return gun_; }
  [[nodiscard]] double throttle() const noexcept { return throttle_; }
  [[nodiscard]] bool ending() const noexcept { return ending_; }
  [[nodiscard]] bool finished() const noexcept { return ending_ && throttle_ == 0; }

  /// ds/dt at full speed, where the surface has these tangents.
  [[nodiscard]] SPRAYKIN_INLINE double full_rate(const PathPoint& point,
                                                 const Tangents& tangents) const noexcept {
    if (timed_) return 1;
    const Pair tangent = point.tangent;
    const double squared = timing_.speed_measure == SpeedMeasure::along_surface
                               ? squared_norm(lifted(tangents, tangent))
                               : squared_norm(tangent);
    return timing_.speed * point.pace / std::sqrt(squared);
  }

  /// Plans one step with the rate that holds here, and returns the spot's velocity. `share` scales
  /// the speed. A ramp down lasts at least `braking_time` more.
  SPRAYKIN_INLINE Pair plan(const Tangents& tangents, double period, double share,
                            double braking_time) noexcept {
    next_throttle_ = throttle_;
    if (ending_) {
      const double left = std::max(throttle_ * ramp_time(tangents), braking_time);
      next_throttle_ = left > period ? throttle_ * (1 - period / left) : 0;
    } else if (throttle_ < 1 && share > 0) {
      next_throttle_ = std::min(1.0, throttle_ + period / ramp_time(tangents));
    }
    full_time_ = share * period * (throttle_ + next_throttle_) / 2;
    const double rate = full_rate(here_, tangents);
    stride_ = rate * full_time_;
    looked_ = false;
    return Pair(here_.tangent) * (rate * share * (throttle_ + next_throttle_) / 2);
  }

  /// Refines that plan by the midpoint rule, and returns the spot's move over the step. If the path
  /// has changed since the last step, the move includes the change.
  template <class Path>
  Pair refine(const Tangents& tangents, const Path& path) noexcept {
    rebuild(next_, [&] { return extended_at(path, s_ + stride_); });
    if (!timed_) {
      // The tangents go on changing as they did over the last step.
      const double ahead = moved_ > 0 ? std::min(stride_ / (2 * moved_), 2.0) : 0;
      Tangents middle;
      for (int i = 0; i < 6; ++i) {
        const double now = tangents.coeff(i);
        middle.coeffRef(i) = now + ahead * (now - std::exchange(last_tangents_[i], now));
      }
      const double stride = full_time_ * (full_rate(here_, middle) + full_rate(next_, middle)) / 2;
      const double change = stride - std::exchange(stride_, stride);
      if (std::abs(change) < 1e-6) {
        run_on(next_, change);
      } else {
        next_ = extended_at(path, s_ + stride_);
      }
    }
    looked_ = true;
    return Pair(next_.position) - here_.position;
  }

  /// Takes the share `progress` of the planned step.
  template <class Path>
  void advance(const Path& path, double progress) noexcept {
    const bool began_on = here_.gun && throttle_ == 1 && !ending_;
    moved_ = progress * stride_;
    s_ += moved_;
    if (looked_ && progress == 1) {
      here_ = next_;
    } else {
      rebuild(here_, [&] { return extended_at(path, s_); });
    }
    throttle_ = ending_ ? next_throttle_ : throttle_ + progress * (next_throttle_ - throttle_);
    if (throttle_ > 1 - 1e-12) throttle_ = 1;
    // The slack keeps the rounding of many small steps from adding one more.
    const bool arrived = s_ >= path.length() - 1e-6 * stride_;
    gun_ = began_on && (here_.gun || (arrived && path.at(path.length()).gun));
    if (!arrived || ending_) return;
    ending_ = true;
    if (!timing_.ramp) throttle_ = 0;
  }

  /// Stands still; the next step with a share above 0 starts a new ramp.
  void pause() noexcept { throttle_ = 0; }

  /// Ramps down for good, from `share` times the present speed.
  void stop(double share) noexcept {
    if (!ending_) throttle_ *= share;
    ending_ = true;
  }

 private:
  [[nodiscard]] double ramp_time(const Tangents& tangents) const noexcept {
    return norm(lifted(tangents, here_.tangent)) * full_rate(here_, tangents) /
           timing_.path_acceleration;
  }

  Timing timing_;
  bool timed_;
  double throttle_;  // The share of full speed that the ramps allow.
  double next_throttle_ = 0;
  double s_ = 0;
  double stride_ = 0;
  double moved_ = 0;
  std::array<double, 6> last_tangents_{};
  double full_time_ = 0;  // How long the planned step would take at full speed.
  PathPoint here_{{0, 0}, {0, 0}};
  PathPoint next_ = here_;
  bool looked_ = false;
  bool ending_ = false;
  bool gun_ = false;
};

}  // namespace spraykin::detail
