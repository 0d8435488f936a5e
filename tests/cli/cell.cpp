// An OK must mean that nothing is hit, and that the robot's real limits hold.

#include "spraykin/cell/cell.hpp"

#include "program.hpp"
#include "spraykin/io/mesh_file.hpp"
#include "spraykin/io/urdf_bodies.hpp"
#include "spraykin/robot/universal_robots.hpp"
#include "support/catch.hpp"
#include "support/fcl.hpp"
#include "support/shared.hpp"
#include "support/table.hpp"

namespace cell_jobs_test {
using namespace program;
using support::replaced;

Run fault(const Desk& desk, const std::string& name, const std::string& options = "") {
  return desk.call("run '" + support::shared("faults/" + name + ".yaml") + "' " + options);
}

const std::string line_job = R"(robot: {model: ur5e, tool: {xyz: [0, 0, 0.2]}}
part: {plane: 0, xyz: [0.45, 0, -0.3]}
path: {waypoints: line.csv}
gun: {fan_width: 0.1}
)";

TEST_CASE("the jobs of the list of faults give their right results") {
  if (!support::have_shared()) return;
  for (const auto& [name, status, words] :
       {std::tuple{"below_floor", 1, "the floor"},
        {"through_screen", 1, "\"screen\""},
        {"beside_post", 0, "OK"},
        {"leaning_only", 0, "OK"},
        {"runs_out_of_reach", 1,
         "\n  - From (0.556, 0) on the part, the path is out of the arm's reach"},
        {"urdf_in_mm", 2, "millimetres"},
        {"urdf_in_degrees", 2, "degrees"},
        {"urdf_zero_limits", 2, "limits are zero"}}) {
    INFO(name);
    const Run run = fault(Desk(), name);
    CHECK(run.status == status);
    CHECK_THAT(run.out + run.error, SPRAYKIN_CONTAINS(words));
  }
  for (const auto& [name, source] :
       {std::pair{"urdf_1_2", "the URDF"}, {"moveit_limits", "joint_limits.yml"}}) {
    const Run run = fault(Desk(), name);
    REQUIRE(run.status == 0);
    CHECK(run.summary["max_joint_acceleration"] <= 0.8 + 1e-6);
    CHECK(run.summary["limit_sources"]["acceleration"] == source);
    CHECK(run.summary["collision_checked"] == false);
    CHECK(run.out.find("NOT CHECKED") == run.out.find('\n') + 1);
  }
}

TEST_CASE("by FCL and the maker's meshes, the arm keeps clear of itself and of the part") {
  if (!support::have_shared()) return;
  using namespace spraykin;
  const Desk desk;
  const Run run = fault(desk, "through_itself");
  REQUIRE(run.status == 0);
  CHECK(run.summary["collision_checked"] == true);

  const std::string urdf = support::shared("robots/with_meshes/ur_description/urdf/ur5e.urdf");
  const Chain<> arm = read_urdf(urdf, {"base", "tool0"}).chain;
  CellLayout layout{read_urdf_bodies(urdf, {"base", "tool0"})};
  layout.part = {mesh_shape(read_mesh(support::shared("faults/square.stl")),
                            make_pose({0.6, 0, 0.3}, {0, -pi / 2, 0}))};
  const Cell cell(arm.with_tool(make_pose({0, 0, 0.15})), layout);
  REQUIRE(cell.missing().empty());
  support::FclBodies judge(cell.bodies());
  const auto rows = support::read_table(desk / "spraykin-out/trajectory.csv");
  for (std::size_t k = 0; k < rows.size(); k += 50) {
    Eigen::VectorXd q(6);
    for (int j = 0; j < 6; ++j) q[j] = std::stod(rows[k].at("q" + std::to_string(j + 1)));
    judge.place(support::body_poses(arm, q, cell.bodies()));
    for (const auto& [first, second] : cell.pairs()) REQUIRE_FALSE(judge.touch(first, second));
  }
}

TEST_CASE("a plan weaves the gun between obstacles that no start avoids") {
  const Desk desk;
  desk.write("line.csv", "x,y\n0,-0.3\n0,0.2\n");
  const Run run = desk.run(line_job + R"(cell:
  obstacles:
    - {name: left, box: [0.2, 0.05, 0.05], xyz: [0.56, -0.17, 0.02]}
    - {name: right, box: [0.2, 0.05, 0.05], xyz: [0.34, 0.07, 0.02]}
)",
                           "--method planned");
  REQUIRE(run.status == 0);
  CHECK(run.summary["min_clearance"] >= 0.01);
  // Beside each box, whose edge is 10 mm from the path, the nozzle is on the other side.
  const auto arm = spraykin::universal_robot("ur5e").with_tool(spraykin::make_pose({0, 0, 0.2}));
  for (const auto& row : support::read_table(desk / "spraykin-out/trajectory.csv")) {
    spraykin::Vector<double, 6> q;
    for (int j = 0; j < 6; ++j) q[j] = std::stod(row.at("q" + std::to_string(j + 1)));
    const Eigen::Vector3d nozzle = arm.forward(q).position;
    if (std::abs(nozzle.y() + 0.17) < 0.02) REQUIRE(nozzle.x() < 0.44);
    if (std::abs(nozzle.y() - 0.07) < 0.02) REQUIRE(nozzle.x() > 0.46);
  }
}

