#include "outcome.hpp"

#include <spraykin/analysis/standoff.hpp>
#include <spraykin/job/run_job.hpp>

namespace cli {

using namespace spraykin;

Outcome work_out(const JobFile& file) {
  const Job<>& job = file.job;
  Outcome outcome{run_job(job)};
  const Trajectory& trajectory = outcome.result.trajectory;
  if (trajectory.empty()) return outcome;
  if (job.on_stage) job.on_stage("working out the film");
  outcome.film = estimate_film(job.robot, trajectory, file.part, file.film);
  outcome.effort = estimate_energy(job.robot, trajectory, file.energy);
  if (file.fit) {
    outcome.mesh_standoff_error =
        median_standoff_error(trajectory, *job.part, job.settings.standoff);
  }
  return outcome;
}

}  // namespace cli
