#pragma once
/// The part of a job's verdict that is about touching.

#include "spraykin/analysis/collisions.hpp"
#include "spraykin/analysis/detail/part_problem.hpp"
#include "spraykin/analysis/detail/problem_text.hpp"
#include "spraykin/analysis/detail/skeleton_watch.hpp"
#include "spraykin/job/job.hpp"

namespace spraykin::detail {

/// The skeleton stands in for links that have no shape, against the part.
template <int N>
void add_contacts(const Job<N>& job, JobResult& result) {
  const auto on_part = [&](const Sample& sample) {
    return aim(job.surface, job.robot.forward(sample.position)).point.coordinates;
  };
  const Trajectory& trajectory = result.trajectory;
  bool collides = false;
  if (job.cell) {
    Collisions found = find_collisions(*job.cell, trajectory);
    result.collision_checked = job.cell->missing().empty();
    result.min_clearance = found.min_clearance;
    result.nearest = found.nearest;
    for (Problem& problem : found.problems) {
      const auto earlier = [&](const Sample& sample) { return sample.time < problem.time; };
      problem.coordinates =
          on_part(*std::partition_point(trajectory.begin(), trajectory.end() - 1, earlier));
      collides = collides || problem.bodies.second == "part";
      add_problem(result.verdict.problems, problem);
    }
  }

  SkeletonWatch watch(job.part.get(), 0.005, unlimited);
  const Sample* nearest = nullptr;
  for (const Sample& sample : trajectory) {
    if (watch.add(skeleton(job.robot, job.robot.forward(sample.position)))) nearest = &sample;
  }
  result.clearance = watch.least();
  if (nearest == nullptr || watch.least() > 0 || collides || result.collision_checked) return;
  Problem problem{
      Problem::Kind::collision, nearest->time, nearest->spot, on_part(*nearest), -1, 0, 0, {}, {},
      {"skeleton", "part"}};
  describe(problem, {}, {});
  add_problem(result.verdict.problems, problem);
}

}  // namespace spraykin::detail
