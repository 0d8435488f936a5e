#pragma once

#include "job_file.hpp"

namespace cli {

/// All that is known about one run of a job.
struct Outcome {
  spraykin::JobResult result;
  std::optional<spraykin::Film> film{};              ///< Unless the arm cannot start.
  std::optional<spraykin::EnergyEstimate> effort{};  ///< If the robot has inertials, too.
  /// The median, with the gun on, of how far the distance to a mesh's real triangles is from the
  /// standoff.
  std::optional<double> mesh_standoff_error{};
};

Outcome work_out(const JobFile& file);

}  // namespace cli
