#pragma once
/// Finds a start and a timing at which a method that reacts does its job.

#include "spraykin/job/detail/start_search.hpp"

namespace spraykin::detail {

/// A problem of a faster run, worded so that nobody takes it for one of the result.
inline Problem if_faster(Problem problem) {
  problem.text.insert(0, "What a higher speed would break: ");
  return problem;
}

/// A way to run a job.
template <int N>
struct Choice {
  Course course;
  Vector<double, N> guess;
};

/// The job's turns with the gun off, from tight and slow to wide and fast, at 1 m/s.
template <int N>
std::vector<Course> turn_ladder(const JobRunner<N>& runner) {
  const SpraySettings& settings = runner.job().settings;
  if (!runner.job().choose_acceleration) {
    return {runner.course(settings.speed, settings.path_acceleration)};
  }
  std::vector<Course> courses;
  for (const double standoffs : {1.0, 0.5, 2.0, 0.25, 4.0}) {
    courses.push_back(runner.course(1, 1 / (standoffs * settings.standoff)));
  }
  return courses;
}

template <int N>
class ReactiveSearch {
 public:
  ReactiveSearch(const JobRunner<N>& runner, Method method)
      : runner_(runner), starts_(runner), method_(method) {}

  /// At the job's own speed: the first run that meets every limit, or else the one that gets
  /// furthest.
  [[nodiscard]] JobResult at_speed() const {
    const Job<N>& job = runner_.job();
    std::optional<std::pair<Trial, Choice<N>>> best;
    for (const bool wide : {false, true}) {
      if (wide && job.start) break;
      std::vector<Start> found;
      for (const double scale : {1.0, 0.4, 2.5}) {
        if (scale != 1 && (wide || !job.choose_acceleration)) break;
        const Course plain = runner_.usual(scale);
        if (scale == 1) found = starts_.find(plain, wide ? 96 : 48, wide);
        for (const Course& course : styles(plain)) {
          runner_.say("trying start postures");
          const std::vector<Start> starts = starts_.rank(course, found, 12, 1);
          // A trial's lower rate can fail a run that would pass, so the very first runs in any
          // case.
          for (std::size_t i = 0; i < std::min<std::size_t>(3, starts.size()); ++i) {
            if (!starts[i].trial.ok() && (i > 0 || best)) break;
            runner_.say("spraying");
            JobResult result = runner_.run(course, starts[i].posture);
            if (result.verdict.ok()) return result;
          }
          // A later way must do clearly better to be the one that is reported.
          if (!best || starts[0].trial.done > best->first.done + 0.05) {
            best = {starts[0].trial, {course, starts[0].posture}};
          }
        }
      }
    }
    return runner_.run(best->second.course, best->second.guess);
  }

  /// Races the starts and the turns: each need only show that it beats the best so far by 1%.
  /// Nothing if the job cannot be done at `slowest`, or a few speeds above it.
  [[nodiscard]] std::optional<Choice<N>> fastest(double slowest) const {
    // To watch the cell in every race takes long, and seldom changes the winner.
    std::optional<Choice<N>> best = fastest(slowest, false);
    if (!best || !runner_.job().cell || runner_.trial(best->course, best->guess).ok()) return best;
    return fastest(slowest, true);
  }

  /// The run of `fastest`, with what goes wrong just above its speed. It is its own check of the
  /// cell.
  [[nodiscard]] std::optional<JobResult> run_fastest(double slowest) const {
    for (const bool watch : {false, true}) {
      const std::optional<Choice<N>> best = fastest(slowest, watch);
      if (!best) break;
      JobResult result = run_fastest(*best, watch);
      if (result.verdict.ok() || watch || !runner_.job().cell) return result;
    }
    return std::nullopt;
  }

  [[nodiscard]] JobResult run_fastest(const Choice<N>& choice, bool watch = true) const {
    runner_.say("spraying");
    JobResult result = runner_.run(choice.course, choice.guess);
    const Verdict above = runner_
                              .run(runner_.at(choice.course, step * choice.course.settings.speed),
                                   choice.guess, watch)
                              .verdict;
    const auto by_joint = std::find_if(above.problems.begin(), above.problems.end(),
                                       [](const Problem& problem) { return problem.joint >= 0; });
    result.speed_limited_by =
        above.ok()
            ? result.verdict.busiest
            : if_faster(by_joint != above.problems.end() ? *by_joint : above.problems.front());
    return result;
  }

 private:
  using Start = typename StartSearch<N>::Start;
  static constexpr double step = 1.01;
  static constexpr double most_speed = 10;

