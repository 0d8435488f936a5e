// What happens to the loop while it runs: stops, pauses, overrides, noise, and an arm that lags.

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/spray.hpp"
#include "support/watch.hpp"

namespace events_test {
using namespace spraykin;
using support::Sprayer;
using Player = PlanPlayer<Chain<>, AnySurface>;
using Joints = Sprayer::Joints;

const Chain<> free_arm = universal_robot<double, dynamic>("ur5e");
const Chain<> arm = free_arm.with_acceleration_limit(10);
const AnySurface table = Plane(-0.2);
const LawnMower pattern{{0.35, 0.2}, 0.2, 0.05};
const Joints guess = support::paper::Joints{-2.4, -1.3, 2.0, -2.3, -1.6, 0.0};

Sprayer sprayer(const Chain<>& robot = arm, const SpraySettings& settings = {},
                const AnyPath& path = pattern) {
  return support::sprayer(robot, table, path, settings, guess);
}

/// Steps a controller under watch, and keeps what it did.
template <class Controller>
struct Rig {
  Rig(Controller given, const Chain<>& robot)
      : loop(std::move(given)), watch(robot.limits(), loop.position()) {}

  typename Controller::Command step() {
    const double period = loop.settings().period;
    const Sample sample = detail::next_sample(loop, time += period);
    if (const char* limit = watch.broken(sample.position, period))
      FAIL(limit << " after " << time << " s");
    samples.push_back(sample);
    worst = std::max(worst, sample.error);
    typename Controller::Command command;
    static_cast<StepReport&>(command) = sample.report;
    command.gun = sample.gun;
    return command;
  }

  /// Returns the time that it took.
  double run(double seconds = 60) {
    const double from = time;
    while (!loop.finished() && time < from + seconds) step();
    return time - from;
  }

  [[nodiscard]] double least_braking_time() const {
    return watch.velocity().cwiseAbs().maxCoeff() / 10;
  }

