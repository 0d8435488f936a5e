#pragma once
/// The pace along a path.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace spraykin::detail {

/// Index of the interval of the sorted `knots` that holds `s`; the first or last one if none does.
inline std::size_t interval_of(const std::vector<double>& knots, double s) noexcept {
  return std::size_t(std::upper_bound(knots.begin() + 1, knots.end() - 1, s) - knots.begin()) - 1;
}

/// The square of the pace is linear between knots, which is constant acceleration.
class PaceTable {
 public:
  /// After those added before.
  void add(double s, double square) {
    knots_.push_back(s);
    squares_.push_back(square);
  }

  [[nodiscard]] double at(double s) const noexcept {
    if (knots_.size() < 2) return knots_.empty() ? 1 : std::sqrt(squares_.front());
    const std::size_t i = interval_of(knots_, s);
    const double width = knots_[i + 1] - knots_[i];
    const double share = width > 0 ? std::clamp((s - knots_[i]) / width, 0.0, 1.0) : 0;
    return std::sqrt(squares_[i] + share * (squares_[i + 1] - squares_[i]));
  }

 private:
  std::vector<double> knots_;
  std::vector<double> squares_;
};

/// The fastest pace that keeps the spot's acceleration within a bound, where the gun is off.
class PaceProfile {
 public:
  struct Sample {
    double s;
    double step;       ///< Distance travelled since the sample before, m.
    double curvature;  ///< 1/m
    double most = 1;   ///< Of the square of the pace.
  };

  PaceProfile(double speed, double acceleration) : full_radius_(speed * speed / acceleration) {}

  /// The square of the pace at each sample, if the ends are free.
  [[nodiscard]] std::vector<double> fastest(const std::vector<Sample>& samples) const {
    const std::size_t count = samples.size();
    std::vector<double> bend(count);
    std::vector<double> square(count);
    for (std::size_t i = 0; i < count; ++i) {
      bend[i] = full_radius_ * std::max({samples[i > 0 ? i - 1 : 0].curvature, samples[i].curvature,
                                         samples[std::min(i + 1, count - 1)].curvature});
      square[i] = std::min(1 / std::max(bend[i], 1.0), samples[i].most);
    }
    // Braking may use what turning leaves of the acceleration.
    const auto limit = [&](std::size_t from, std::size_t to, double step) {
      const double most = 2 * step / full_radius_;
      const double turning = std::min((square[from] + most) * bend[to], 1.0);
      square[to] = std::min(square[to], square[from] + most * std::sqrt(1 - turning * turning));
    };
    for (std::size_t i = 1; i < count; ++i) limit(i - 1, i, samples[i].step);
    for (std::size_t i = count - 1; i > 0; --i) limit(i, i - 1, samples[i].step);
    return square;
  }

  /// Adds a stretch with the gun off, after those added before. The square of the pace is at
  /// least `start` and `end` at its ends, even if a bend nearby is then taken too fast.
  void add(const std::vector<Sample>& samples, double start, double end) {
    const std::size_t count = samples.size();
    std::vector<double> square = fastest(samples);
    double least = start;
    for (std::size_t i = 0; i < count; ++i) {
      if (i > 0) least -= 2 * samples[i].step / full_radius_;
      square[i] = std::max(square[i], least);
    }
    least = end;
    for (std::size_t i = count; i-- > 0;) {
      square[i] = std::max(square[i], least);
      least -= 2 * samples[i].step / full_radius_;
    }
    for (std::size_t i = 0; i < count; ++i) table_.add(samples[i].s, square[i]);
  }

  [[nodiscard]] double at(double s) const noexcept { return table_.at(s); }

 private:
  double full_radius_;  ///< Of the tightest bend that can be taken at full pace.
  PaceTable table_;
};

}  // namespace spraykin::detail
