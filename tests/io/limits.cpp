#include "spraykin/io/moveit_limits.hpp"
#include "spraykin/io/urdf.hpp"
#include "spraykin/robot/universal_robots.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random.hpp"
#include "support/shared.hpp"

namespace limits_test {
using namespace spraykin;
using support::replaced;

const std::string two_joints = R"(<robot name="two" version="1.2">
  <link name="base"/><link name="a"/><link name="b"/>
  <joint name="j1" type="revolute"><parent link="base"/><child link="a"/>
    <limit lower="-1" upper="2" velocity="3" effort="40"/><!--1--></joint>
  <joint name="j2" type="revolute"><parent link="a"/><child link="b"/><origin xyz="0.5 0 0"/>
    <limit lower="-1" upper="2" velocity="3" effort="50"/></joint>
</robot>)";

UrdfRobot read(const std::string& from = "<!--1-->", const std::string& to = "") {
  return read_urdf(support::Scratch().write("arm.urdf", replaced(two_joints, from, to)));
}

MoveItLimits read_yaml(const std::string& text) {
  const UrdfRobot robot = read();
  return read_moveit_limits(support::Scratch().write("limits.yaml", text), robot.chain,
                            robot.sources);
}

bool noted(const std::vector<std::string>& notes, const std::string& words) {
  return detail::holds(detail::comma_list(notes), words);
}

TEST_CASE("URDF limits: those of version 1.2 and of Drake") {
  const std::string effort = R"(effort="40")";
  const UrdfRobot robot = read(effort, R"(acceleration="4" deceleration="2.5" jerk="90")");
  CHECK(robot.chain.limits().acceleration[0] == 2.5);
  CHECK((robot.chain.limits().jerk[0] == 90 && robot.sources.of(Limit::jerk, 0) == "the URDF"));
  CHECK(robot.chain.limits().acceleration[1] == unlimited);
  CHECK(robot.sources.describe(Limit::acceleration) == "the URDF for j1; none for j2");
  CHECK(robot.sources.describe(Limit::velocity) == "the URDF");
  CHECK(read(effort, R"(drake:acceleration="8.5")").chain.limits().acceleration[0] == 8.5);
  CHECK(noted(read(effort, R"(acceleration="0")").notes, "acceleration limit of 0"));
  CHECK(noted(read(effort, R"(aceleration="1")").notes, "\"aceleration\" is ignored"));
  CHECK_REJECTS(read(effort, R"(acceleration="-1")"), "acceleration limit of joint j1 is -1");
  CHECK_REJECTS(read(effort, R"(acceleration="0,8")"), "line 4: the acceleration");
  CHECK_REJECTS(read("1.2", "2.0"), "version is \"2.0\"");
  if (!support::have_shared()) return;
  CHECK(read_urdf(support::shared("robots/kuka_iiwa14_drake.urdf"), {"", "iiwa_link_7"})
            .chain.limits()
            .acceleration[0] == 8.57);
}

TEST_CASE("URDF limits: soft ones narrow the range, and never widen it") {
  const auto soft = [](const std::string& keys) {
    return read("<!--1-->", "<safety_controller " + keys + "/>");
  };
  const UrdfRobot robot = soft(R"(soft_lower_limit="-0.5" soft_upper_limit="3" k_velocity="1")");
  CHECK((robot.chain.limits().lower[0] == -0.5 && robot.chain.limits().upper[0] == 2));
  CHECK(robot.sources.of(Limit::lower, 0) == "the URDF's soft limits");
  CHECK(robot.sources.of(Limit::upper, 0) == "the URDF");
  CHECK(soft(R"(k_velocity="1")").chain.limits().lower[0] == -1);
  CHECK(soft(R"(soft_lower_limit="0" soft_upper_limit="0")").chain.limits().upper[0] == 2);
  CHECK_REJECTS(soft(R"(soft_lower_limit="1" soft_upper_limit="-1")"), "no room");
}

TEST_CASE("URDF: quat_xyzw is exact, also where roll and yaw fall together") {
  support::Random random(133);
  for (int trial = 0; trial < 20; ++trial) {
    Eigen::Vector3d rpy = random.vector(3, pi);
    if (trial % 2 == 0) rpy.y() = trial % 4 == 0 ? pi / 2 : -pi / 2;
    const Eigen::Matrix3d turn = make_pose({0, 0, 0}, rpy).linear();
    const Eigen::Quaterniond q(turn);
    std::string text = "<origin quat_xyzw=\"";
    for (const double value : {q.x(), q.y(), q.z(), q.w()})
      detail::append_exact(text += ' ', value);
    const Pose origin = read("<!--1-->", text + "\"/>").chain.joints()[0].origin;
    CHECK((Eigen::Matrix3d(origin.linear()) - turn).norm() < 1e-12);
  }
  CHECK_REJECTS(read("<!--1-->", R"(<origin quat_xyzw="0 0 0 0"/>)"), "length 0");
  CHECK_REJECTS(read("<!--1-->", R"(<origin rpy="0 0 0" quat_xyzw="0 0 0 1"/>)"), "both");
}

