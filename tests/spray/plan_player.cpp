#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/spray.hpp"
#include "support/watch.hpp"

namespace plan_player_test {
using namespace spraykin;
namespace paper = support::paper;
using Player = PlanPlayer<Chain<>, AnySurface>;

const Chain<> arm(paper::arm(10));
const AnySurface table = paper::table();

Plan planned(const AnyPath& path, const SpraySettings& settings) {
  return plan(arm, table, path, settings, paper::start());
}

SpraySettings ramped() {
  SpraySettings settings;
  settings.speed = 0.6;
  settings.path_acceleration = 3;
  return settings;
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

}  // namespace plan_player_test
