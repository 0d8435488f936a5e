#pragma once
/// From a plan that works to one with the same timing that takes less energy.

#include <functional>
#include <memory>

#include "spraykin/job/detail/start_search.hpp"

namespace spraykin::detail {

template <int N>
class EnergySearch {
 public:
  /// What to keep clear of after a plan that failed; empty if it did not collide.
  using InTheWay = std::function<PlanObstacles(const JobResult&)>;

  /// Throws for bad settings, or a robot without inertials.
  EnergySearch(const Job<N>& job, const EnergySettings& energy)
      : job_(job), runner_(job), currents_(plan_currents(job.robot, energy)) {}

  /// `known` meets every limit, and so does the result.
  [[nodiscard]] JobResult improve(JobResult known, const InTheWay& in_the_way) const {
    runner_.say("planning for the least energy");
    const Course course = runner_.course(known.settings.speed, known.settings.path_acceleration);
    const Planner<Robot> blank = planner(course, {});
    std::vector<std::shared_ptr<Planner<Robot>>> drafts = other_postures(course, blank, known);
    drafts.push_back(std::make_shared<Planner<Robot>>(blank));
    drafts.back()->begin(known.trajectory, true);

    std::vector<std::optional<JobResult>> results(drafts.size());
    parallel_for(drafts.size(), 0, [&](std::size_t i) {
      drafts[i]->roughen();
      drafts[i]->subdivide();
      results[i] = finish(course, *drafts[i]);
    });

    // The known plan is within every limit and clear of everything; the walls can keep it so.
    if (const std::optional<JobResult>& own = results.back(); !own || !own->verdict.ok()) {
      Planner<Robot> wary = planner(course, own ? in_the_way(*own) : nullptr);
      wary.begin(known.trajectory);
      results.push_back(finish(course, wary));
    }
    const std::optional<Problem> speed_limited_by = known.speed_limited_by;
    for (std::optional<JobResult>& result : results) {
      if (result && result->verdict.ok() &&
          charge(currents_, result->trajectory) < charge(currents_, known.trajectory)) {
        known = std::move(*result);
      }
    }
    known.speed_limited_by = speed_limited_by;
    return known;
  }

 private:
  using Robot = Chain<double, N>;

  [[nodiscard]] Planner<Robot> planner(const Course& course, const PlanObstacles& obstacles) const {
    Planner<Robot> result(job_.robot, job_.surface, course.path, course.settings, obstacles);
    result.minimise(currents_);
    return result;
  }

  /// Much of the energy holds the arm up, so the elbow's and the wrist's side matter. Gives the
  /// most promising draft, unless the known plan's start is as good.
  [[nodiscard]] std::vector<std::shared_ptr<Planner<Robot>>> other_postures(
      const Course& course, const Planner<Robot>& blank, const JobResult& known) const {
    if (job_.start) return {};
    const StartSearch<N> search(runner_);
    std::vector<Vector<double, N>> starts{known.trajectory.front().position};
    for (const auto& start : search.rank(course, search.find(course, 48, false), 8, 0)) {
      if (const auto posture = runner_.start(course, start.posture)) starts.push_back(*posture);
    }
    std::vector<std::shared_ptr<Planner<Robot>>> drafts(starts.size());
    std::vector<double> badness(starts.size());
    parallel_for(starts.size(), 0, [&](std::size_t i) {
      drafts[i] = std::make_shared<Planner<Robot>>(blank);
      badness[i] = Planner<Robot>::badness(drafts[i]->begin(starts[i]));
      if (badness[i] < unlimited) badness[i] *= 1 + runner_.crowding(drafts[i]->outline());
    });
    const std::size_t best = order_of(badness).front();
    if (!(badness[best] < 0.99 * badness.front())) return {};
    return {drafts[best]};
  }

  [[nodiscard]] std::optional<JobResult> finish(const Course& course, Planner<Robot>& draft) const {
    draft.economise();
    std::optional<Simulation> simulation = draft.result(job_.surface);
    if (!simulation) return std::nullopt;
    return runner_.finish(course, judged(job_.robot, job_.surface, course.path, course.settings,
                                         std::move(*simulation)));
  }

  const Job<N>& job_;
  JobRunner<N> runner_;
  PlanCurrents currents_;
};

}  // namespace spraykin::detail
