#pragma once
/// A coat to order, and whether a film meets it.

#include <algorithm>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "spraykin/analysis/film.hpp"

namespace spraykin {

enum class CoatAim {
  even,        ///< As even as it can be.
  save_paint,  ///< The least paint that meets the tolerance, at the mean that is asked for.
};

struct Coat {
  double thickness = 0;     ///< Of the dry film, m.
  double tolerance = 0.2;   ///< A share of the thickness, either way.
  double min_share = 0.95;  ///< Of the paintable area, that must be within it.
  CoatAim aim = CoatAim::even;
};

/// Faces that lie together, and are all too thin or all too thick.
struct CoatPatch {
  bool thick = false;
  double area = 0;                 ///< m²
  double worst = 0;                ///< Its least or its greatest thickness, m.
  Eigen::Vector3d place{0, 0, 0};  ///< Of that, in the robot's base frame.
};

struct CoatReport {
  bool met = false;
  double share_within_tolerance = 0;
  double tolerance_met = 0;          ///< The least with which `min_share` would be met.
  std::vector<CoatPatch> patches{};  ///< The largest first.
};

namespace detail {

inline void require_coat(const Coat& coat) {
  require(coat.thickness >= 1e-7 && coat.thickness <= 0.01, "the coat's thickness", coat.thickness,
          "from 1e-07 to 0.01 m");
  require(coat.tolerance > 0 && coat.tolerance < 1, "the coat's tolerance", coat.tolerance,
          "a share: above 0 and under 1");
  require(coat.min_share > 0 && coat.min_share <= 1, "the coat's min_share", coat.min_share,
          "a share: above 0 and at most 1");
}

/// Joins the patches of cubes that touch.
inline std::vector<CoatPatch> joined_patches(std::unordered_map<std::uint64_t, CoatPatch> cubes,
                                             double target) {
  std::vector<std::uint64_t> keys;
  keys.reserve(cubes.size());
  for (const auto& [key, patch] : cubes) keys.push_back(key);
  std::sort(keys.begin(), keys.end());
  std::vector<CoatPatch> patches;
  for (const std::uint64_t key : keys) {
    if (cubes.count(key) == 0) continue;
    CoatPatch whole = cubes[key];
    whole.area = 0;
    for (std::vector<std::uint64_t> open{key}; !open.empty();) {
      const auto cube = cubes.find(open.back());
      open.pop_back();
      if (cube == cubes.end()) continue;
      const double area = whole.area + cube->second.area;
      if (std::abs(cube->second.worst - target) > std::abs(whole.worst - target))
        whole = cube->second;
      whole.area = area;
      const std::uint64_t corner = cube->first - (std::uint64_t(1) << 42) - (1 << 21) - 1;
      for (std::uint64_t i = 0; i < 27; ++i)
        open.push_back(corner + (i / 9 << 42) + (i / 3 % 3 << 21) + i % 3);
      cubes.erase(cube);
    }
    patches.push_back(whole);
  }
  return patches;
}

}  // namespace detail

/// Over the faces that `film` counts. Those that are about `gap` apart, in m, are one patch.
inline CoatReport judge_coat(const Film& film, const Coat& coat, double gap = 0.02) {
  detail::require_coat(coat);
  detail::require_positive("gap", gap);
  CoatReport report;
  const detail::Triple3d corner = detail::box_of(film.mesh).low - detail::Triple3d{gap, gap, gap};
  std::array<std::unordered_map<std::uint64_t, CoatPatch>, 2> cubes;
  std::vector<std::pair<double, double>> deviations;  // With their areas.
  double outside = 0;
  for (std::size_t f = 0; f < film.thickness.size(); ++f) {
    if (!film.counted[f]) continue;
    const detail::Facet facet = detail::facet_of(film.mesh, f);
    const double deviation = film.thickness[f] / coat.thickness - 1;
    deviations.emplace_back(std::abs(deviation), facet.area);
    if (std::abs(deviation) <= coat.tolerance) continue;
    outside += facet.area;
    CoatPatch& patch = cubes[deviation > 0 ? 1 : 0][detail::cube_of(facet.centre - corner, gap)];
    if (patch.area == 0 || std::abs(deviation) > std::abs(patch.worst / coat.thickness - 1)) {
      patch = {deviation > 0, patch.area, film.thickness[f], facet.centre.vector()};
    }
    patch.area += facet.area;
  }
  report.share_within_tolerance = film.area > 0 ? std::max(1 - outside / film.area, 0.0) : 0;
  report.met = report.share_within_tolerance >= coat.min_share;

  std::sort(deviations.begin(), deviations.end());
  double covered = 0;
  for (std::size_t i = 0; i < deviations.size() && covered < coat.min_share * film.area; ++i) {
    report.tolerance_met = deviations[i].first;
    covered += deviations[i].second;
  }
  for (auto& kind : cubes) {
    for (const CoatPatch& patch : detail::joined_patches(std::move(kind), coat.thickness))
      report.patches.push_back(patch);
  }
  std::stable_sort(report.patches.begin(), report.patches.end(),
                   [](const CoatPatch& a, const CoatPatch& b) { return a.area > b.area; });
  return report;
}

}  // namespace spraykin
