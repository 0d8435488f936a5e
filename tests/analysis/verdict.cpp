#include "support/catch.hpp"
#include "support/meshes.hpp"
#include "support/random.hpp"
#include "support/spray.hpp"

namespace verdict_test {
using namespace spraykin;
namespace paper = support::paper;
using Kind = Problem::Kind;

TEST_CASE("the verdict finds each kind of fault from the joint values alone") {
  SpraySettings settings;
  AnyPath path = paper::pattern(0, 1);
  Trajectory trajectory = simulate(support::sprayer(path, settings, 10)).trajectory;
  for (Sample& sample : trajectory) sample.tilt = sample.standoff = sample.error = 99;
  auto limits = paper::arm(10).limits();
  const auto verdict = [&] {
    return judge(Chain<>(paper::arm().with_limits(limits)), AnySurface(paper::table()), path,
                 settings, trajectory);
  };
  REQUIRE(verdict().ok());
  const auto check = [&](Kind kind, int joint, const std::string& words) {
    const Verdict found = verdict();
    REQUIRE_FALSE(found.ok());
    CHECK(found.problems[0].kind == kind);
    CHECK(found.problems[0].joint == joint);
    CHECK_THAT(found.problems[0].text, SPRAYKIN_CONTAINS(words));
    CHECK_FALSE(found.problems[0].advice.empty());
  };

  SECTION("position") {
    limits.lower[0] = -2.2;
    check(Kind::joint_position, 0, "joint 1 (shoulder_pan_joint) goes to");
  }
  SECTION("velocity") {
    limits.velocity[2] = 0.01;
    check(Kind::joint_velocity, 2, "against a limit of 0.01 rad/s");
  }
  SECTION("acceleration") {
    trajectory[400].position[5] += 0.001;
    check(Kind::joint_acceleration, 5, "after 3.21 s");
  }
  SECTION("tilt") {
    settings.max_tilt = radians(19);
    check(Kind::tilt, -1, "limit of 19°");
  }
  SECTION("roll") {
    settings.max_roll = 0.01;
    check(Kind::roll, -1, "fan");
  }
  SECTION("standoff") {
    settings.standoff = 0.295;
    check(Kind::standoff, -1, "300 mm in place of 295 mm");
  }
  SECTION("path") {
    path = LawnMower({0.15, 0.505}, 0.3, 0.07);
    check(Kind::off_path, -1, "leaves its path by 5");
  }
  SECTION("speed") {
    settings.speed = 0.152;
    check(Kind::spot_speed, -1, "in place of 0.152 m/s");
  }
  SECTION("gap") {
    trajectory[100].gun = false;
    check(Kind::gap, -1, "At (0.244, 0.5) on the part");
  }
  SECTION("unfinished") {
    settings.ramp = false;
    trajectory.resize(450);
    check(Kind::unfinished, -1, "49%");
  }
}

TEST_CASE(
    "on a noisy mesh of the curved example, the tilt from the true surface stays under 20.5°") {
  support::Random random(81);
  const auto truth = paper::curved();
  const auto noisy = [&](double x, double y) {
    double noise = 0;  // Nearly normal, with a standard deviation of 0.5 mm.
    for (int i = 0; i < 12; ++i) noise += random(-2.5e-4, 2.5e-4);
    return truth.at({x, y}).position.z() + noise;
  };
  const FittedSurface fitted(support::grid_mesh({0.1, -0.6}, {1.0, -0.1}, 90, noisy));
  const Chain<> arm(paper::arm(10));
  const auto [trajectory, metrics] =
      simulate(support::sprayer(arm, fitted, paper::curved_pattern(),
                                paper::settings(Method::continuous, 0.1), paper::curved_guess()));
  CHECK(metrics.first_not_ok.ok());
  double worst = 0;
  for (const Sample& sample : trajectory) {
    const auto tool = arm.forward(sample.position);
    worst = std::max(worst, tilt_angle(tool.axis(), aim(truth, tool).point.normal));
  }
  CHECK(degrees(worst) <= 20.5);
  CHECK(degrees(worst) > 19);
}

}  // namespace verdict_test
