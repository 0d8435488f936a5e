#pragma once
/// A job file, read and checked, as the library's objects.

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "spraykin/analysis/gun.hpp"
#include "spraykin/path/any_path.hpp"
#include "spraykin/robot/chain.hpp"
#include "spraykin/spray/settings.hpp"
#include "spraykin/surface/any_surface.hpp"
#include "spraykin/surface/fit.hpp"

namespace cli {

struct MeshPart {
  std::shared_ptr<const spraykin::Mesh> mesh;  ///< In the part's frame, m.
  Eigen::Vector3d spray_from;
  spraykin::FitReport fit;
};

struct Job {
  std::filesystem::path file;
  spraykin::Chain<> robot;  ///< With the tool, the gun's mass and the job's limits.
  std::optional<spraykin::Posture<spraykin::Chain<>>> start;

  spraykin::AnySurface surface;
  spraykin::Pose pose;                   ///< Of the part, in the robot's base frame.
  std::optional<MeshPart> mesh;          ///< If the part is one.
  std::optional<spraykin::Region> area;  ///< What a raster coats, in the surface's coordinates.

  /// A raster's turns depend on the timing's `speed` and `ramp_acceleration`.
  std::function<spraykin::AnyPath(const spraykin::Timing&)> path;

  spraykin::SpraySettings settings;
  bool top_speed = false;  ///< The job says `speed: max`.
  spraykin::Gun gun;

  std::vector<std::string> notes;  ///< What was missing or assumed; to be shown to the user.
};

/// Throws std::invalid_argument with the file, the line or key, and the mend.
Job read_job(const std::filesystem::path& file);

/// The same, for `--method`.
spraykin::Method parse_method(const std::string& name);

}  // namespace cli
