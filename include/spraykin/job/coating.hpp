#pragma once
/// All that `spraykin run` works out: from a part, a gun and a route to a trajectory and its coat.

#include "spraykin/analysis/energy.hpp"
#include "spraykin/analysis/film.hpp"
#include "spraykin/analysis/real_part.hpp"
#include "spraykin/analysis/standoff.hpp"
#include "spraykin/job/detail/route_checks.hpp"
#include "spraykin/job/detail/tilt_reserve.hpp"
#include "spraykin/job/run_job.hpp"
#include "spraykin/job/workpiece.hpp"

namespace spraykin {

template <int N = dynamic>
struct Coating {
  Job<N> job;
  Mesh part;  ///< What is to be coated, in the robot's base frame.
  FilmSettings film;
  EnergySettings energy{};
  std::optional<FitReport> fit{};   ///< If the part is a mesh.
  std::optional<Pose> view{};       ///< Likewise: the frame of its `FittedSurface`.
  std::optional<double> spacing{};  ///< If the route is a raster.

  /// For `judge_real_part`.
  [[nodiscard]] RealPartSettings real_part_settings() const {
    return {film.gun, job.settings.standoff, job.settings.max_tilt, view};
  }
};

namespace detail {

/// What of a mesh is to be coated: all but its specks and what lies outside `area`.
inline std::function<bool(const Eigen::Vector3d&)> to_coat(const FittedSurface& fitted,
                                                           const std::optional<Region>& area) {
  if (!area && fitted.report().specks.empty()) return {};
  return [fitted, view = Frame::of(fitted.frame()), own = Frame::of(fitted.pose()),
          box = area ? std::optional(area->bounds()) : std::nullopt](const Eigen::Vector3d& point) {
    const Triple3d local = own.local(point);
    for (const Eigen::AlignedBox3d& speck : fitted.report().specks) {
      if (Box{speck.min(), speck.max()}.square_to({local, local}) < 1e-6) return false;
    }
    return !box || box->contains(from_above(view.local(point)).vector());
  };
}

inline std::string speck_note(const std::vector<Eigen::AlignedBox3d>& specks) {
  const std::string place = point_text(Box{specks[0].min(), specks[0].max()}.centre().vector());
  return (specks.size() == 1 ? "a stray speck of the mesh, at " + place + ", is"
                             : std::to_string(specks.size()) +
                                   " stray specks of the mesh, the first at " + place + ", are") +
         " not sprayed";
}

}  // namespace detail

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
    coating.film.within = detail::to_coat(*part.fitted, route.area);
  } else {
    const Region area =
        route.area ? *route.area : detail::reach_of(route.path(settings), part, gun);
    coating.part = tessellate(part.surface, area, gun.fan_width / 24);
  }
  coating.spacing = route.spacing;
  coating.job.part = std::make_shared<const MeshIndex>(coating.part);
  return coating;
}

struct CoatingResult {
  JobResult result;
  std::optional<Film> film{};                   ///< Unless the arm cannot start.
  std::optional<EnergyEstimate> effort{};       ///< If the robot has inertials, too.
  std::optional<double> mesh_standoff_error{};  ///< For a mesh, its `median_standoff_error`.
  std::optional<RealPartReport> real{};         ///< For a mesh. The verdict has its problems too.
  double tilt_reserve = 0;  ///< What was kept in hand of the tilt limit, for the fit's error, rad.
  std::vector<std::string> notes{};  ///< What was left out or changed.
};

namespace detail {

template <int N>
CoatingResult run_on_mesh(const Coating<N>& coating, const MeshIndex& part) {
  const Job<N>& job = coating.job;
  const RealPartSettings settings = coating.real_part_settings();
  if (!job.path) reject("the job has no path");
  require_gun(settings.gun);
  const AnyPath path = job.path(checked(job.settings));
  SteeredRun run = run_closely(job, path, coating.part, part, settings);
  CoatingResult outcome{std::move(run.result), {}, {}, {}, std::move(run.real), run.reserve};
  const Trajectory& trajectory = outcome.result.trajectory;
  outcome.mesh_standoff_error = median_standoff_error(trajectory, part, settings.standoff);
  if (run.refit) {
    outcome.notes.push_back(
        "the usual fit is too smooth for this part, so the gun follows a closer one, " +
        mm_text(run.refit->rms_distance) + " RMS from the mesh");
  }
  if (coating.spacing) return outcome;  // A raster finds the part by itself.

  const std::vector<RoutePoint> points =
      sprayed_points(job.surface, path, dab_length(settings.gun));
  if (const std::optional<Problem> beside = beside_part(points, part, settings, trajectory)) {
    std::vector<Problem>& problems = outcome.result.verdict.problems;
    const auto same = [&](const Problem& problem) { return problem.kind == beside->kind; };
    problems.erase(std::remove_if(problems.begin(), problems.end(), same), problems.end());
    add_problem(problems, *beside);
  }
  return outcome;
}

/// A formula is its own real shape, so only the nozzle's distance is left to check.
template <int N>
CoatingResult run_on_formula(const Coating<N>& coating, const MeshIndex& part) {
  CoatingResult outcome{run_job(coating.job)};
  RealPartReport report;
  watch_nozzle(coating.job.robot, outcome.result.trajectory, part, coating.real_part_settings(),
               report);
  for (const Problem& problem : report.problems) {
    add_problem(outcome.result.verdict.problems, problem);
  }
  return outcome;
}

}  // namespace detail

/// `run_job`, and then the film, the torques and the energy. The verdict gains what
/// `judge_real_part` finds on a mesh, a path that lies beside it, and a raster's bare stripes. On a
/// mesh the gun keeps in hand the part of its cone that the fit's error needs, if the arm can spare
/// it; the result's settings still have the job's own limit.
template <int N>
CoatingResult run_coating(const Coating<N>& coating) {
  const Job<N>& job = coating.job;
  const auto part = job.part ? job.part : std::make_shared<const MeshIndex>(coating.part);
  CoatingResult outcome =
      coating.fit ? detail::run_on_mesh(coating, *part) : detail::run_on_formula(coating, *part);
  if (coating.fit && !coating.fit->specks.empty()) {
    outcome.notes.push_back(detail::speck_note(coating.fit->specks));
  }
  const Trajectory& trajectory = outcome.result.trajectory;
  if (trajectory.empty()) return outcome;
  if (job.on_stage) job.on_stage("working out the film");
  outcome.film = estimate_film(job.robot, trajectory, coating.part, coating.film);
  outcome.effort = estimate_energy(job.robot, trajectory, coating.energy);
  if (!coating.spacing) return outcome;
  if (const std::optional<Problem> stripes = detail::bare_stripes(
          *coating.spacing, coating.film.gun, *outcome.film, job.surface, trajectory)) {
    detail::add_problem(outcome.result.verdict.problems, *stripes);
  }
  return outcome;
}

}  // namespace spraykin