TEST_CASE("check passes a run's own trajectory, and leaves it as it is") {
  const Desk desk;
  const Json ran = desk.run(small_job).summary;
  const std::string before = desk.output("trajectory.csv");
  const Run run = desk.call("check job.yaml spraykin-out/trajectory.csv --out spraykin-out");
  REQUIRE(run.status == 0);
  CHECK((desk.output("trajectory.csv") == before));
  for (const char* key : {"min_clearance", "max_joint_acceleration", "seconds", "nozzle_path"}) {
    CHECK(run.summary[key].get<double>() == Approx(ran[key].get<double>()));
  }
  CHECK(run.summary["film"]["mean_um"].get<double>() ==
        Approx(ran["film"]["mean_um"].get<double>()));
  CHECK(run.summary["speed"].get<double>() == Approx(0.25).epsilon(0.01));
}

TEST_CASE("check finds what is wrong with a trajectory from elsewhere") {
  const Desk desk;
  // The gun points straight down, 0.41 m above the part and at x = 0.49 m.
  const auto row = [](double t, double pan, double wrist = -1.5708, const char* gun = "0") {
    return std::to_string(t) + "," + std::to_string(pan) + ",-1.5708,1.5708,-1.5708," +
           std::to_string(wrist) + ",0," + gun + "\n";
  };
  const std::string header = "t,q1,q2,q3,q4,q5,q6,gun\n";
  const auto check = [&](const std::string& job, const std::string& rows) {
    desk.write("job.yaml", job);
    desk.write("moves.csv", rows);
    return desk.call("check job.yaml moves.csv --out spraykin-out");
  };
  const std::string sweep = header + row(0, 2) + row(3, 4) + row(4.5, 4);
  const Run free = check(small_job, sweep);
  CHECK(free.status == 0);
  CHECK_THAT(free.out, SPRAYKIN_CONTAINS("the gun is never on"));
  CHECK_FALSE(std::filesystem::exists(desk / "spraykin-out/joint_trajectory.yaml"));

  const Run sheet = check(
      small_job + "cell: {obstacles: [{name: foil, box: [0.2, 0.0001, 0.4], xyz: [0.5, 0, 0.5]}]}",
      sweep);
  REQUIRE(sheet.status == 1);
  const Json& problem = sheet.summary["problems"][0];
  CHECK((problem["kind"] == "collision" && problem["bodies"][1] == "foil"));
  CHECK((problem["time"] > 0.5 && problem["time"] < 2));
  CHECK(std::abs(problem["spot"][1].get<double>()) < 0.011);
  CHECK(sheet.summary["min_clearance"] == 0);

  CHECK(check(small_job, header + row(0, 2) + row(0.1, 4)).summary["problems"][0]["kind"] ==
        "joint_velocity");
  const Run tilted = check(small_job, header + row(0, 3) + row(2, 3, -1, "on") + row(4, 3));
  CHECK(tilted.status == 1);
  CHECK_THAT(tilted.out, SPRAYKIN_CONTAINS("the gun tilts 32.7"));

  for (const auto& [rows, words] :
       {std::pair{header + row(0, 2) + row(0, 3), "must rise"},
        {replaced(sweep, "gun", "gun_on"), "name it gun"},
        {replaced(sweep, "q6", "x"), "5 joints"},
        {replaced(sweep, "gun", "table") + row(5, 4, 0, "1"), "no turntable"}}) {
    const Run run = check(small_job, rows);
    CHECK(run.status == 2);
    CHECK_THAT(run.error, SPRAYKIN_CONTAINS(words));
  }
}

TEST_CASE("a bad cell is refused by its key") {
  for (const auto& [cell, words] :
       {std::pair{"{obstacles: [{box: [1, 0, 1]}]}", "cell.obstacles[1].box"},
        {"{obstacles: [{name: wall}]}", "needs one of box"},
        {"{obstacles: [{mesh: none.stl}]}", "none.stl"},
        {"{flor: 0}", "did you mean \"floor\""},
        {"{clearance: 10}", "cell.clearance"},
        {"{may_touch: [[gun, wal]]}", "wal"}}) {
    const Run run = Desk().run(small_job + "cell: " + cell);
    CHECK(run.status == 2);
    CHECK_THAT(run.error, SPRAYKIN_CONTAINS(words));
  }
}

}  // namespace cell_jobs_test
