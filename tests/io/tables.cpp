// Waypoints in, and trajectories out.

#include <clocale>
#include <yaml-cpp/yaml.h>

#include "spraykin/io/csv.hpp"
#include "spraykin/io/mesh_file.hpp"
#include "spraykin/io/ros_trajectory.hpp"
#include "spraykin/io/urdf.hpp"
#include "spraykin/io/whole_file.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/random.hpp"
#include "support/table.hpp"

namespace csv_test {
using namespace spraykin;
using support::replaced;

std::vector<Waypoint> read(const std::string& content) {
  return read_waypoints(support::Scratch().write("stroke.csv", content));
}

Trajectory some_trajectory() {
  support::Random random(71);
  Trajectory trajectory(3);
  for (std::size_t k = 0; k < 3; ++k) {
    trajectory[k].time = 0.75 * double(k);
    trajectory[k].position = random.vector(2, 1e4);
    trajectory[k].velocity = Eigen::Vector2d(0, 1e-5);
    trajectory[k].gun = k == 1;
  }
  return trajectory;
}

TEST_CASE("waypoints read the same however they are saved") {
  const std::string clean = "x,y,gun\n0.1,-0.25,1\n0.5,0.75,0\n";
  for (const std::string& text : std::vector<std::string>{
           clean, "\xEF\xBB\xBF" + clean, support::utf16(clean), replaced(clean, "\n", "\r\n"),
           replaced(clean, "\n", "\n\n"), "Door, first coat\n" + clean,
           replaced(clean, "x,y,gun", " X , Y , Gun "), replaced(clean, ",", "\t"),
           replaced(replaced(clean, ",", ";"), ".", ","), "gun,y,x\n1,-0.25,0.1\n0,0.75,0.5",
           "x (mm),y (mm),gun\n100,-250,1\n500,750,0\n"}) {
    INFO(text);
    const std::vector<Waypoint> points = read(text);
    REQUIRE(points.size() == 2);
    CHECK(points[0].position.isApprox(Eigen::Vector2d(0.1, -0.25)));
    CHECK(points[1].position.isApprox(Eigen::Vector2d(0.5, 0.75)));
    CHECK((points[0].gun && !points[1].gun));
  }
}

TEST_CASE("ambiguous or broken waypoints are refused by line") {
  CHECK_REJECTS(read("x,y\n0,1,0,25\n0,5,0,75\n"), "line 2");
  CHECK_REJECTS(read("x,y\n0,0\n1,nan\n"), "line 3");
  CHECK_REJECTS(read("x,y\n0,0\n1\n"), "line 3");
  CHECK_REJECTS(read("x,y,gun\n0,0,1\n1,1,2\n"), "line 3");
  CHECK_REJECTS(read(""), "stroke.csv");
}

TEST_CASE("a trajectory's numbers read back exactly") {
  const Trajectory trajectory = some_trajectory();
  const support::Scratch folder;
  write_whole_file(folder / "t.csv", [&](std::ostream& out) { write_csv(out, trajectory); });
  const auto rows = support::read_table(folder / "t.csv");
  REQUIRE(rows.size() == 3);
  CHECK(support::read_file(folder / "t.csv").rfind("t,q1,q2,dq1,dq2,gun,", 0) == 0);
  CHECK(std::stod(rows[1].at("q2")) == trajectory[1].position[1]);
  CHECK(rows[1].at("gun") == "1");
}

TEST_CASE("a ROS trajectory keeps its numbers, and its names stay text") {
  const Trajectory trajectory = some_trajectory();
  const std::vector<std::string> names{"no", "a: \"b\"\n- [é]\\"};
  std::ostringstream out;
  write_ros_trajectory(out, trajectory, names);
  const YAML::Node message = YAML::Load(out.str());
  CHECK(message["joint_names"].as<std::vector<std::string>>() == names);
  CHECK(message["points"][2]["positions"][0].as<double>() == trajectory[2].position[0]);
  CHECK(message["points"][2]["velocities"][1].Scalar() == "1.0e-05");
  CHECK(message["points"][2]["time_from_start"]["sec"].as<int>() == 1);
  CHECK(message["points"][2]["time_from_start"]["nanosec"].as<int>() == 500'000'000);
  CHECK_REJECTS(write_ros_trajectory(out, trajectory, {"one"}), "1 joint names");
}

TEST_CASE("a write that fails leaves the old file, and nothing else") {
  const support::Scratch folder;
  const std::string file = folder.write("t.csv", "old");
  CHECK_THROWS(write_whole_file(file, [](std::ostream& out) {
    out << "half";
    throw std::runtime_error("cut");
  }));
  CHECK(support::read_file(file) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(folder / ""), {}) == 1);
}

/// Decimal commas in C++ streams, and in C's functions too where the machine has such a locale.
class CommaLocale {
 public:
  CommaLocale() : before_(std::locale::global(std::locale(std::locale::classic(), new Commas))) {
    std::setlocale(LC_ALL, "de_DE.UTF-8");
  }
  CommaLocale(const CommaLocale&) = delete;
  CommaLocale& operator=(const CommaLocale&) = delete;
  ~CommaLocale() { std::locale::global(before_); }

 private:
  struct Commas : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  std::locale before_;
};

TEST_CASE("a host program's decimal commas change nothing that is read or written") {
  const support::Scratch folder;
  const auto everything = [&] {
    std::ostringstream out;
    write_csv(out, some_trajectory());
    write_ros_trajectory(out, some_trajectory(), {"a", "b"});
    const Chain<> arm = read_urdf(SPRAYKIN_SOURCE_DIR "/tests/fuzz/seeds/urdf/arm.urdf").chain;
    return out.str() + detail::to_text(read("x,y\n0.125,1\n2,3\n")[0].position.x()) +
           detail::to_text(
               read_mesh(SPRAYKIN_SOURCE_DIR "/examples/jobs/panel.obj").vertices[5].sum()) +
           detail::to_text(arm.forward(arm.limits().velocity.cwiseMin(9)).position.sum());
  };
  const std::string plain = everything();
  const std::string with_commas = (CommaLocale(), everything());
  CHECK(with_commas == plain);
}

}  // namespace csv_test
