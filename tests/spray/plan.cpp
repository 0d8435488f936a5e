#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/kdl.hpp"
#include "support/spray.hpp"
#include "support/watch.hpp"

namespace plan_test {
using namespace spraykin;
namespace paper = support::paper;
using Player = PlanPlayer<Chain<>, AnySurface>;

const Chain<> arm(paper::arm(10));
const AnySurface table = paper::table();

double load(const Verdict& verdict) {
  return std::max(verdict.velocity_load, verdict.acceleration_load);
}

Plan planned(const AnyPath& path, const SpraySettings& settings, const Chain<>& robot = arm) {
  return plan(robot, table, path, settings, paper::start());
}

SpraySettings ramped() {
  SpraySettings settings;
  settings.speed = 0.6;
  settings.path_acceleration = 3;
  return settings;
}

TEST_CASE("a plan is 1.7 times as fast as ST can be, by KDL's account of its joint values") {
  for (int pattern = 0; pattern < 3; ++pattern) {
    INFO("pattern " << pattern + 1);
    const double speed = 1.7 * std::array{0.40, 0.49, 0.49}[pattern];
    const Plan result = planned(paper::pattern(pattern), paper::settings(Method::planned, speed));
    CHECK(result.verdict.ok());
    CHECK(result.metrics.max_velocity <= pi);
    CHECK(result.metrics.max_acceleration <= 10);
    for (const Sample& sample : result.trajectory) {
      const Pose gun = support::kdl_forward(support::kdl_paper_ur5(), sample.position).pose;
      const Eigen::Vector2d target =
          detail::extended_at(paper::pattern(pattern), speed * sample.time).position;
      REQUIRE((gun * Eigen::Vector3d(0, 0, 0.3) - Eigen::Vector3d(target.x(), target.y(), -0.45))
                  .norm() < 5e-5);
      REQUIRE(degrees(std::acos(-gun(2, 2))) <= 20.001);
    }
  }
}

TEST_CASE("a plan is the same every time, and never worse than continuous") {
  for (const double max_tilt : {0.0, 3.0, 20.0}) {
    INFO(max_tilt << "°");
    SpraySettings settings = paper::settings(Method::continuous, 0.2);
    settings.max_tilt = radians(max_tilt);
    const AnyPath path = paper::pattern(1, 1);
    const Plan result = planned(path, settings);
    CHECK(result.verdict.ok());
    CHECK(load(result.verdict) <=
          load(judge(arm, table, path, settings,
                     simulate(support::sprayer(path, settings, 10)).trajectory)));
    CHECK(planned(path, settings).trajectory[500].position == result.trajectory[500].position);
  }
}

TEST_CASE("a plan keeps a tight joint limit and the fan's roll") {
  auto limits = arm.limits();
  limits.upper[0] = -2.06;
  limits.lower[0] = -2.45;
  SpraySettings settings = paper::settings(Method::planned, 0.1);
  settings.max_roll = radians(5);
  const Plan result = planned(paper::pattern(0, 0.6), settings, arm.with_limits(limits));
  CHECK(result.verdict.ok());
  for (const Sample& sample : result.trajectory) {
    REQUIRE((sample.position[0] <= -2.06 && sample.position[0] >= -2.45));
  }
}

TEST_CASE("a plan that cannot meet a limit says so, and does not slow down") {
  const Plan result = planned(paper::pattern(0), paper::settings(Method::planned, 1.5));
  REQUIRE_FALSE(result.verdict.ok());
  CHECK(result.verdict.acceleration_load > 2);
  CHECK(result.verdict.max_speed_error < 0.01);
}

TEST_CASE("a plan plays through the controller unchanged, without allocating") {
  const Trajectory trajectory = planned(paper::pattern(0, 1), ramped()).trajectory;
  Player player(arm, table, trajectory, ramped(), trajectory.front().position);
  for (std::size_t k = 1; k < trajectory.size(); ++k) {
    Player::Command command;
    REQUIRE(support::allocations_in([&] { command = player.step(); }) == 0);
    REQUIRE(command.ok());
    REQUIRE((command.position - trajectory[k].position).norm() < 1e-9);
    REQUIRE(command.gun == trajectory[k].gun);
  }
  player.step();
  CHECK(player.finished());
}

TEST_CASE("a coarse plan plays at a higher rate, from its first posture to its last") {
  SpraySettings settings = ramped();
  settings.period = 0.02;
  const Trajectory trajectory = planned(paper::pattern(0, 1), settings).trajectory;
  settings.period = 0.002;
  const Simulation played =
      simulate(Player(arm, table, trajectory, settings, trajectory.front().position));
  CHECK(played.metrics.first_not_ok.ok());
  CHECK((played.trajectory.back().position - trajectory.back().position).norm() < 1e-6);
  CHECK(played.metrics.max_acceleration <= 1.02 * measure(trajectory).max_acceleration);
}

TEST_CASE("the controller's guards apply to a plan") {
  const AnyPath path = paper::pattern(0, 1);
  const Trajectory trajectory = planned(path, ramped()).trajectory;
  SpraySettings settings = ramped();
  auto limits = arm.limits();
  Player::Joints start = trajectory.front().position;
  int stop_at = -1;
  Cause expected = Cause::none;
  SECTION("a start off the plan") {
    start[1] -= 0.2;
    expected = Cause::path_error;
  }
  SECTION("a faster rate") { settings.period = 0.001; }
  SECTION("a lower velocity limit") {
    limits.velocity.setConstant(0.5);
    expected = Cause::joint_velocity;
  }
  SECTION("a narrower cone") {
    settings.max_tilt = radians(3);
    expected = Cause::tilt;
  }
  SECTION("a request to stop") {
    stop_at = 100;
    expected = Cause::stop_request;
  }

  Player player(arm.with_limits(limits), table, trajectory, settings, start);
  support::LimitWatch watch(limits, start);
  Cause first = Cause::none;
  for (int step = 0; !player.finished(); ++step) {
    REQUIRE(step < 10000);
    if (step == stop_at) player.request_stop();
    const auto command = player.step();
    REQUIRE(watch.broken(command.position, settings.period) == nullptr);
    if (command.gun) {
      REQUIRE((player.error() <= settings.tolerance && player.tilt() <= settings.max_tilt));
    }
    if (first == Cause::none &&
        (command.cause != Cause::joint_acceleration || expected == Cause::none))
      first = command.cause;
  }
  CHECK(first == expected);
  CHECK(watch.velocity().norm() == 0);
  const bool stops = expected == Cause::tilt || expected == Cause::stop_request;
  CHECK(((player.position() - trajectory.back().position).norm() > 1e-3) == stops);
}

}  // namespace plan_test
