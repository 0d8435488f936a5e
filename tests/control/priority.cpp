// Single steps of the general controller, on random linear tasks.

#include <Eigen/LU>

#include "spraykin/control/task_controller.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace priority_test {
using namespace spraykin;
using Task = TaskValue<double, dynamic, dynamic>;
using Controller = TaskController<double, dynamic>;
using Joints = Controller::Joints;

Task random_task(support::Random& random, int rows, int joints) {
  return {Eigen::VectorXd::Zero(rows), random.matrix(rows, joints)};
}

/// The least x with `rows` x = `rates`; NaN if there is none.
Eigen::VectorXd least(const Eigen::MatrixXd& rows, const Eigen::VectorXd& rates) {
  if (rows.rows() > rows.cols()) return Eigen::VectorXd::Constant(rows.cols(), std::nan(""));
  const Eigen::MatrixXd gram = rows * rows.transpose();
  return rows.transpose() * gram.partialPivLu().solve(rates);
}

/// The paper's way: in each of the 2ⁿ modes some sets are frozen at their bound. Take the mode with
/// the least joint speed in which none of the others leaves its set.
Eigen::VectorXd best_mode(const Task& sets, const Task& goal, const Eigen::VectorXd& rate) {
  const int count = int(sets.value.size());
  Eigen::VectorXd best = Eigen::VectorXd::Constant(goal.jacobian.cols(), unlimited);
  for (int mode = 0; mode < 1 << count; ++mode) {
    Eigen::MatrixXd rows = goal.jacobian;
    for (int i = 0; i < count; ++i) {
      if ((mode >> i & 1) == 0) continue;
      rows.conservativeResize(rows.rows() + 1, Eigen::NoChange);
      rows.bottomRows(1) = sets.jacobian.row(i);
    }
    Eigen::VectorXd rates = Eigen::VectorXd::Zero(rows.rows());
    rates.head(rate.size()) = rate;
    const Eigen::VectorXd x = least(rows, rates);
    const Eigen::VectorXd set_rates = Eigen::MatrixXd(sets.jacobian) * x;
    if (x.norm() < best.norm() && set_rates.maxCoeff() < 1e-12) best = x;
  }
  return best;
}

TEST_CASE("the active set is the best of all 2^n modes") {
  support::Random random(21);
  int compared = 0;
  int constrained = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const int joints = random.integer(3, 8);
    const Task sets = random_task(random, random.integer(1, 6), joints);
    const Task goal = random_task(random, random.integer(1, 2), joints);
    const Eigen::VectorXd rate = random.vector(int(goal.value.size()), 0.1);

    Controller::Tasks tasks;
    tasks.keep(sets, -unlimited, 0, {4, 0, true});
    tasks.track(goal, goal.value, rate, 0);
    Controller controller(JointLimits<double, dynamic>::none(joints), Joints::Zero(joints));
    const auto command = controller.step(tasks);
    REQUIRE(Eigen::VectorXd(sets.jacobian * command.velocity).maxCoeff() < 1e-9);

    // Where no mode can do the task at a sane speed, the controller slows down instead.
    const Eigen::VectorXd best = best_mode(sets, goal, rate);
    if (!best.allFinite()) REQUIRE_FALSE(command.ok());
    if (!(best.norm() < 10 * rate.norm())) continue;
    REQUIRE(command.ok());
    REQUIRE((command.velocity - best).norm() < 1e-9);
    ++compared;
    constrained += controller.active_set() >= 0 ? 1 : 0;
  }
  CHECK(compared > 800);
  CHECK(constrained > 500);
}

TEST_CASE("a lower task never disturbs a higher one") {
  support::Random random(22);
  int helped = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const int joints = random.integer(3, 8);
    auto limits = JointLimits<double, dynamic>::none(joints);
    if (trial % 2 == 0) limits.velocity.setConstant(random(0.1, 1));
    const Task sets = random_task(random, 2, joints);

    Controller::Tasks tasks;
    tasks.keep(sets, -0.05, 0.05);
    Eigen::MatrixXd above(0, joints);
    Joints before = Joints::Zero(joints);
    for (int level = 0; level < 4; ++level) {
      Task task = random_task(random, random.integer(1, 3), joints);
      if (level > 0 && random.chance(0.3)) {  // In conflict with a higher task, or nearly.
        task.jacobian.row(0) =
            above.row(0) + random.matrix(1, joints, std::pow(10, random(-14, -1)));
      }
      const Eigen::VectorXd rate = random.vector(int(task.value.size()), 0.5);
      tasks.track(task, task.value, rate, 0);
      const Joints velocity = Controller(limits, Joints::Zero(joints)).step(tasks).velocity;
      REQUIRE((above * (velocity - before)).norm() < 1e-9);
      helped += (task.jacobian * velocity - rate).norm() < 1e-9 && level > 0 ? 1 : 0;
      above.conservativeResize(above.rows() + task.value.size(), Eigen::NoChange);
      above.bottomRows(task.value.size()) = task.jacobian;
      before = velocity;
    }
  }
  CHECK(helped > 300);
}

TEST_CASE("a velocity limit slows the task and keeps its direction") {
  auto limits = JointLimits<double, dynamic>::none(2);
  limits.velocity << 1, 0.5;
  Controller controller(limits, Joints::Zero(2));
  Controller::Tasks tasks;
  tasks.track(Task{Joints::Zero(2), Eigen::MatrixXd::Identity(2, 2)}, Joints::Zero(2),
              Eigen::Vector2d(0.5, 2), 0);
  const auto command = controller.step(tasks);
  CHECK(command.status == Status::slowed);
  CHECK(command.cause == Cause::joint_velocity);
  CHECK(command.index == 1);
  CHECK(command.progress == Approx(0.25));
  CHECK((command.velocity - Eigen::Vector2d(0.125, 0.5)).norm() < 1e-9);
}

}  // namespace priority_test
