#pragma once
/// Finds a start and a timing to plan from. Many are planned roughly, and the best to the end.

#include <memory>

#include "spraykin/job/detail/reactive_search.hpp"

namespace spraykin::detail {

template <int N>
class PlanSearch {
 public:
  explicit PlanSearch(const JobRunner<N>& runner, PlanObstacles obstacles = {})
      : runner_(runner), job_(runner.job()), starts_(runner), obstacles_(std::move(obstacles)) {}

  /// At the job's own speed: the first plan that meets every limit, or else the one that comes
  /// nearest.
  [[nodiscard]] JobResult at_speed() const {
    std::optional<JobResult> best;
    std::vector<Start> starts;
    for (const double scale : {1.0, 0.4, 2.5}) {
      if (scale != 1 && !job_.choose_acceleration) break;
      runner_.say("trying start postures");
      const Course course = runner_.usual(scale);
      if (scale == 1) starts = starts_.rank(course, starts_.find(course, 48, false), 48, 1);
      // Where `continuous` finds the way, the planner need not look far.
      std::vector<Draft> drafts = rough({course}, starts, starts.front().trial.ok() ? 4 : 48, 2);
      if (drafts.empty() && !best) {
        best = runner_.run(course.by(Method::continuous), starts.front().posture);
      }
      for (Draft& draft : drafts) {
        runner_.say("planning");
        draft.planner->subdivide();
        draft.planner->refine();
        draft.planner->polish();
        JobResult result = finish(draft);
        // The draft's own start need not be the one from which `continuous` does best.
        if (starts.front().trial.ok() && scale == 1) {
          keep_better(result, runner_.run(course.by(Method::continuous), starts.front().posture));
        }
        if (result.verdict.ok()) return result;
        if (!best || standing(result.verdict) < standing(best->verdict)) best = std::move(result);
      }
    }
    return std::move(*best);
  }

  /// The fastest plan, which is at least as fast as `continuous`; nothing if no speed will do.
  [[nodiscard]] std::optional<JobResult> fastest() const {
    const ReactiveSearch<N> reactive(runner_, Method::continuous);
    const std::optional<Choice<N>> floor = reactive.fastest(0.05);
    const double speed = floor ? 1.3 * floor->course.settings.speed : 0.5;

    std::vector<Course> ladder = turn_ladder(runner_);
    for (Course& course : ladder) course = runner_.at(course, speed);
    std::vector<Start> starts =
        starts_.rank(ladder.front().at(speed / 3), starts_.find(ladder.front(), 48, false), 48, 3);
    if (floor && !job_.start) starts.insert(starts.begin(), {floor->guess, {}});
    std::vector<Start> leaders;
    for (const Draft& draft : rough({ladder.front()}, starts, floor ? 12 : 48, 3)) {
      leaders.push_back({draft.start, {}});
    }
    if (floor) ladder.push_back(runner_.at(floor->course, speed).by(Method::planned));
    if (leaders.empty()) leaders.push_back(starts.front());

    std::vector<Draft> drafts = rough(ladder, leaders, 3, 2);
    std::vector<std::optional<JobResult>> results(drafts.size());
    runner_.say("planning at the highest speed");
    parallel_for(drafts.size(), 0, [&](std::size_t i) { results[i] = hasten(drafts[i]); });

    std::optional<JobResult> best;
    for (std::optional<JobResult>& result : results) {
      if (result && (!best || result->settings.speed > best->settings.speed)) {
        best = std::move(result);
      }
    }
    if (floor && (!best || best->settings.speed < floor->course.settings.speed)) {
      best = reactive.run_fastest(*floor);
    }
    return best;
  }

  /// A plan that is known to work, run more slowly.
  [[nodiscard]] JobResult slowed(const JobResult& fast, double speed) const {
    const Draft draft = draft_of(fast, speed);
    draft.planner->polish();
    return finish(draft);
  }

  /// Likewise, as fast as it will go.
  [[nodiscard]] std::optional<JobResult> hastened(const JobResult& slow) const {
    runner_.say("planning at the highest speed");
    return hasten(draft_of(slow, slow.settings.speed));
  }

 private:
  using Robot = Chain<double, N>;
  using Start = typename StartSearch<N>::Start;

  struct Draft {
    Course course;
    Vector<double, N> start;
    std::shared_ptr<Planner<Robot>> planner{};
    double badness = unlimited;
  };

  [[nodiscard]] std::shared_ptr<Planner<Robot>> planner(const Course& course) const {
    return std::make_shared<Planner<Robot>>(job_.robot, job_.surface, course.path, course.settings,
                                            obstacles_);
  }

  [[nodiscard]] Draft draft_of(const JobResult& result, double speed) const {
    const Course known = runner_.course(result.settings.speed, result.settings.path_acceleration);
    Draft draft{runner_.at(known, speed), result.trajectory.front().position};
    draft.planner = planner(draft.course);
    draft.planner->begin(result.trajectory);
    return draft;
  }

  static std::vector<Draft> best_of(const std::vector<Draft>& drafts, std::size_t most) {
    std::vector<double> badness(drafts.size());
    for (std::size_t i = 0; i < drafts.size(); ++i) badness[i] = drafts[i].badness;
    std::vector<Draft> best;
    for (const std::size_t i : order_of(badness)) {
      if (best.size() < most && badness[i] < unlimited) best.push_back(drafts[i]);
    }
    return best;
  }

