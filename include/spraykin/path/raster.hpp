#pragma once
/// Back-and-forth passes that coat a part evenly.

#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/path/detail/pass_layout.hpp"
#include "spraykin/path/detail/pass_linker.hpp"
#include "spraykin/path/path_point.hpp"
#include "spraykin/path/timing.hpp"
#include "spraykin/surface/cylinder.hpp"
#include "spraykin/surface/region.hpp"

namespace spraykin {

struct RasterSettings {
  double spacing = 0.05;   ///< Between passes, along the surface, m.
  double direction = 0;    ///< Of the passes, from the first coordinate towards the second, rad.
  double fan_width = 0.2;  ///< Across the pass, m.
  std::optional<double> fan_depth{};  ///< Along the pass, m. Without it the fan is round.
};

/// Passes that are evenly spaced along the surface, and so may curve in its coordinates. The gun is
/// on wherever the fan touches the part; the turns lie beyond that. The path starts and ends with
/// the gun on, and its curvature is continuous. Copies are cheap, and none refers to the surface.
///
/// `timing` sizes the turns: pass the `SpraySettings` that the path will run with.
class Raster {
 public:
  static constexpr int max_passes = detail::max_passes;

  /// Over a region of any surface.
  template <class Surface>
  Raster(const Surface& surface, const Region& region, const Timing& timing,
         const RasterSettings& settings = {})
      : spacing_(settings.spacing) {
    const detail::FanReach fan = checked_fan(timing, settings);
    const detail::Chart chart(surface, settings.direction);
    link(chart, detail::cover(chart, region, spacing_, fan), timing);
  }

  /// Over a surface that knows its `outline()`, such as a `FittedSurface`.
  template <class Surface>
  Raster(const Surface& surface, const Timing& timing, const RasterSettings& settings = {})
      : Raster(surface, surface.outline(), timing, settings) {}

  /// Over a whole cylinder, with no seam. Direction 0 gives rings, each of exactly one turn; π/2
  /// gives passes along the axis, and others give helices. Except for rings, the spacing changes to
  /// the nearest that goes a whole number of times round.
  Raster(const Cylinder& cylinder, const Timing& timing, const RasterSettings& settings = {})
      : spacing_(settings.spacing) {
    const detail::FanReach fan = checked_fan(timing, settings);
    const bool round = std::abs(std::sin(settings.direction)) < 1e-6;
    const double direction = round ? pi * std::round(settings.direction / pi) : settings.direction;
    const std::vector<detail::Pass> passes =
        round ? rings(cylinder, fan) : helices(cylinder, fan, direction);
    link(detail::Chart(cylinder, direction), passes, timing);
  }

  [[nodiscard]] double length() const noexcept { return track_->knots.back(); }
  [[nodiscard]] PathPoint at(double s) const noexcept { return track_->at(s); }

  [[nodiscard]] int passes() const noexcept { return passes_; }
  /// The spacing in use, m.
  [[nodiscard]] double spacing() const noexcept { return spacing_; }

 private:
  static detail::FanReach checked_fan(const Timing& timing, const RasterSettings& settings) {
    const double depth = settings.fan_depth.value_or(settings.fan_width);
    detail::require_positive("spacing", settings.spacing);
    detail::require_finite("direction", settings.direction);
    detail::require(settings.fan_width >= 1e-3 && settings.fan_width <= 10, "fan_width",
                    settings.fan_width, "from 0.001 to 10 m");
    detail::require(depth >= settings.fan_width / 100 && depth <= settings.fan_width * 100,
                    "fan_depth", depth, "within a factor of 100 of fan_width");
    detail::require_timing(timing);
    const double fastest = std::sqrt(200 * timing.path_acceleration);
    detail::require(timing.speed <= fastest, "speed", timing.speed,
                    "at most " + detail::to_text(fastest) + " m/s, to brake within 100 m");
    return {settings.fan_width / 2, depth / 2};
  }

  static detail::Pass straight(double y, double middle, double half_length) {
    return {0, half_length / 4, {y, y, y, y}, {{middle - half_length, middle + half_length}}};
  }

  [[nodiscard]] std::vector<detail::Pass> rings(const Cylinder& cylinder,
                                                const detail::FanReach& fan) const {
    const double count = detail::pass_count(cylinder.length(), spacing_, fan);
    std::vector<detail::Pass> result;
    result.reserve(std::size_t(count));
    for (int i = 0; i < count; ++i) {
      result.push_back(straight((i - (count - 1) / 2) * spacing_, 0, cylinder.circumference() / 2));
    }
    return result;
  }

  std::vector<detail::Pass> helices(const Cylinder& cylinder, const detail::FanReach& fan,
                                    double direction) {
    const double sine = std::sin(direction);
    const double cosine = std::cos(direction);
    const double width = cylinder.circumference() * std::abs(sine);
    const double count = std::round(width / spacing_);
    detail::require_pass_count(count);
    detail::require(count >= 3, "spacing", spacing_,
                    "at most " + detail::to_text(width / 3) +
                        " m, for three passes round the cylinder; or use direction 0, for rings");
    spacing_ = width / count;
    const double overrun = 0.98 * std::hypot(fan.along * sine, fan.across * cosine);
    std::vector<detail::Pass> result;
    result.reserve(std::size_t(count));
    for (int i = 0; i < count; ++i) {
      const double y = (i - (count - 1) / 2) * spacing_;
      result.push_back(
          straight(y, -y * cosine / sine, (cylinder.length() / 2 + overrun) / std::abs(sine)));
    }
    return result;
  }

  void link(const detail::Chart& chart, const std::vector<detail::Pass>& passes,
            const Timing& timing) {
    passes_ = int(passes.size());
    track_ = std::make_shared<const detail::Track>(
        detail::PassLinker(chart, spacing_, timing.speed, timing.path_acceleration).link(passes));
  }

  double spacing_;
  int passes_ = 0;
  std::shared_ptr<const detail::Track> track_;
};

}  // namespace spraykin
