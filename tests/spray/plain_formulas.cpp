// The tuned code of a step, against the paper's formulas in plain Eigen.

#include <Eigen/LU>

#include "spraykin/robot/chain.hpp"
#include "spraykin/spray/detail/stacked_clik.hpp"
#include "spraykin/surface/plane.hpp"
#include "spraykin/task/spray.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace plain_formulas_test {
using namespace spraykin;
using Eigen::MatrixXd;

TEST_CASE("the spray task's Jacobian is (25) and (29)") {
  support::Random random(21);
  int hits = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Chain<> arm(random.joints(6));
    const auto tool = arm.forward(random.vector(6));
    const RayHit hit = aim(Plane(-3), tool);
    if (!hit.ok()) continue;
    ++hits;
    const Eigen::Vector3d a = tool.axis();
    MatrixXd across(3, 6);  // J_pos + k̄ J_a
    for (int j = 0; j < 6; ++j) {
      across.col(j) =
          tool.linear.col(j) + hit.distance * Eigen::Vector3d(tool.angular.col(j)).cross(a);
    }
    const MatrixXd distance = -across.row(2) / a.z();
    MatrixXd plain = across + MatrixXd(a) * distance;
    plain.row(2) = distance;
    REQUIRE((MatrixXd(spray_task(tool, hit).jacobian) - plain).norm() < 1e-12 * plain.norm());
  }
  CHECK(hits > 50);
}

TEST_CASE("each mode's solver is (8), regular or damped") {
  support::Random random(22);
  for (int trial = 0; trial < 300; ++trial) {
    MatrixXd j = random.matrix(5, 6);
    if (trial % 3 == 0) j.row(2) = j.row(0) + 0.01 * j.row(2);
    const Eigen::VectorXd rate = random.vector(5);
    const auto check = [&](const detail::Row<dynamic>& tuned, int rows) {
      const MatrixXd stack = j.topRows(rows);
      const Eigen::VectorXd plain = pseudo_inverse(stack, default_damping) * rate.head(rows);
      REQUIRE((tuned.vector<double>() - plain).norm() < 1e-9 * (1 + plain.norm()));
    };
    detail::StackedClik<dynamic> stack;
    stack.set_spray(TaskValue<double, 3, dynamic>{{0, 0, 0}, j.topRows(3)},
                    {rate[0], rate[1], rate[2]});
    check(stack.solve(), 3);
    check(
        stack.solve_with(TaskValue<double, 1, dynamic>{Vector<double, 1>(0.0), j.row(3)}, rate[3]),
        4);
    check(
        stack.solve_with(TaskValue<double, 2, dynamic>{{0, 0}, j.bottomRows(2)}, rate[3], rate[4]),
        5);
  }
}

}  // namespace plain_formulas_test
