#include "spraykin/spraykin.hpp"
#include "support/catch.hpp"
#include "support/paper.hpp"

namespace values_test {
using namespace spraykin;
using Row6 = Eigen::Matrix<double, 1, 6>;

const Chain<> arm(support::paper::arm());
const auto tool = arm.forward(support::paper::Joints(2.0, -0.5, 1.6, -2.6, -1.4, 0.3));

template <class A, class B>
double gap(const A& a, const B& b) {
  return (a - b).cwiseAbs().maxCoeff();
}

TEST_CASE("the check values of an independent prototype hold") {
  CHECK(gap(tool.position, Eigen::Vector3d(0.378049074, -0.530634201, -0.143921921)) < 1e-9);
  CHECK(gap(tool.axis(), Eigen::Vector3d(0.125541940, 0.134116554, -0.982981165)) < 1e-9);

  const RayHit flat = aim(support::paper::table(), tool);
  CHECK(gap(spray_task(tool, flat).value, Eigen::Vector3d(0.417139991, -0.488873343, 0.311377359)) <
        1e-9);
  CHECK(field_of_view_task(tool, flat).value[0] == Approx(0.184493007).epsilon(0).margin(1e-9));
  CHECK(gap(field_of_view_task(tool, flat).jacobian,
            Row6(0, 0.3778352, 0.3778352, 0.3778352, 0.9189583, 0)) < 1e-7);

  const RayHit curved = aim(support::paper::curved(), tool);
  CHECK(gap(spray_task(tool, curved).value,
            Eigen::Vector3d(0.422329478, -0.483329410, 0.352714033)) < 1e-9);
  CHECK(field_of_view_task(tool, curved).value[0] == Approx(0.282848984).epsilon(0).margin(1e-9));
  CHECK(gap(field_of_view_task(tool, curved).jacobian,
            Row6(-1.0501125, 0.0329822, 0.1142189, -0.2168951, 0.0385222, 0)) < 1e-7);
}

TEST_CASE("a perpendicular gun has a finite field-of-view row") {
  ToolState<double, dynamic> upright = tool;
  upright.rotation = Eigen::Vector3d(1, -1, -1).asDiagonal();
  const auto task = field_of_view_task(upright, aim(support::paper::table(), upright));
  CHECK(task.value[0] == 0);
  CHECK(task.jacobian.norm() == 0);
}

TEST_CASE("clearance, cone and manipulability have their closed forms") {
  const auto point = position_task(tool);
  const Eigen::Vector3d p = tool.position;
  const Eigen::Vector3d x = Eigen::Vector3d::UnitX();
  const Eigen::Vector3d z = Eigen::Vector3d::UnitZ();
  CHECK(clearance_task(point, HalfSpace{p - 0.2 * z + x, 5 * z}).value[0] == Approx(0.2));
  CHECK(clearance_task(point, Sphere{p + 0.1 * x, 0.3}).value[0] == Approx(-0.2));
  CHECK(clearance_task(point, Capsule{p + z - x, p + z + x, 0.25}).value[0] == Approx(0.75));
  CHECK(clearance_task(point, Capsule{p + x, p + 2 * x, 0.25}).value[0] == Approx(0.75));
  CHECK(clearance_task(point, Sphere{p, 0.3}).jacobian.allFinite());
  CHECK(axis_cone_task(tool, -3 * z).value[0] == Approx(1 - 0.982981165));

  Eigen::Matrix<double, 6, 6> jacobian;
  jacobian << tool.linear, tool.angular;
  CHECK(manipulability_task(arm, tool).value[0] == Approx(std::abs(jacobian.determinant())));
}

}  // namespace values_test