  /// Begins each course from each of the first `tried` starts, and takes the best `kept` further.
  [[nodiscard]] std::vector<Draft> rough(const std::vector<Course>& courses,
                                         const std::vector<Start>& starts, std::size_t tried,
                                         std::size_t kept) const {
    runner_.say("planning roughly");
    std::vector<Draft> drafts;
    for (const Course& course : courses) {
      const auto blank = planner(course);
      for (std::size_t i = 0; i < std::min(tried, starts.size()); ++i) {
        const auto start = runner_.start(course, starts[i].posture);
        if (start) drafts.push_back({course, *start, std::make_shared<Planner<Robot>>(*blank)});
      }
    }
    const auto weigh = [&](Draft& draft, const PlanLoads& loads) {
      draft.badness = Planner<Robot>::badness(loads);
      if (draft.badness < unlimited) {
        draft.badness *= 1 + runner_.crowding(draft.planner->outline());
      }
    };
    parallel_for(drafts.size(), 0, [&](std::size_t i) {
      weigh(drafts[i], drafts[i].planner->begin(drafts[i].start));
    });
    drafts = best_of(drafts, 2 * kept);
    parallel_for(drafts.size(), 0,
                 [&](std::size_t i) { weigh(drafts[i], drafts[i].planner->roughen()); });
    return best_of(drafts, kept);
  }

  [[nodiscard]] JobResult finish(const Draft& draft) const {
    const Course& course = draft.course;
    const auto start = runner_.start(course, draft.start);
    if (!start) return runner_.unreachable(course, draft.start);
    // `continuous` would have the lower load, since it goes straight through.
    if (auto simulation = obstacles_ ? draft.planner->result(job_.surface) : std::nullopt) {
      return runner_.finish(course, judged(job_.robot, job_.surface, course.path, course.settings,
                                           std::move(*simulation)));
    }
    return runner_.finish(course, better_plan(job_.robot, job_.surface, course.path,
                                              course.settings, *start, *draft.planner));
  }

  static void keep_better(JobResult& result, JobResult other) {
    if (other.verdict.ok() && standing(other.verdict) < standing(result.verdict)) {
      result = std::move(other);
    }
  }

  /// Plans again at the speed that the last plan has room for, until that settles.
  [[nodiscard]] std::optional<JobResult> hasten(Draft draft) const {
    const auto retime = [&](double factor) {
      const Trajectory outline = draft.planner->outline();
      draft.course = runner_.at(draft.course, std::min(factor * draft.course.settings.speed, 10.0));
      draft.planner = planner(draft.course);
      draft.planner->begin(outline);
    };
    PlanLoads loads = draft.planner->refine();
    if (!(loads.headroom() * draft.course.settings.speed > 0.005)) return std::nullopt;
    retime(loads.headroom());
    loads = draft.planner->refine();
    if (!(loads.headroom() > 0.1)) return std::nullopt;
    retime(loads.headroom());

    std::optional<JobResult> best;
    double ceiling = unlimited;  // The lowest speed that failed for more than a wrong guess.
    std::optional<Problem> obstacle;
    for (int round = 0; round < 7; ++round) {
      draft.planner->polish();
      std::optional<Simulation> simulation = draft.planner->result(job_.surface);
      if (!simulation) break;
      const Course& course = draft.course;
      JobResult result = runner_.finish(course, judged(job_.robot, job_.surface, course.path,
                                                       course.settings, std::move(*simulation)));
      const double headroom =
          PlanLoads{result.verdict.velocity_load,
                    std::max(result.verdict.acceleration_load, result.verdict.jerk_load)}
              .headroom();
      const int rank = standing(result.verdict).first;
      const double speed = course.settings.speed;
      double next = speed * headroom * (0.997 - 0.001 * round);
      // The load need not follow the speed smoothly; where it does not, the rest is bisection.
      if (rank == 2 || (rank == 1 && best && next < 1.01 * best->settings.speed)) {
        ceiling = speed;
        obstacle = result.verdict.problems.front();
      } else if (rank == 0 && (!best || speed > best->settings.speed)) {
        result.speed_limited_by = result.verdict.busiest;
        best = std::move(result);
      }
      if (ceiling < unlimited) {
        const double between = best ? (best->settings.speed + ceiling) / 2 : 0.85 * ceiling;
        next = best && rank > 0 ? between : std::min(next, between);
      }
      if (headroom < 0.1 || (best && next < 1.007 * best->settings.speed) ||
          (!best && round == 3)) {
        break;
      }
      retime(next / speed);
    }
    if (best && obstacle && best->speed_limited_by->value < 0.97 * best->speed_limited_by->limit) {
      best->speed_limited_by = if_faster(*obstacle);
    }
    return best;
  }

  const JobRunner<N>& runner_;
  const Job<N>& job_;
  StartSearch<N> starts_;
  PlanObstacles obstacles_;
};

/// As `reactive_at_any_speed`.
template <int N>
std::optional<JobResult> planned_at_any_speed(const JobRunner<N>& runner,
                                              const PlanObstacles& obstacles,
                                              std::optional<JobResult> failed) {
  const double speed = runner.job().settings.speed;
  const PlanSearch<N> search(runner, obstacles);
  std::optional<JobResult> fastest = search.fastest();
  if (!failed) return fastest;
  if (fastest && fastest->settings.speed >= speed) {
    JobResult slowed = search.slowed(*fastest, speed);
    if (slowed.verdict.ok()) return slowed;
  } else if (fastest) {
    failed->verdict.problems.front().advice +=
        " A plan can do the job at " + speed_text(fastest->settings.speed) + ".";
  }
  return failed;
}

}  // namespace spraykin::detail
