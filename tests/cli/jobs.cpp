// Jobs that can be done, and jobs that cannot.

#include "program.hpp"
#include "support/catch.hpp"
#include "support/kdl.hpp"
#include "support/shared.hpp"
#include "support/table.hpp"

namespace jobs_test {
using namespace program;
using support::replaced;

Run shared_job(const Desk& desk, const std::string& name, const std::string& options = "") {
  return desk.call("run '" + support::shared("jobs/" + name + ".yaml") + "' " + options);
}

TEST_CASE("the sample job writes every output, the same each time, and nothing else to a pipe") {
  const Desk desk;
  const std::string sample = "run '" SPRAYKIN_SOURCE_DIR "/examples/jobs/panel.yaml'";
  const Run run = desk.call(sample);
  REQUIRE(run.status == 0);
  CHECK(run.error.empty());
  CHECK(run.summary["ok"] == true);
  CHECK(run.summary["problems"].empty());
  CHECK(run.summary["film"]["mean_um"].get<double>() ==
        Approx(2.5 * 0.5 * 0.65 / (0.3 * 0.05)).epsilon(0.03));
  CHECK(desk.output("joint_trajectory.yaml").rfind("joint_names:\n  - \"shoulder_pan_joint\"", 0) ==
        0);
  CHECK(desk.output("film.ply").rfind("ply\n", 0) == 0);
  CHECK_THAT(desk.output("report.html"), SPRAYKIN_CONTAINS("THREE"));

  const auto rows = support::read_table(desk / "spraykin-out/trajectory.csv");
  for (const auto* row : {&rows.front(), &rows.back()}) {
    CHECK((row->at("dq2") == "0" && row->at("gun") == "0"));
  }
  const std::string first = desk.output("trajectory.csv");
  REQUIRE(desk.call(sample).status == 0);
  CHECK((desk.output("trajectory.csv") == first));
}

TEST_CASE("the shared jobs meet every limit, with an even film") {
  if (!support::have_shared()) return;
  for (const auto& [name, most_cv] : {std::pair{"paper_1", 9.0},
                                      {"paper_2", 9.0},
                                      {"paper_3", 9.0},
                                      {"paper_curved", 9.0},
                                      {"ur5e_wall", 0.02},
                                      {"ur10e_saddle", 0.1},
                                      {"irb52_panel", 0.1},
                                      {"irb5400_dome", 0.1},
                                      {"panda_plate", 0.1},
                                      {"rail_scan", 0.1}}) {
    INFO(name);
    const Desk desk;
    const Run run = shared_job(desk, name);
    REQUIRE(run.status == 0);
    CHECK(run.summary["max_tilt_deg"] <= 20.001);
    CHECK(run.summary["max_speed_error"] <= 0.01);
    CHECK(run.summary["skeleton_clearance"] > 0.1);
    CHECK(run.summary["film"]["cv"] <= most_cv);
    if (!run.summary["mesh"].is_null()) CHECK(run.summary["mesh"]["median_standoff_error"] < 0.003);
    CHECK(desk.output("report.html").size() < 5'000'000);
  }
  CHECK(shared_job(Desk(), "ur5e_wall", "--method perpendicular").summary["film"]["cv"] <= 0.02);
  CHECK(shared_job(Desk(), "paper_1", "--method A").status == 0);
}

TEST_CASE("the top speeds are right to 1%, and planned's is 1.7 times ST's") {
  if (!support::have_shared()) return;
  for (const auto& [name, expected] :
       {std::pair{"top_speed_1", 0.40}, {"top_speed_2", 0.49}, {"top_speed_3", 0.49}}) {
    INFO(name);
    const Desk desk;
    std::map<std::string, double> speeds;
    for (const std::string method : {"ST", "continuous", "planned"}) {
      INFO(method);
      const Run run = shared_job(desk, name, "--method " + method);
      REQUIRE(run.status == 0);
      speeds[method] = run.summary["speed"];
      CHECK(run.summary["speed_limited_by"]["joint"].is_number());
      CHECK(shared_job(desk, name,
                       "--method " + method + " --speed " + std::to_string(1.012 * speeds[method]))
                .status == 1);
    }
    CHECK(speeds["ST"] == Approx(expected).margin(0.01));
    CHECK(speeds["planned"] >= std::max(1.7 * speeds["ST"], speeds["continuous"]));
  }
}

TEST_CASE("on a raster, planned's top speed is 1.3 times ST's") {
  const Desk desk;
  const double standard = desk.run(small_job, "--speed max --method ST").summary["speed"];
  const Run run = desk.run(small_job, "--speed max --method planned");
  REQUIRE(run.status == 0);
  CHECK(run.summary["speed"] >= 1.3 * standard);
  CHECK(run.summary["max_path_error"] < 5e-5);
}

TEST_CASE("a D-H robot sprays waypoints at the right speed, by KDL's account of the CSV file") {
  const Desk desk;
  desk.write("stroke.csv", "x;y;gun\n0,2;0,4;1\n0,4;0,4;1\n0,4;0,55;0\n0,2;0,55;1\n0,1;0,55;1\n");
  const Run run = desk.run(R"(robot:
  dh: {joints: [{alpha_deg: 90, d: 0.089}, {a: -0.425}, {a: -0.392}, {alpha_deg: 90, d: 0.109}, {alpha_deg: -90, d: 0.095}, {d: 0.082}]}
  max_velocity: 3
part: {plane: -0.45}
path: {waypoints: stroke.csv}
)");
  REQUIRE(run.status == 0);
  Eigen::Vector3d before = Eigen::Vector3d::Zero();
  int sprayed = 0;
  for (const auto& row : support::read_table(desk / "spraykin-out/trajectory.csv")) {
    Eigen::VectorXd q(6);
    for (int j = 0; j < 6; ++j) q[j] = std::stod(row.at("q" + std::to_string(j + 1)));
    const Eigen::Vector3d spot =
        support::kdl_forward(support::kdl_paper_ur5(), q).pose * Eigen::Vector3d(0, 0, 0.3);
    const double speed = 125 * (spot - std::exchange(before, spot)).norm();
    if (row.at("gun") == "0") continue;
    REQUIRE(spot.z() == Approx(-0.45).margin(1e-4));
    REQUIRE(speed == Approx(0.15).epsilon(0.01));
    ++sprayed;
  }
  CHECK(sprayed / 125.0 * 0.15 == Approx(0.45).margin(0.025));
}

TEST_CASE("an elliptical fan stays across the passes, and so coats evenly") {
  for (const std::string method : {"ST", "continuous", "planned"}) {
    INFO(method);
    const Run run = Desk().run(
        replaced(replaced(small_job, "fan_width: 0.1", "fan_width: 0.2, fan_depth: 0.04"),
                 "spacing: 0.05", "spacing: 0.05, direction_deg: 30"),
        "--method " + method);
    REQUIRE(run.status == 0);
    CHECK(run.summary["film"]["cv"] < 0.03);
  }
}

TEST_CASE("a jerk limit holds in the CSV file, at little cost in time") {
  const Desk desk;
  const std::string plain = replaced(small_job, "speed: 0.25", "speed: 0.25\n  rate_hz: 500");
  const Json free = desk.run(plain).summary;
  CHECK(free["max_joint_jerk"] > 200);
  for (const std::string method : {"continuous", "planned"}) {
    const Run run =
        desk.run(replaced(plain, "robot:\n", "robot:\n  max_jerk: 200\n"), "--method " + method);
    REQUIRE(run.status == 0);
    CHECK(run.summary["seconds"] < free["seconds"].get<double>() + 0.2);
    const auto rows = support::read_table(desk / "spraykin-out/trajectory.csv");
    double peak = 0;
    for (std::size_t k = 3; k < rows.size(); ++k) {
      for (const char* joint : {"q1", "q2", "q3", "q4", "q5", "q6"}) {
        const auto q = [&](std::size_t back) { return std::stod(rows[k - back].at(joint)); };
        peak = std::max(peak, std::abs(q(0) - 3 * q(1) + 3 * q(2) - q(3)) * 500 * 500 * 500);
      }
    }
    CHECK(peak <= 200);
    CHECK(run.summary["max_joint_jerk"].get<double>() == Approx(peak));
  }
}

TEST_CASE("waypoints keep their own speeds, which --speed scales") {
  const Desk desk;
  desk.write("stroke.csv", "x,y,speed\n0,0,0.05\n0.1,0,\n0.2,0,\n");
  const std::string job =
      replaced(small_job, "raster: {spacing: 0.05, area: {min: [0, 0], max: [0.1, 0.05]}}",
               "waypoints: stroke.csv");
  for (const double speed : {0.25, 0.125}) {
    REQUIRE(desk.run(job, "--speed " + std::to_string(speed)).status == 0);
    const auto rows = support::read_table(desk / "spraykin-out/trajectory.csv");
    const auto slow = [](const auto& row) {
      return row.at("gun") == "1" && std::stod(row.at("spot_x")) < 0.6;
    };
    CHECK(double(std::count_if(rows.begin(), rows.end(), slow)) / 125 ==
          Approx(0.5 / speed).epsilon(0.01));
  }
}

TEST_CASE("a cylinder is sprayed over a strip") {
  const Run run = Desk().run(R"(robot: {model: ur10e}
part: {cylinder: {radius: 0.2, length: 0.4}, xyz: [0.8, 0, -0.2], rpy_deg: [0, -90, 90]}
path: {raster: {direction_deg: 90, area: {min: [-0.1, -0.2], max: [0.1, 0.2]}}}
spray: {standoff: 0.2}
gun: {fan_width: 0.15}
)");
  REQUIRE(run.status == 0);
  CHECK(run.summary["film"]["cv"] < 0.05);
}

TEST_CASE("a tool that sprays along x, and a zero posture outside the limits, need no start") {
  if (!support::have_shared()) return;
  const auto with = [](const std::string& file, const std::string& more) {
    return replaced(small_job, "  model: ur5e\n  start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]\n",
                    "  urdf: " + support::shared("robots/" + file) + "\n" + more);
  };
  CHECK(Desk()
            .run(with("motoman_mh5.urdf", "  tip: link_t\n  tool: {rpy_deg: [0, 90, 0]}\n"))
            .status == 0);
  CHECK(Desk().run(with("franka_panda_hand.urdf", "  tip: panda_hand_tcp\n")).status == 0);
}

TEST_CASE("a job that cannot be done says where and why, and leaves no trajectory to send") {
  const Desk desk;
  REQUIRE(desk.run(small_job).status == 0);
  std::string job = small_job;
  std::string words;
  SECTION("too slow a joint") {
    job = replaced(job, "  model: ur5e\n", "  model: ur5e\n  max_velocity: 0.05\n");
    words = "velocity limit";
  }
  SECTION("too short a joint range") {
    job = replaced(job, "  model: ur5e\n",
                   "  model: ur5e\n  min_position: [-6, -6, 1.85, -6, -6, -6]\n");
    job = replaced(job, "max: [0.1, 0.05]", "max: [0.5, 0.05]");
    words = "joint 3 (elbow_joint) is at its position limit";
  }
  SECTION("too long a part") {
    job = replaced(job, "max: [0.1, 0.05]", "max: [0.9, 0.05]");
    words = "out of the arm's reach";
  }
  SECTION("a start out of reach") {
    job = replaced(job, "xyz: [0.5,", "xyz: [5,");
    words = "where the path starts";
  }
  SECTION("a part in the arm's way") {
    desk.write("part.obj",
               "v 0 0 0\nv 0.1 0 0\nv 0.1 0.05 0\nv 0 0.05 0\nf 1 2 3 4\nv -0.3 -1 0\nv -0.3 1 "
               "0\nv -0.3 0 2\nf 5 6 7\n");
    job = replaced(job, "plane: 0", "mesh: part.obj");
    words = "touches the part";
  }
  const Run run = desk.run(job);
  CHECK(run.status == 1);
  CHECK(run.summary["ok"] == false);
  CHECK_THAT(run.out, SPRAYKIN_CONTAINS("the part") && SPRAYKIN_CONTAINS(words));
  CHECK_FALSE(std::filesystem::exists(desk / "spraykin-out/joint_trajectory.yaml"));
  CHECK_FALSE(desk.output("report.html").empty());
}

TEST_CASE("compare runs every method") {
  const Desk desk;
  desk.write("job.yaml", small_job);
  const Run run = desk.call("compare job.yaml --out spraykin-out");
  CHECK(run.status == 0);
  const Json rows = Json::parse(desk.output("comparison.json"));
  REQUIRE(rows.size() == 7);
  for (const Json& row : rows) {
    CHECK_THAT(run.out, SPRAYKIN_CONTAINS("\n  " + row["method"].get<std::string>() + " "));
  }
  CHECK(rows[5]["nozzle_path"] < rows[0]["nozzle_path"]);
}

}  // namespace jobs_test
