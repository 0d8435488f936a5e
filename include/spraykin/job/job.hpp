#pragma once
/// A whole job, and what comes of it. `run_job` does the work.

#include <functional>
#include <memory>
#include <optional>

#include "spraykin/analysis/simulate.hpp"
#include "spraykin/analysis/verdict.hpp"
#include "spraykin/cell/cell.hpp"
#include "spraykin/path/any_path.hpp"
#include "spraykin/robot/chain.hpp"
#include "spraykin/spray/settings.hpp"
#include "spraykin/surface/any_surface.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin {

template <int N = dynamic>
struct Job {
  Chain<double, N> robot;
  AnySurface surface;
  /// Makes the path for a timing: pass that on to a `Raster` or to `Waypoints`. A path of your own
  /// may depend on it only through speed² / path_acceleration.
  std::function<AnyPath(const Timing&)> path;
  SpraySettings settings{};
  /// Start near this posture. Without it, the arm's different postures are tried on the whole job.
  std::optional<Vector<double, N>> start{};
  /// The part's real shape in the base frame, to keep the arm's skeleton away from.
  std::shared_ptr<const MeshIndex> part{};
  /// Find the highest speed that meets every limit, in place of `settings.speed`.
  bool top_speed = false;
  /// Where the gun is off, the spot's acceleration may differ from `settings.path_acceleration`.
  bool choose_acceleration = true;
  /// Called on the caller's thread, with what is being done.
  std::function<void(const std::string&)> on_stage{};
  /// The arm's bodies and all that they may touch, the part included. The searches keep clear of
  /// it, and the verdict checks it. Without it, only the skeleton is checked, against `part`.
  std::optional<Cell> cell{};
  /// Whether a job that fails at its own speed is searched for one that would do. That can take
  /// long.
  bool find_working_speed = true;
};

/// The trajectory is empty if the arm cannot reach the path's start.
struct JobResult : Simulation {
  Verdict verdict;
  SpraySettings settings;        ///< With the speed and the acceleration that were used.
  double clearance = unlimited;  ///< The least distance from the skeleton to the part, m.
  /// For `top_speed`: the joint and the place that keep the speed from being higher.
  std::optional<Problem> speed_limited_by{};
  /// Whether the job had a cell in which every link has a shape.
  bool collision_checked = false;
  double min_clearance = unlimited;  ///< As in `Collisions`.
  NamePair nearest{};
};

}  // namespace spraykin