  /// `continuous` moves least with a gun that leans freely, but a centred one gets past more.
  [[nodiscard]] std::vector<Course> styles(const Course& course) const {
    std::vector<Course> result{course.by(method_)};
    if (method_ == Method::continuous && course.settings.centring == 0) {
      result.push_back(result.front().centred(2));
    }
    return result;
  }

  [[nodiscard]] std::optional<Choice<N>> fastest(double slowest, bool watch) const {
    const std::vector<Course> ladder = turn_ladder(runner_);
    runner_.say("trying start postures");
    const Course gentle = runner_.at(ladder.front(), 0.2);
    std::vector<std::vector<Start>> starts;
    for (const bool wide : {false, true}) {
      const auto works = [](const std::vector<Start>& ranked) { return ranked.front().trial.ok(); };
      if (std::any_of(starts.begin(), starts.end(), works)) break;
      const std::vector<Start> found = starts_.find(gentle, wide ? 96 : 32, wide);
      starts.clear();
      for (const Course& course : styles(gentle))
        starts.push_back(starts_.rank(course, found, 6, watch ? 6 : 0));
    }

    std::optional<Choice<N>> best;
    for (int round = 0; !best && 0.4 / std::pow(4, round) >= slowest; ++round) {
      // At a crawl the turns hardly matter.
      for (std::size_t rung = 0; rung < (round > 1 ? 1 : ladder.size()); ++rung) {
        const std::vector<Course> courses = styles(ladder[rung]);
        for (std::size_t i = 0; i < courses.size(); ++i) {
          race(courses[i], starts[i], 0.4 / std::pow(4, round), watch, best);
        }
      }
    }
    if (!best || !runner_.job().choose_acceleration) return best;
    for (const double scale : {1.41, 1.19}) {
      const Choice<N> leader = *best;
      for (const double factor : {scale, 1 / scale}) {
        const SpraySettings& settings = leader.course.settings;
        race(runner_.course(settings.speed, factor * settings.path_acceleration)
                 .by(method_)
                 .centred(settings.centring),
             {{leader.guess, {}}}, 0, watch, best);
      }
    }
    return best;
  }

  void race(const Course& course, const std::vector<Start>& starts, double slowest, bool watch,
            std::optional<Choice<N>>& best) const {
    const auto to_beat = [&] { return best ? step * best->course.settings.speed : slowest; };
    const double first = to_beat();
    runner_.say("trying " + to_text(first, 3) + " m/s");
    const Course opening = runner_.at(course, first);
    std::vector<Trial> trials(starts.size());
    parallel_for(starts.size(), 0, [&](std::size_t i) {
      trials[i] = runner_.trial(opening, starts[i].posture, watch);
    });
    for (const std::size_t i : order_of(trials)) {
      // Speed is no reason to go near the part, or behind it.
      if (!trials[i].ok() || trials[i].cost > trials[order_of(trials).front()].cost + 1) break;
      const auto passes = [&](double speed) {
        return speed <= most_speed &&
               runner_.trial(runner_.at(course, speed), starts[i].posture, watch).ok();
      };
      double low = to_beat();
      if (low != first && !passes(low)) continue;
      double stride = 1.15;
      for (; passes(low * stride); stride = std::min(stride * stride, 1.5)) low *= stride;
      while (stride > 1.005) {
        stride = std::sqrt(stride);
        if (passes(low * stride)) low *= stride;
      }
      while (passes(low * step)) low *= step;
      best = Choice<N>{runner_.at(course, low), starts[i].posture};
    }
  }

  const JobRunner<N>& runner_;
  StartSearch<N> starts_;
  Method method_;
};

/// For a job that wants its top speed, or has `failed` at its own: then with the speed that would
/// do.
template <int N>
std::optional<JobResult> reactive_at_any_speed(const JobRunner<N>& runner,
                                               std::optional<JobResult> failed) {
  const Job<N>& job = runner.job();
  const ReactiveSearch<N> search(runner, job.settings.method);
  if (!failed) return search.run_fastest(0.005);
  const std::optional<Choice<N>> fastest = search.fastest(0.02);
  std::string advice = " The method planned looks ahead, and may manage it.";
  if (fastest && fastest->course.settings.speed >= job.settings.speed) {
    JobResult slowed = runner.run(runner.at(fastest->course, job.settings.speed), fastest->guess);
    if (slowed.verdict.ok()) return slowed;
  } else if (fastest) {
    advice.insert(
        0, " This method can do the job at " + speed_text(fastest->course.settings.speed) + ".");
  }
  failed->verdict.problems.front().advice += advice;
  return failed;
}

}  // namespace spraykin::detail
