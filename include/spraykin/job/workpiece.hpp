#pragma once
/// A part of any kind, and a route over it.

#include "spraykin/analysis/gun.hpp"
#include "spraykin/path/any_path.hpp"
#include "spraykin/path/raster.hpp"
#include "spraykin/path/waypoints.hpp"
#include "spraykin/surface/any_surface.hpp"
#include "spraykin/surface/fit.hpp"
#include "spraykin/surface/tessellate.hpp"

namespace spraykin {

/// `{plane}`, `{cylinder, cylinder}`, or `{fitted, {}, fitted, placed(mesh, pose)}`.
struct Workpiece {
  AnySurface surface;
  std::optional<Cylinder> cylinder{};
  std::optional<FittedSurface> fitted{};
  Mesh mesh{};  ///< That of `fitted`, in the base frame.
};

struct Route {
  std::function<AnyPath(const Timing&)> path;  ///< As in `Job`.
  /// What it is to coat. Without this, all of a mesh; or, of a formula, all that the fan reaches.
  std::optional<Region> area{};
  std::optional<double> spacing{};  ///< Of a raster's passes, which are to leave nothing bare, m.
};

/// Over `area`, or over all of a mesh or a cylinder. Of a mesh it takes what lies within the area.
template <class Part = Workpiece>
Route raster_route(const Part& part, const RasterSettings& settings,
                   std::optional<Region> area = {}) {
  if (part.cylinder && !area) {
    const detail::Pair corner(part.cylinder->circumference() / 2, part.cylinder->length() / 2);
    return {[=, round = *part.cylinder](const Timing& timing) {
              return Raster(round, timing, settings);
            },
            Region((corner * -1).vector(), corner.vector()),
            Raster(*part.cylinder, Timing{}, settings).spacing()};
  }
  if (!part.fitted && !area) detail::reject("a surface without edges needs an area");
  if (part.fitted && area)
    area = part.fitted->outline().within(area->bounds(), settings.fan_width / 48);
  return {[=, surface = part.surface, region = area ? *area : part.fitted->outline()](
              const Timing& timing) { return Raster(surface, region, timing, settings); },
          area, settings.spacing};
}

/// The waypoints' own speeds hold at the spray speed `speed`. At another, they change in
/// proportion.
inline Route waypoint_route(std::vector<Waypoint> waypoints, double speed,
                            double rounding = Waypoints::default_rounding) {
  return {[=, given = std::move(waypoints)](const Timing& timing) {
    std::vector<Waypoint> scaled = given;
    for (Waypoint& point : scaled) {
      if (point.speed) point.speed = *point.speed * timing.speed / speed;
    }
    return Waypoints(scaled, timing, rounding);
  }};
}

namespace detail {

/// The rectangle that holds all that the fan reaches.
template <class Path>
Region reach_of(const Path& path, const Workpiece& part, const Gun& gun) {
  Box box;
  for (int i = 0; i <= 20011; ++i) {
    const Pair spot = path.at(path.length() * i / 20011).position;
    box.extend(Triple3d{spot.x, spot.y, 0});
  }
  const double fan = std::max(gun.fan_width, gun.fan_depth.value_or(0)) / 2;
  const double widest = part.cylinder ? part.cylinder->circumference() : unlimited;
  return {{box.low.x - fan, box.low.y - fan},
          {std::min(box.high.x + fan, box.low.x - fan + widest), box.high.y + fan}};
}

}  // namespace detail
}  // namespace spraykin