  Controller loop;
  support::LimitWatch watch;
  Trajectory samples;
  double time = 0, worst = 0;
};

TEST_CASE(
    "on a conveyor or a turntable, a stop and the path's end come to rest in the base frame") {
  for (const Twist& twist :
       {Twist{{0, -0.03, 0}}, Twist{{0, 0, 0}, {0, 0, 0.3}, {0.45, 0.2, -0.2}}}) {
    for (const bool ends : {false, true}) {
      Rig rig(sprayer(), arm);
      rig.loop.move_part(Pose::Identity(), twist);
      while (rig.loop.parameter() < (ends ? pattern.length() - 0.002 : 0.3)) rig.step();
      const double allowed = 2 * rig.least_braking_time() + 0.2;
      if (!ends) rig.loop.request_stop();
      CHECK(rig.run() < allowed);
      CHECK(rig.watch.velocity().isZero());
    }
  }
}

TEST_CASE("a stop while slowed keeps to the path") {
  auto limits = arm.limits();
  limits.velocity.setConstant(0.4);
  SpraySettings settings;
  settings.speed = 1;
  for (const double where : {0.1, 0.22, 0.33, 0.6}) {
    Rig rig(sprayer(arm.with_limits(limits), settings), arm);
    while (rig.loop.parameter() < where) rig.step();
    rig.loop.request_stop();
    CHECK(rig.run() < 0.3);
    CHECK(rig.worst < 2e-4);
  }
}

TEST_CASE("with no acceleration limit, a return and a stop keep to the default") {
  for (const Method method : {Method::continuous, Method::ST}) {
    SpraySettings settings;
    settings.method = method;
    Joints start = sprayer().position();
    start[0] += 0.08;
    Rig rig(Sprayer(free_arm, table, pattern, settings, start),
            free_arm.with_acceleration_limit(default_acceleration));
    while (rig.loop.parameter() < 0.1) rig.step();
    rig.loop.move_part(make_pose({std::nan(""), 0, 0}));
    rig.run();
    CHECK(rig.samples.back().report.cause == Cause::not_finite);
  }
}

TEST_CASE("noise on a part's pose and velocity is filtered, and the spot stays on the real part") {
  for (const bool velocity_known : {true, false}) {
    support::Random random(41);
    const auto noise = [&](double size) {
      return size * (random(-1, 1) + random(-1, 1) + random(-1, 1));
    };
    SpraySettings settings;
    settings.period = 0.002;
    Rig rig(sprayer(arm, settings), arm);
    int switches = 0;
    for (bool gun = false; !rig.loop.finished();) {
      const double turn = noise(1e-3);
      const Eigen::Vector3d shift(0, -0.02 * rig.time + noise(1e-3), 0);
      const double speed = velocity_known ? -0.02 + noise(0.005) : 0;
      rig.loop.move_part(make_pose(shift, {0, 0, turn}), {{0, speed, 0}});
      const bool now = rig.step().gun;
      switches += std::exchange(gun, now) != now ? 1 : 0;
      if (!gun) continue;
      const auto tool = arm.forward(rig.loop.position());
      const RayHit real =
          table.intersect(tool.position + Eigen::Vector3d(0, 0.02 * rig.time, 0), tool.axis());
      REQUIRE((real.point.coordinates - pattern.at(rig.loop.parameter()).position).norm() < 2e-3);
    }
    CHECK(switches == 2);
  }
}

TEST_CASE("a real jump in a noisy stream turns the gun off at once") {
  support::Random random(42);
  Rig rig(sprayer(), arm);
  while (rig.time < 2) {
    rig.loop.move_part(make_pose(random.vector(3, 5e-4)));
    rig.step();
  }
  REQUIRE(rig.samples.back().gun);
  rig.loop.move_part(make_pose({0.01, 0, 0}));
  CHECK_FALSE(rig.step().gun);
}

TEST_CASE(
    "a rotation from four digits is taken as the nearest true one, and a scaled one is refused") {
  const Eigen::Quaterniond rounded(0.9928, 0, 0, 0.1197);
  Sprayer loop = sprayer();
  loop.move_part(Pose(rounded));
  CHECK(loop.hit().point.tangents.col(0).norm() == Approx(1).epsilon(1e-12));
  CHECK(loop.step().status < Status::stopping);
  CHECK(arm.with_tool(Pose(rounded)).forward(guess).rotation.determinant() ==
        Approx(1).epsilon(1e-12));
  Pose scaled = Pose::Identity();
  scaled.linear() *= 1.01;
  loop.move_part(scaled);
  CHECK(loop.step().status >= Status::stopping);
}

TEST_CASE("a wall along the elbow's axis is sprayed through the wrist's singularity") {
  for (const double speed : {0.2, 0.35}) {
    for (const double wrist : {0.11, 0.305, 0.34}) {
      const Joints middle = support::paper::Joints(0, -1.2, 1.6, 1.17, wrist, 0);
      SpraySettings settings;
      settings.standoff = 0.2;
      settings.speed = speed;
      Pose gun = make_pose(arm.forward(middle).position);
      gun.linear() = arm.forward(middle).rotation;
      const LawnMower wide{{-0.3, -0.05}, 0.6, 0.05};
      Rig rig(support::sprayer(arm, Plane(0, gun * make_pose({0, 0, 0.2}, {pi, 0, 0})), wide,
                               settings, middle),
              arm);
      CHECK(rig.run() < 2 * wide.length() / speed);
      CHECK(rig.loop.parameter() > wide.length());
      CHECK(rig.worst < 2e-4);
    }
  }
}

/// The largest change of the film anywhere near the path, as a share of its thickness there.
double film_change(const Trajectory& plain, const Trajectory& broken) {
  const Mesh plate = tessellate(table, Region({0.35, 0.19}, {0.55, 0.31}), 0.01);
  const Film a = estimate_film(arm, detail::completed(plain, true).trajectory, plate, {});
  const Film b = estimate_film(arm, detail::completed(broken, true).trajectory, plate, {});
  double change = 0;
  for (std::size_t f = 0; f < a.thickness.size(); ++f) {
    change = std::max(change, std::abs(b.thickness[f] / a.thickness[f] - 1));
  }
  return change;
}

template <class Controller>
void check_seam(const Controller& loop, const Chain<>& robot, bool protective) {
  Rig plain(loop, robot);
  plain.run();
  Rig rig(loop, robot);
  rig.run(1);
  if (protective) {
    // The arm has lagged by five periods when it stops dead, and the paint with it.
    rig.samples.resize(rig.samples.size() - 5);
    rig.loop.restart(rig.samples.back().position);
    rig.watch.restart(rig.samples.back().position, Joints::Zero(6));
    rig.time = rig.samples.back().time;
  } else {
    rig.loop.pause();
    rig.run(1);
    REQUIRE(rig.samples.back().report.status == Status::paused);
    REQUIRE(rig.watch.velocity().isZero());
    rig.loop.resume();
  }
  rig.run();
  CHECK(rig.samples.back().report.ok());
  CHECK(rig.worst < 5e-4);
  CHECK(film_change(plain.samples, rig.samples) < 0.05);
}

TEST_CASE("after a pause or a protective stop, the film at the seam is within 5%") {
  for (const Chain<>& robot : {arm, arm.with_jerk_limit(300)}) {
    for (const bool protective : {false, true}) {
      INFO("jerk " << robot.limits().jerk[0] << ", protective " << protective);
      const Trajectory plan = simulate(sprayer(robot)).trajectory;
      check_seam(sprayer(robot), robot, protective);
      check_seam(Player(robot, table, plan, {}, plan.front().position), robot, protective);
    }
  }
}

template <class Controller>
void check_override(Controller loop, double sprayed_seconds) {
  support::Random random(43);
  Rig rig(std::move(loop), arm);
  double flow = 0;
  while (!rig.loop.finished()) {
    const double t = rig.time;
    rig.loop.set_speed_override(t < 1 ? 0.5 : t < 2 ? random(0, 1) : t < 6 ? 0 : 1);
    const auto command = rig.step();
    if (command.gun) flow += command.progress * 0.008;
    if (t > 0.5 && t < 1)
      REQUIRE((command.progress == Approx(0.5) && command.cause == Cause::speed_override));
    if (t > 2.5 && t < 6) REQUIRE((command.status == Status::paused && !command.gun));
  }
  CHECK(flow == Approx(sprayed_seconds).margin(0.02));
  CHECK(rig.worst < 1e-4);
}

TEST_CASE("an override may change in any step; the path is kept, and none of it is skipped") {
  check_override(sprayer(), pattern.length() / 0.15);
  const Trajectory plan = simulate(sprayer()).trajectory;
  check_override(Player(arm, table, plan, {}, plan.front().position), pattern.length() / 0.15);
}

TEST_CASE("a plan is played whole, and evenly slower, on an arm with tighter limits") {
  SpraySettings settings;
  settings.speed = 0.45;
  const Simulation plan = spraykin::plan(arm, table, AnyPath(pattern), settings, guess);
  const Chain<> slow = arm.with_acceleration_limit(plan.metrics.max_acceleration / 2);
  Rig rig(Player(slow, table, plan.trajectory, settings, plan.trajectory.front().position), slow);
  CHECK(rig.run() < 1.05 * std::sqrt(2) * plan.metrics.seconds);
  CHECK(rig.worst < 1e-4);
  double sprayed = 0;
  for (const Sample& sample : rig.samples) {
    if (!sample.gun) continue;
    REQUIRE(sample.report.progress == Approx(0.98 / std::sqrt(2)));
    sprayed += sample.report.progress * 0.008 * 0.45;
  }
  CHECK(sprayed == Approx(pattern.length()).epsilon(0.01));
}

TEST_CASE("it starts from a measured velocity, and a joint that does not follow stops it") {
  Rig rig(sprayer(), arm);
  const Joints velocity = Joints::Constant(6, 0.3);
  rig.watch.restart(rig.loop.position(), velocity);
  rig.loop.restart(Joints(rig.loop.position()), velocity);
  rig.run(2);
  REQUIRE(rig.samples.back().gun);

  Joints measured = rig.loop.position();
  measured[2] += 0.09;
  CHECK(rig.loop.step(measured).gun);
  measured[2] += 0.05;
  const auto command = rig.loop.step(measured);
  CHECK((!command.gun && command.cause == Cause::following_error && command.index == 2));
  while (!rig.loop.finished()) rig.loop.step();

  rig.loop.restart(measured);
  rig.watch.restart(measured, Joints::Zero(6));
  rig.run();
  CHECK(rig.samples.back().report.ok());
  CHECK(rig.loop.parameter() > pattern.length());

  Sprayer other = sprayer();
  CHECK(other.step(Joints(Joints::Zero(5))).cause == Cause::not_finite);
}

TEST_CASE("with a jerk limit the job still passes, and the verdict fails one that breaks it") {
  const Chain<> smooth = arm.with_jerk_limit(100);
  for (const bool ramp : {true, false}) {
    SpraySettings settings;
    settings.ramp = ramp;
    settings.period = 0.002;
    const auto verdict = [&](const Trajectory& trajectory) {
      return judge(smooth, table, AnyPath(pattern), settings, trajectory);
    };
    const Simulation run = simulate(sprayer(smooth, settings));
    CHECK(verdict(run.trajectory).ok());
    CHECK(run.metrics.max_jerk <= 100);
    CHECK(plan(smooth, table, AnyPath(pattern), settings, guess).verdict.ok());
    const Verdict rough = verdict(simulate(sprayer(arm, settings)).trajectory);
    REQUIRE_FALSE(rough.ok());
    CHECK(rough.problems.front().kind == Problem::Kind::joint_jerk);
  }
}

TEST_CASE("the speed varies along a path as it is asked to, and the verdict follows") {
  const SpraySettings settings;
  const std::vector<Waypoint> points{
      {{0.3, 0.2}, true, 0.1}, {{0.4, 0.2}, true, 0.25}, {{0.55, 0.2}}, {{0.65, 0.2}}};
  const AnyPath legs = Waypoints(points, settings);
  const AnyPath even = Waypoints({{{0.3, 0.2}}, {{0.65, 0.2}}}, settings);
  const AnyPath profile =
      SpeedProfile(even, {{0.09, 0.1 / 0.15}, {0.14, 0.25 / 0.15}, {0.21, 0.25 / 0.15}, {0.26, 1}});
  for (const AnyPath& path : {legs, profile}) {
    for (const Chain<>& robot : {arm, arm.with_jerk_limit(200)}) {
      const Trajectory run = simulate(sprayer(robot, settings, path)).trajectory;
      for (const auto& [x, speed] : {std::pair{0.35, 0.1}, {0.475, 0.25}, {0.6, 0.15}}) {
        std::size_t k = 1;
        while (run[k].spot.x() < x) ++k;
        CHECK((run[k].spot - run[k - 1].spot).norm() / 0.008 == Approx(speed).epsilon(0.002));
      }
      CHECK(judge(robot, table, path, settings, run).ok());
      CHECK_FALSE(judge(robot, table, even, settings, run).ok());
      CHECK(plan(robot, table, path, settings, guess).verdict.ok());
    }
    CHECK_FALSE(
        judge(arm, table, path, settings, simulate(sprayer(arm, settings, even)).trajectory).ok());
  }
  CHECK_REJECTS(SpeedProfile(even, {{0.1, 1}, {0.1, 2}}), "the parameter of point 2");
  CHECK_REJECTS(Waypoints({{{0, 0}, true, 0}, {{1, 0}}}, settings), "the speed of waypoint 1");
}

}  // namespace events_test
