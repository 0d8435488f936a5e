#pragma once
/// From a job to a checked trajectory, with any method.

#include "spraykin/spray/detail/plan_search.hpp"

namespace spraykin {
namespace detail {

template <int N>
JobResult run_reactive(const JobRunner<N>& runner) {
  const Job<N>& job = runner.job();
  const ReactiveSearch<N> search(runner, job.settings.method);
  std::optional<JobResult> result;
  if (!job.top_speed) result = search.at_speed();
  if (result && (result->verdict.ok() || result->trajectory.empty())) return std::move(*result);

  const std::optional<Choice<N>> fastest = search.fastest(job.top_speed ? 0.005 : 0.02);
  if (fastest && job.top_speed) return search.run_fastest(*fastest);
  if (!result) result = search.at_speed();
  std::string advice = " The method planned looks ahead, and may manage it.";
  if (fastest && fastest->course.settings.speed >= job.settings.speed) {
    JobResult slowed = runner.run(runner.at(fastest->course, job.settings.speed), fastest->guess);
    if (slowed.verdict.ok()) return slowed;
  } else if (fastest) {
    advice.insert(
        0, " This method can do the job at " + speed_text(fastest->course.settings.speed) + ".");
  }
  if (!result->verdict.ok() && !result->trajectory.empty())
    result->verdict.problems.front().advice += advice;
  return std::move(*result);
}

template <int N>
JobResult run_planned(const JobRunner<N>& runner) {
  const Job<N>& job = runner.job();
  const PlanSearch<N> search(runner);
  std::optional<JobResult> result;
  if (!job.top_speed) result = search.at_speed();
  if (result && (result->verdict.ok() || result->trajectory.empty())) return std::move(*result);

  std::optional<JobResult> fastest = search.fastest();
  if (fastest && job.top_speed) return std::move(*fastest);
  if (!result) result = search.at_speed();
  if (fastest && fastest->settings.speed >= job.settings.speed) {
    JobResult slowed = search.slowed(*fastest, job.settings.speed);
    if (slowed.verdict.ok()) return slowed;
  } else if (fastest) {
    result->verdict.problems.front().advice +=
        " A plan can do the job at " + speed_text(fastest->settings.speed) + ".";
  }
  return std::move(*result);
}

}  // namespace detail

/// Chooses what the job leaves open, runs it, and judges the result. It never slows down where the
/// gun is on: a job that cannot be done has a verdict that says where and why. It uses all cores,
/// so the surface and the path must allow queries from several threads; the same job always gives
/// the same result. Throws std::invalid_argument for bad settings, or a job of over `max_samples`.
template <int N>
JobResult run_job(const Job<N>& job) {
  if (!job.path) detail::reject("the job has no path");
  if (job.start) detail::require_posture("start", *job.start, job.robot.size());
  const detail::JobRunner<N> runner(job);
  detail::require_samples(runner.usual(1).samples());
  JobResult result = job.settings.method == Method::planned ? detail::run_planned(runner)
                                                            : detail::run_reactive(runner);
  result.settings.method = job.settings.method;
  return result;
}

}  // namespace spraykin
