#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/spray.hpp"

namespace energy_plan_test {
using namespace spraykin;
namespace paper = support::paper;

const Chain<> arm(paper::arm(10));
const AnySurface table = paper::table();

SpraySettings frugal(double speed) {
  SpraySettings settings = paper::settings(Method::planned, speed);
  settings.minimise = Minimise::energy;
  return settings;
}

double energy_of(const Trajectory& trajectory, const EnergySettings& settings = {}) {
  return estimate_energy(arm, trajectory, settings).value_or(EnergyEstimate{}).energy;
}

TEST_CASE("the planner's gradient is that of the energy estimate") {
  support::Random random(8);
  EnergySettings settings;
  settings.current_per_torque = {0.1, 0.05, 0.07, 0.2, 0.3, 0.4};
  settings.dynamics.payload = {2, {0.05, 0, 0.1}};
  const detail::PlanCurrents currents = detail::plan_currents(arm, settings);
  constexpr double step = 0.05;
  // At the middle one of three samples: the estimate for all of them, less that for the last.
  const auto total_current = [&](const Eigen::MatrixXd& path) {
    Trajectory trajectory(3);
    for (int k = 0; k < 3; ++k) {
      trajectory[k].time = k * step;
      trajectory[k].position = path.col(k);
      trajectory[k].velocity = (path.col(2) - path.col(0)) / (2 * step);
    }
    const Trajectory last{trajectory[1], trajectory[2]};
    return (energy_of(trajectory, settings) - energy_of(last, settings)) / (24 * step);
  };
  for (int trial = 0; trial < 10; ++trial) {
    const Eigen::MatrixXd path = random.matrix(6, 1, 3).replicate(1, 3) + random.matrix(6, 3, 0.02);
    const detail::JointState state = detail::state_before(path, 2, 6, step);
    detail::CurrentSlopes slopes;
    detail::current_slopes(currents, state, step, slopes);
    for (int entry = 0; entry < 18; ++entry) {
      const int back = entry / 6;
      const int j = entry % 6;
      double slope = 0;
      for (int i = 0; i < 6; ++i)
        slope += std::copysign(1, currents(state)[i]) * slopes[back][i][j];
      Eigen::MatrixXd nudge = Eigen::MatrixXd::Zero(6, 3);
      nudge(j, 2 - back) = 1e-7;
      REQUIRE(slope == Approx((total_current(path + nudge) - total_current(path - nudge)) / 2e-7)
                           .epsilon(1e-4)
                           .margin(1e-3));
    }
  }
}

TEST_CASE("a slow plan without friction finds the posture that a search of the whole cone does") {
  EnergySettings settings;
  settings.idle_current = settings.default_friction = settings.default_damping = 0;
  settings.dynamics.payload.mass = 2;
  const Plan result =
      plan(arm, table, AnyPath(paper::pattern(0, 0.03)), frugal(0.02), paper::start(), settings);
  REQUIRE(result.verdict.ok());
  const Sample& middle = result.trajectory[result.trajectory.size() / 2];
  const auto holding = [&](const Vector<double, dynamic>& q) {
    return inverse_dynamics(arm, q, 0 * q, 0 * q, settings.dynamics).cwiseAbs().sum();
  };
  double least = unlimited;
  for (int ring = 0; ring <= 4; ++ring) {
    for (int turn = 0; turn < 360; turn += 2) {
      const Eigen::Vector3d axis =
          make_pose({0, 0, 0}, {0, radians(5 * ring), radians(turn)}).linear() *
          -Eigen::Vector3d::UnitZ();
      Vector<double, dynamic> q = paper::start();
      for (int round = 0; round < 10; ++round) {
        const auto tool = arm.forward(q);
        Eigen::Matrix<double, 6, 6> jacobian;
        Eigen::Matrix<double, 6, 1> miss;
        jacobian << tool.linear, tool.angular;
        miss << middle.spot - 0.3 * axis - tool.position, tool.axis().cross(axis);
        q += jacobian.inverse() * miss;
      }
      least = std::min(least, holding(q));
    }
  }
  CHECK(holding(paper::start()) > 1.1 * least);
  CHECK(holding(middle.position) == Approx(least).epsilon(0.01));
}

TEST_CASE("a plan for energy keeps tight limits of position, acceleration and roll") {
  auto limits = arm.with_acceleration_limit(0.6).limits();
  limits.upper[0] = -2.06;
  limits.lower[0] = -2.45;
  const Chain<> tight = arm.with_limits(limits);
  SpraySettings settings = frugal(0.04);
  settings.max_roll = radians(5);
  settings.period = 0.04;
  const AnyPath path = paper::pattern(0, 0.6);
  const Plan result = plan(tight, table, path, settings, paper::start());
  CHECK(judge(tight, table, path, settings, result.trajectory).ok());
  settings.minimise = Minimise::load;
  CHECK(energy_of(result.trajectory) <
        0.97 * energy_of(plan(tight, table, path, settings, paper::start()).trajectory));
}

TEST_CASE("a plan for energy needs inertials") {
  std::vector<Joint> joints = arm.joints();
  for (Joint& joint : joints) joint.inertia.reset();
  CHECK_REJECTS(plan(Chain<>(joints, arm.tool()), table, AnyPath(paper::pattern(0)), frugal(0.15),
                     paper::start()),
                "no inertials");
}

}  // namespace energy_plan_test
