#include "spraykin/analysis/energy.hpp"
#include "support/catch.hpp"

namespace friction_test {
using namespace spraykin;

/// The peak torque and the energy of one second at a steady speed.
EnergyEstimate steady(const std::vector<Joint>& joints, double speed,
                      const EnergySettings& settings = {}) {
  Trajectory trajectory(2);
  for (int i = 0; i < 2; ++i) {
    trajectory[i].time = i;
    trajectory[i].position = Eigen::VectorXd::Constant(1, i * speed);
    trajectory[i].velocity = Eigen::VectorXd::Constant(1, speed);
  }
  return estimate_energy(Chain<>(joints), trajectory, settings).value_or(EnergyEstimate{});
}

TEST_CASE("friction is the joint's own, or else a share of its limits, and opposes the motion") {
  std::vector<Joint> lift(1);
  lift[0].type = JointType::prismatic;
  lift[0].inertia = Inertia{10};
  const auto force = [&](double speed) { return steady(lift, speed).peak_torque[0]; };
  CHECK(force(1) == Approx(98.1));

  lift[0].effort = 200;
  CHECK(force(1) == Approx(98.1 + 10));
  lift[0].velocity = 4;
  CHECK(force(1) == Approx(98.1 + 10 + 5));
  CHECK(force(-2) == Approx(98.1 - 10 - 10));
  CHECK(force(0) == Approx(98.1));
  CHECK(steady(lift, 1).energy == Approx(24 * (2 + 0.08 * 113.1)));

  EnergySettings settings;
  settings.default_friction = settings.default_damping = 0;
  CHECK(steady(lift, 1, settings).peak_torque[0] == Approx(98.1));
  settings.default_friction = 5;
  CHECK_REJECTS(steady(lift, 1, settings), "default_friction is 5");

  lift[0].friction = 3;
  lift[0].damping = 0.5;
  CHECK(force(2) == Approx(98.1 + 3 + 1));

  // By the power that it takes: a follower at 3 times the speed loses 3 × (2 + 0.25 × 6) N.
  Joint& follower = lift.emplace_back();
  follower.mimic = Mimic{0, -3};
  follower.effort = 1000;
  CHECK(force(2) == Approx(102.1));
  follower.friction = 2;
  follower.damping = 0.25;
  CHECK(force(2) == Approx(102.1 + 10.5));
  follower.friction = -1;
  CHECK_REJECTS(force(2), "the friction of joint 2 is -1");
}

}  // namespace friction_test
