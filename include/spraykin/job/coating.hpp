#pragma once
/// All that `spraykin run` works out: from a part, a gun and a route to a trajectory and its coat.

#include "spraykin/analysis/energy.hpp"
#include "spraykin/analysis/film.hpp"
#include "spraykin/analysis/real_part.hpp"
#include "spraykin/analysis/standoff.hpp"
#include "spraykin/job/run_job.hpp"
#include "spraykin/job/workpiece.hpp"

namespace spraykin {

template <int N = dynamic>
struct Coating {
  Job<N> job;
  Mesh part;  ///< What is to be coated, in the robot's base frame.
  FilmSettings film;
  EnergySettings energy{};
  std::optional<FitReport> fit{};  ///< If the part is a mesh.
  std::optional<Pose> view{};      ///< Likewise: the frame of its `FittedSurface`.

  /// For `judge_real_part`.
  [[nodiscard]] RealPartSettings real_part_settings() const {
    return {film.gun, job.settings.standoff, job.settings.max_tilt, view};
  }
};

template <int N>
Coating<N> make_coating(const Chain<double, N>& robot, Workpiece part, const Route& route,
                        const SpraySettings& settings, const Gun& gun) {
  Coating<N> coating{
      {robot, part.surface, route.path, settings}, std::move(part.mesh), {gun, settings.standoff}};
  if (part.fitted) {
    const auto view = detail::Frame::of(part.fitted->frame());
    coating.fit = part.fitted->report();
    coating.view = part.fitted->frame();
    coating.film.spray_from = view.z.vector();
    if (route.area) {
      coating.film.within = [view, box = route.area->bounds()](const Eigen::Vector3d& point) {
        return box.contains(from_above(view.local(point)).vector());
      };
    }
  } else {
    const Region area =
        route.area ? *route.area : detail::reach_of(route.path(settings), part, gun);
    coating.part = tessellate(part.surface, area, gun.fan_width / 24);
  }
  coating.job.part = std::make_shared<const MeshIndex>(coating.part);
  return coating;
}

struct CoatingResult {
  JobResult result;
  std::optional<Film> film{};                   ///< Unless the arm cannot start.
  std::optional<EnergyEstimate> effort{};       ///< If the robot has inertials, too.
  std::optional<double> mesh_standoff_error{};  ///< For a mesh, its `median_standoff_error`.
};

/// `run_job`, and then the film, the torques and the energy.
template <int N>
CoatingResult run_coating(const Coating<N>& coating) {
  const Job<N>& job = coating.job;
  CoatingResult outcome{run_job(job)};
  const Trajectory& trajectory = outcome.result.trajectory;
  if (trajectory.empty()) return outcome;
  if (job.on_stage) job.on_stage("working out the film");
  outcome.film = estimate_film(job.robot, trajectory, coating.part, coating.film);
  outcome.effort = estimate_energy(job.robot, trajectory, coating.energy);
  if (!coating.fit) return outcome;
  outcome.mesh_standoff_error = median_standoff_error(trajectory, *job.part, job.settings.standoff);
  return outcome;
}

}  // namespace spraykin
