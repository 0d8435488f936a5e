#pragma once
/// Where the spot is to be at each moment of a plan.

#include <algorithm>
#include <vector>

#include "spraykin/analysis/simulate.hpp"
#include "spraykin/path/detail/path_clock.hpp"
#include "spraykin/spray/settings.hpp"

namespace spraykin::detail {

struct PlanTarget {
  Triple3d spot, normal;
  Triple3d travel;  ///< For `roll_task`.
  bool gun;
};

/// One for each control period, with the same timing as the controller's.
template <class Surface, class Path>
std::vector<PlanTarget> plan_targets(const Surface& surface, const Path& path,
                                     const SpraySettings& settings, double smoothing) {
  PathClock clock(surface, path, checked(settings), smoothing);
  std::vector<PlanTarget> targets;
  for (;;) {
    require_samples(double(targets.size() + 1));
    const SurfacePoint point = surface.at(clock.here().position);
    if (!is_finite(Triple3d(point.position) + point.normal)) {
      reject("the surface or the path is not defined at the parameter " +
             to_text(clock.parameter()));
    }
    targets.push_back(
        {point.position, point.normal, lifted(point.tangents, clock.here().sweep), clock.gun()});
    if (clock.finished()) return targets;
    clock.plan(point.tangents, settings.period);
    clock.refine(point.tangents, path);
    clock.advance(path, 1);
  }
}

/// At `share` of the whole duration, by the cubic through the four nearest targets.
inline PlanTarget target_at(const std::vector<PlanTarget>& targets, double share) {
  const double place = share * double(targets.size() - 1);
  PlanTarget result = targets[std::size_t(std::lround(place))];
  if (targets.size() < 4) return result;
  const auto first = std::size_t(std::clamp(place - 1, 0.0, double(targets.size() - 4)));
  const double t = place - double(first);
  const std::array weights{(1 - t) * (2 - t) * (3 - t) / 6, t * (2 - t) * (3 - t) / 2,
                           t * (t - 1) * (3 - t) / 2, t * (t - 1) * (t - 2) / 6};
  result.spot = result.normal = {0, 0, 0};
  for (std::size_t i = 0; i < 4; ++i) {
    result.spot += weights[i] * targets[first + i].spot;
    result.normal += weights[i] * targets[first + i].normal;
  }
  return result;
}

/// For `intervals` + 1 evenly spaced moments.
inline std::vector<PlanTarget> resampled(const std::vector<PlanTarget>& targets,
                                         std::size_t intervals) {
  std::vector<PlanTarget> result(intervals + 1);
  for (std::size_t i = 0; i <= intervals; ++i) {
    result[i] = target_at(targets, double(i) / double(intervals));
  }
  return result;
}

}  // namespace spraykin::detail
