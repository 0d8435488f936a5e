// The one suite that every task goes through: its Jacobian against central differences.

#include <functional>

#include "spraykin/spraykin.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"
#include "support/paper.hpp"
#include "support/random.hpp"

namespace jacobians_test {
using namespace spraykin;
using Joints = Vector<double, dynamic>;

struct Rows {
  template <int Count>
  Rows(const TaskValue<double, Count, dynamic>& task)
      : value(task.value), jacobian(task.jacobian), drift(task.drift) {}
  Eigen::VectorXd value;
  Eigen::MatrixXd jacobian;
  Eigen::VectorXd drift;
};

/// An arm in a posture, with a surface across its gun that moves at `twist`.
struct Scene {
  Chain<> arm;
  Joints q;
  std::function<AnySurface(const Pose&)> shape;
  Pose pose;
  Twist twist;
  Eigen::Vector3d direction;
  double time = 0;

  [[nodiscard]] Chain<>::State tool() const { return arm.forward(q); }
  [[nodiscard]] Pose moved(const Pose& frame) const {
    const Eigen::AngleAxisd turn(time * twist.angular.norm(), twist.angular.normalized());
    return Eigen::Translation3d(twist.centre + time * twist.linear) * turn *
           Eigen::Translation3d(-twist.centre) * frame;
  }
  [[nodiscard]] RayHit hit() const { return aim(shape(moved(pose)), tool()); }
};

/// Every fourth arm is the paper's; the others have 6 to 8 joints of any kind, some with a mimic.
Scene random_scene(support::Random& random, int trial) {
  std::vector<Joint> joints = random.joints(random.integer(7, 8));
  if (trial % 4 == 1) joints[4].mimic = Mimic{2, -0.7, 0.2};
  const Chain<> arm =
      trial % 4 == 0 ? Chain<>(support::paper::arm()) : Chain<>(joints, random.pose());
  const Joints q = random.vector(arm.size(), trial % 4 == 0 ? 3 : 1);
  const auto tool = arm.forward(q);
  Pose frame = Pose::Identity();
  frame.linear() = tool.rotation;
  frame.translation() = tool.position;
  const Eigen::Vector3d lean = random.vector(3, 0.4);
  Scene scene{arm, q,
              {},  frame * make_pose({0, 0, 0.3}, lean + Eigen::Vector3d(pi, 0, 0)),
              {},  random.direction()};
  scene.twist = {random.vector(3), random.vector(3), tool.position + random.vector(3, 0.3)};
  return scene;
}

const std::array<std::function<AnySurface(const Pose&)>, 4> shapes{
    [](const Pose& pose) { return Plane(0.01, pose); },
    [](const Pose& pose) {
      return HeightField(Polynomial({{1, 2, 0}, {0.2, 0, 1}, {-0.5, 1, 2}}), pose);
    },
    [](const Pose& pose) {
      return HeightField([](auto x, auto y) { return 0.05 * sin(6 * x + 1) * cos(4 * y); }, pose);
    },
    [](const Pose& pose) {
      return Cylinder(0.4, 1, pose * make_pose({0, 0, -0.4}, {0, -pi / 2, 0}));
    }};

/// Of fourth order, so that the step can be long enough for rounding not to matter.
Eigen::VectorXd slope(double h, const std::function<Eigen::VectorXd(double)>& value) {
  return (8 * (value(h) - value(-h)) - (value(2 * h) - value(-2 * h))) / (12 * h);
}

/// `usable` leaves out the postures in which a task has no derivative, or wraps round.
void check_task(
    const std::function<Rows(const Scene&)>& task, bool on_surfaces, double tolerance = 1e-7,
    const std::function<bool(const Rows&)>& usable = [](const Rows&) { return true; }) {
  support::Random random(7);
  for (std::size_t shape = 0; shape < (on_surfaces ? shapes.size() : 1); ++shape) {
    double worst = 0;
    for (int trial = 0, checked = 0; checked < 1000; ++trial) {
      REQUIRE(trial < 1500);
      Scene scene = random_scene(random, trial);
      scene.shape = shapes[shape];
      const Rows rows = task(scene);
      if (!usable(rows)) continue;
      ++checked;
      for (int j = 0; j <= scene.q.size(); ++j) {
        double& variable = j < scene.q.size() ? scene.q[j] : scene.time;
        const double centre = variable;
        const Eigen::VectorXd measured = slope(tolerance < 1e-7 ? 2e-4 : 2e-5, [&](double step) {
          variable = centre + step;
          return task(scene).value;
        });
        variable = centre;
        const Eigen::VectorXd claimed =
            j < scene.q.size() ? Eigen::VectorXd(rows.jacobian.col(j)) : rows.drift;
        const double gap = (measured - claimed).norm();
        if (std::isnan(gap)) FAIL("NaN in trial " << trial);
        worst = std::max(worst, gap);
      }
    }
    INFO("surface " << shape);
    CHECK(worst < tolerance);
  }
}

TEST_CASE("Jacobian: position") {
  check_task([](const Scene& s) { return position_task(s.tool()); }, false);
}

TEST_CASE("Jacobian: spray, which the tangent plane gives exactly") {
  check_task([](const Scene& s) { return spray_task(s.tool(), s.hit(), s.twist); }, true, 1e-9);
}

TEST_CASE("Jacobian: field of view") {
  check_task([](const Scene& s) { return field_of_view_task(s.tool(), s.hit(), s.twist); }, true,
             1e-7, [](const Rows& rows) { return rows.value[0] > 0.02; });
}

TEST_CASE("Jacobian: tilt") {
  check_task([](const Scene& s) { return tilt_task(s.tool(), s.hit(), s.twist); }, true);
}

TEST_CASE("Jacobian: axis error") {
  check_task(
      [](const Scene& s) {
        return axis_error_task(s.tool(), s.hit(), s.pose.linear().leftCols<2>(), s.twist);
      },
      true);
}

TEST_CASE("Jacobian: roll") {
  check_task(
      [](const Scene& s) {
        const Eigen::Vector3d travel =
            s.moved(s.pose).linear().col(0) + 0.3 * s.direction + s.pose.linear().col(1);
        return roll_task(s.tool(), travel, s.twist.angular.cross(s.pose.linear().col(0)));
      },
      false, 1e-7, [](const Rows& rows) { return std::abs(rows.value[0]) < 1.5; });
}

TEST_CASE("Jacobian: pose") {
  check_task(
      [](const Scene& s) {
        const Pose target = s.pose * Eigen::AngleAxisd(2, s.direction);
        auto task = pose_task(s.tool(), s.moved(target), s.twist);
        task.drift = -task.target_rate;
        return Rows(static_cast<const TaskValue<double, 6, dynamic>&>(task));
      },
      false, 1e-7, [](const Rows& rows) { return rows.value.tail(3).norm() < 3; });
}

TEST_CASE("Jacobian: posture") {
  check_task([](const Scene& s) { return posture_task(s.q); }, false);
}

TEST_CASE("Jacobian: axis cone") {
  check_task([](const Scene& s) { return axis_cone_task(s.tool(), 2 * s.direction); }, false);
}

TEST_CASE("Jacobian: clearance of a link from a plane, a sphere and a capsule") {
  const auto elbow = [](const Scene& s) { return s.arm.link_point(s.tool(), 4, {0.1, 0, 0.05}); };
  const auto clear = [](const Rows& rows) { return std::abs(rows.value[0]) > 0.02; };
  check_task(
      [&](const Scene& s) {
        const Pose frame = s.moved(s.pose);
        return clearance_task(
            elbow(s), HalfSpace{frame.translation(), frame.linear() * s.direction}, s.twist);
      },
      false);
  check_task(
      [&](const Scene& s) {
        return clearance_task(elbow(s), Sphere{s.moved(s.pose).translation(), 0}, s.twist);
      },
      false, 1e-7, clear);
  check_task(
      [&](const Scene& s) {
        const Pose frame = s.moved(s.pose);
        return clearance_task(elbow(s), Capsule{frame.translation(), frame * s.direction, 0},
                              s.twist);
      },
      false, 1e-7, clear);
}

TEST_CASE("Jacobian: manipulability") {
  for (const Freedom freedom : {Freedom::position, Freedom::pose}) {
    check_task([&](const Scene& s) { return manipulability_task(s.arm, s.tool(), freedom); }, false,
               1e-7, [](const Rows& rows) { return rows.value[0] > 1e-3; });
  }
}

}  // namespace jacobians_test
