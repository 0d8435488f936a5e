#pragma once
/// A path with a planned speed and gun. A path's turns change with its timing and its strokes do
/// not, so the plan is laid out along the strokes alone.

#include <algorithm>
#include <cmath>
#include <vector>

#include "spraykin/path/any_path.hpp"
#include "spraykin/path/detail/pace_profile.hpp"

namespace spraykin::detail {

/// The stretches of a path on which its gun is on, and the parameter summed over them.
class Strokes {
 public:
  struct Stroke {
    double from, to;
    double before;  ///< The sum over the earlier ones.
  };

  /// A stretch that is shorter than `step` may be overlooked.
  Strokes(const AnyPath& path, double step) {
    const int count = int(std::min(path.length() / step, 1e7)) + 1;
    bool on = path.at(0).gun;
    double from = 0;
    for (int i = 1; i <= count; ++i) {
      double high = path.length() * i / count;
      if (path.at(high).gun == on) continue;
      double low = path.length() * (i - 1) / count;
      while (high - low > 1e-7)
        (path.at((low + high) / 2).gun == on ? low : high) = (low + high) / 2;
      if (on) add(from, high);
      from = high;
      on = !on;
    }
    if (on) add(from, path.length());
  }

  [[nodiscard]] const std::vector<Stroke>& list() const noexcept { return list_; }

  /// The path's parameter at which the sum is `along`.
  [[nodiscard]] double parameter(double along) const noexcept {
    const auto next =
        std::partition_point(list_.begin() + 1, list_.end(),
                             [&](const Stroke& stroke) { return stroke.before <= along; });
    return (next - 1)->from + along - (next - 1)->before;
  }

 private:
  void add(double from, double to) {
    list_.push_back(
        {from, to, list_.empty() ? 0 : list_.back().before + list_.back().to - list_.back().from});
  }

  std::vector<Stroke> list_;
};

/// One short piece of a stroke.
struct Dwell {
  double along;   ///< Of its middle, in the sum of `Strokes`.
  double length;  ///< In the parameter.
  double share;   ///< Of the time that it takes at the spray speed; 0 with the gun off.
};

class DwellPath {
 public:
  /// `rise` is the most that the square of the pace may change in a metre. With the gun off, the
  /// pace heads for `idle_pace`.
  DwellPath(AnyPath path, const std::vector<Dwell>& dwells, double step, double rise,
            double idle_pace)
      : path_(std::move(path)) {
    const Strokes strokes(path_, step);
    std::vector<double> places, squares;
    const auto add = [&](double place, double square) {
      places.push_back(place);
      squares.push_back(square);
    };
    for (const Dwell& dwell : dwells) {
      const double s = strokes.parameter(dwell.along);
      if (dwell.share > 0) {
        const double last = places.empty() ? s : places.back();
        const bool idles = s - last > 3 * dwell.length;
        if (idles) add(last + dwell.length / 2, squares.back());
        for (int i = 1; i < 8 && idles; ++i) {
          add(last + dwell.length / 2 + (s - last - dwell.length) * i / 8, idle_pace * idle_pace);
        }
        if (idles) add(s - dwell.length / 2, 1 / (dwell.share * dwell.share));
        add(s, 1 / (dwell.share * dwell.share));
        continue;
      }
      // Past the end of a stroke too, so that no sliver is left there.
      const double from = s - dwell.length / 2 - 1e-5;
      if (closed_.empty() || from > closed_.back()) closed_.insert(closed_.end(), {from, from});
      closed_.back() = s + dwell.length / 2 + 1e-5;
    }
    const auto limit = [&](std::size_t to, std::size_t from) {
      squares[to] =
          std::min(squares[to], squares[from] + rise * std::abs(places[to] - places[from]));
    };
    for (std::size_t i = 1; i < places.size(); ++i) limit(i, i - 1);
    for (std::size_t i = places.size(); i-- > 1;) limit(i - 1, i);
    for (std::size_t i = 0; i < places.size(); ++i) paces_.add(places[i], squares[i]);
  }

  [[nodiscard]] double length() const noexcept { return path_.length(); }

  [[nodiscard]] PathPoint at(double s) const noexcept {
    PathPoint point = path_.at(s);
    point.pace *= paces_.at(s);
    point.gun = point.gun &&
                (std::upper_bound(closed_.begin(), closed_.end(), s) - closed_.begin()) % 2 == 0;
    return point;
  }

 private:
  AnyPath path_;
  PaceTable paces_;
  std::vector<double>
      closed_;  // The start and the end of each stretch on which the plan shuts the gun.
};

}  // namespace spraykin::detail