TEST_CASE("URDF: millimetres, degrees and zero limits are named") {
  const std::string range = R"(lower="-1" upper="2")";
  CHECK_REJECTS(read("0.5 0 0", "500 0 0"), "millimetres");
  CHECK(read("<!--1-->", R"(<origin xyz="500 0 0"/>)").chain.size() == 2);
  CHECK_REJECTS(read(range, R"(lower="-170" upper="170")"),
                "position limits of j1, j2 seem to be in degrees");
  CHECK_REJECTS(read(R"(velocity="3")", R"(velocity="180")"), "degrees");
  CHECK(noted(read(R"(velocity="3")", R"(velocity="100")").notes, "stand-in: j1, j2"));
  CHECK(read(range, R"(lower="-12.6" upper="12.6")").chain.limits().upper[0] == 12.6);
  CHECK(noted(read(R"("2" velocity="3" effort="40")", R"("90" velocity="3" effort="40")").notes,
              "may be degrees or a stand-in: j1"));
  const std::string rail =
      replaced(replaced(two_joints, "revolute", "prismatic"), "\"2\"", "\"3000\"");
  CHECK_REJECTS(read(two_joints, rail), "millimetres");

  const UrdfRobot zero = read(range, R"(lower="0" upper="0")");
  CHECK(noted(zero.notes, "both limits are zero"));
  CHECK_REJECTS(require_room_to_move(zero.chain), "limits are zero for j1, j2");
  CHECK_NOTHROW(require_room_to_move(zero.chain.with_limits(read().chain.limits())));
}

const std::string moveit = R"(default_velocity_scaling_factor: 0.1
joint_limits:
  j1: &first
    has_velocity_limits: false
    max_velocity: 0
    has_acceleration_limits: true
    max_acceleration: 0.8
    has_jerk_limits: true
    max_jerk: 70
  j2:
    <<: *first
    has_velocity_limits: True
    max_velocity: !degrees 360
    has_position_limits: true
    min_position: -0.5
    max_position: !degrees 90
    has_deceleration_limits: true
    max_deceleration: -0.6
  finger: {has_velocity_limits: true, max_velocity: 0.1}
)";

TEST_CASE("MoveIt's limits win over the robot's where their flags are set") {
  const MoveItLimits result = read_yaml(moveit);
  const auto& limits = result.chain.limits();
  CHECK((limits.velocity[0] == 3 && limits.velocity[1] == Approx(2 * pi)));
  CHECK((limits.acceleration[0] == 0.8 && limits.acceleration[1] == 0.6));
  CHECK((limits.jerk[1] == 70 && result.sources.describe(Limit::jerk) == "limits.yaml"));
  CHECK((limits.lower[0] == -1 && limits.lower[1] == -0.5 && limits.upper[1] == Approx(pi / 2)));
  CHECK(result.sources.describe(Limit::velocity) == "the URDF for j1; limits.yaml for j2");
  CHECK(result.sources.describe(Limit::acceleration) == "limits.yaml");
  CHECK(noted(result.notes, "wider than the robot's own, for j2"));

  const MoveItLimits nested =
      read_yaml("/**: {ros__parameters: {joint_limits: {j1: {max_acceleration: 1}}}}");
  CHECK(nested.chain.limits().acceleration[0] == unlimited);
  CHECK(noted(nested.notes, "\"max_acceleration\" is ignored"));
  CHECK(noted(nested.notes, "no entry for j2"));
}

TEST_CASE("MoveIt's limits: a broken file is refused with its line and cause") {
  const auto with = [](const std::string& from, const std::string& to) {
    return read_yaml(replaced(moveit, from, to));
  };
  CHECK_REJECTS(with("0.8", "0"), "line 7: j1.max_acceleration is 0");
  CHECK_REJECTS(with("0.8", "0,8"), "decimal point");
  CHECK_REJECTS(with("max_acceleration", "max_accel"), "max_acceleration is missing");
  CHECK_REJECTS(with("True", "ture"), "true or false");
  CHECK_REJECTS(with("!degrees 90", "90"), "degrees");
  CHECK_REJECTS(with("!degrees 90", "!deg 90"), "\"!deg\"");
  CHECK_REJECTS(with("-0.5", "3"), "above max_position");
  CHECK_REJECTS(with("  j2", "  j1"), "comes twice");
  CHECK_REJECTS(with("  j", "  joint_"), "which are j1, j2");
  CHECK_REJECTS(with("joint_limits", "limits"), "no key joint_limits");
  CHECK_REJECTS(read_yaml("joint_limits: ["), "no valid YAML");
  CHECK_REJECTS(with("    max_jerk", "\tmax_jerk"), "tabs");
}

TEST_CASE("the sources of limits follow each change") {
  const auto arm = universal_robot("ur3e");
  LimitSources sources(arm, "the preset");
  CHECK(sources.of(Limit::upper, 5).empty());
  CHECK(sources.describe(Limit::acceleration) == "none");
  sources.update(arm.limits(), arm.with_acceleration_limit(10).limits(), "the default");
  sources.set(Limit::acceleration, 5, "the job");
  CHECK(sources.of(Limit::acceleration, 0) == "the default");
  CHECK(detail::holds(sources.describe(Limit::acceleration), "; the job for wrist_3_joint"));
  CHECK(sources.describe(Limit::velocity) == "the preset");
  CHECK_REJECTS(sources.of(Limit::jerk, 6), "joint is 6");
}

}  // namespace limits_test
