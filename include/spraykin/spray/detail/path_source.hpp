#pragma once
/// The loop's target as a spot that runs along a path, and the laws that steer the arm to it.

#include "spraykin/path/detail/path_clock.hpp"
#include "spraykin/spray/detail/continuous_law.hpp"
#include "spraykin/spray/detail/look_ahead.hpp"
#include "spraykin/spray/detail/paper_law.hpp"
#include "spraykin/spray/detail/scene.hpp"

namespace spraykin::detail {

template <class Robot, class Surface, class Path>
class PathSource {
  using View = Scene<Robot, Surface>;
  using Scalar = typename View::Scalar;
  using Step = Command<Scalar, View::count>;

 public:
  /// Whether it finds its way back to the path and into the cone by what the gun points at.
  static constexpr bool steers = true;

  SPRAYKIN_COLD PathSource(Path given, const View& scene, const SpraySettings& settings)
      : path(std::move(given)),
        clock_(scene.surface, path, settings),
        continuous_(scene.limits, scene.position, settings),
        paper_(scene.limits, scene.position, settings),
        standoff_(settings.standoff),
        tolerance_(path_tolerance(settings)),
        max_roll_(holds_roll(settings) ? settings.max_roll : unlimited),
        is_paper_(is_paper(settings.method)),
        looks_ahead_(!is_paper_ && settings.brake_for_turns) {
    if (settings.method == Method::planned) {
      reject("method is planned, which needs the whole path: use plan() and PlanPlayer");
    }
    if (!scene.hit.ok()) {
      reject(std::string("at the start posture the gun ") +
             (scene.hit.status == HitStatus::grazing ? "grazes" : "does not point at") +
             " the surface; start_posture() finds one that does");
    }
    travel_ = travel(scene);
  }

  [[nodiscard]] double parameter() const noexcept { return clock_.parameter(); }
  [[nodiscard]] bool gun() const noexcept { return clock_.gun(); }
  [[nodiscard]] Mode mode() const noexcept {
    return is_paper_ ? paper_.mode() : continuous_.mode();
  }
  [[nodiscard]] bool ended() const noexcept { return clock_.finished(); }
  [[nodiscard]] double squared_error() const noexcept { return squared_norm(error_); }
  [[nodiscard]] bool astray() const noexcept { return squared_error() > tolerance_ * tolerance_; }

  [[nodiscard]] bool roll_kept(const View& scene) const noexcept {
    return max_roll_ == unlimited ||
           std::abs(double(roll_task(scene.tool, travel(scene).vector()).value[0])) <= max_roll_;
  }
  [[nodiscard]] bool arrived(const View&, const StepReport& report) const noexcept {
    return report.ok() && norm(error_) <= tolerance_ / 10;
  }
  [[nodiscard]] bool ready(const View& scene) const noexcept {
    for (int j = 0; j < scene.limits.size(); ++j) {
      const Scalar q = scene.position[j];
      if (q < scene.limits.lower[j] || q > scene.limits.upper[j]) return false;
    }
    return arrived(scene, {}) && roll_kept(scene);
  }
  [[nodiscard]] bool stalled(const View& scene) const noexcept {
    return !is_paper_ && dot(scene.velocity, scene.velocity) < 1e-6;
  }

  void hold() noexcept { clock_.pause(); }
  void stop(double share) noexcept { clock_.stop(share); }

  SPRAYKIN_INLINE void measure(const View& scene) noexcept {
    const Pair spot =
        difference(scene.surface, clock_.here().position, scene.hit.point.coordinates);
    error_ = {spot.x, spot.y, standoff_ - scene.hit.distance};
  }

  SPRAYKIN_INLINE Step follow(const View& scene, double period, bool waiting) noexcept {
    const Tangents& tangents = scene.hit.point.tangents;
    const double most = continuous_.most_acceleration();
    const double share = waiting        ? 0
                         : looks_ahead_ ? look_ahead_.share(path, clock_, tangents, most, period)
                                        : 1;
    // Ending, the joints are to need at most 70% of their acceleration limit.
    const double braking_time =
        clock_.ending() ? slowest_to(scene, Row<View::count>(scene.limits.size())).second / 0.7 : 0;
    Pair velocity = clock_.plan(tangents, period, share, braking_time);
    if (!is_paper_) {
      const Pair move = clock_.refine(tangents, path);
      // A jump is no velocity: it shows as an error after this step.
      const double allowed = tolerance_ + 2 * period * norm(velocity);
      if (!(squared_norm(move) > allowed * allowed)) velocity = move / period;
    }
    Aiming<Scalar, View::count> aiming{
        scene.tool, scene.hit, scene.part_velocity, error_, {velocity.x, velocity.y, 0},
        travel_,    {0, 0, 0}, clock_.here().turn};
    if (max_roll_ < unlimited) {
      aiming.travel = travel(scene);
      aiming.travel_rate = (aiming.travel - std::exchange(travel_, aiming.travel)) / period;
    }

    Step command = is_paper_ ? paper_.step(aiming, period) : continuous_.step(aiming, period);
    if (command.status >= Status::stopping) return command;
    clock_.advance(path, command.progress);
    if (command.status == Status::off_path && command.cause == Cause::joint_acceleration) {
      look_ahead_.alert();
    }
    command.progress *= share;
    if (command.ok() && share < 1 && !waiting) {
      const int joint = slowest_to(scene, {command.velocity, scene.limits.size()}).first;
      static_cast<StepReport&>(command) = {Status::slowed, Cause::joint_acceleration, joint,
                                           command.progress};
    }
    return command;
  }

  Step brake(const View&, double period) noexcept {
    return is_paper_ ? paper_.brake(period) : continuous_.brake(period);
  }

  Path path;

 private:
  [[nodiscard]] Triple3d travel(const View& scene) const noexcept {
    return normalized(lifted(scene.hit.point.tangents, clock_.here().sweep));
  }

  /// The joint that takes longest to reach `velocity` from the present one, and how long.
  static std::pair<int, double> slowest_to(const View& scene,
                                           const Row<View::count>& velocity) noexcept {
    std::pair<int, double> slowest{0, 0};
    for (int j = 0; j < velocity.size(); ++j) {
      const double time =
          std::abs(velocity[j] - scene.velocity[j]) / double(scene.limits.acceleration[j]);
      if (time > slowest.second) slowest = {j, time};
    }
    return slowest;
  }

  PathClock clock_;
  LookAhead look_ahead_;
  ContinuousLaw<Scalar, View::count> continuous_;
  PaperLaw<Scalar, View::count> paper_;
  Triple3d error_{0, 0, 0};  // σ_des − σ_spray
  Triple3d travel_{0, 0, 0};
  double standoff_, tolerance_, max_roll_;
  bool is_paper_, looks_ahead_;
};

}  // namespace spraykin::detail
