// A plan for the least energy.

#include "program.hpp"
#include "support/catch.hpp"
#include "support/shared.hpp"

namespace energy_jobs_test {
using namespace program;
using support::replaced;

std::string frugal(const std::string& job) {
  return replaced(job, "spray: {", "spray: {minimise: energy, ");
}

double energy(const Desk& desk, const std::string& job, const std::string& method) {
  const Run run = desk.run(job, "--method " + method);
  REQUIRE(run.status == 0);
  CHECK((run.out.find("minimise has no effect with " + method) == std::string::npos) ==
        (method == "planned"));
  return run.summary["energy_estimate"];
}

void check_saving(const std::string& file) {
  INFO(file);
  const Desk desk;
  const std::string job = replaced(frugal(support::read_file(file)), "panel.obj",
                                   "'" SPRAYKIN_SOURCE_DIR "/examples/jobs/panel.obj'");
  const double planned = energy(desk, job, "planned");
  CHECK(planned < 0.99 * energy(desk, job, "ST"));
  CHECK(planned < 0.99 * energy(desk, job, "continuous"));
}

TEST_CASE("a plan for energy takes less than ST and continuous") {
  check_saving(SPRAYKIN_SOURCE_DIR "/examples/jobs/panel.yaml");
  if (!support::have_shared()) return;
  for (const std::string name : {"paper_1", "paper_2", "paper_3"}) {
    check_saving(support::shared("jobs/" + name + ".yaml"));
  }
}

const std::string stroke = R"(robot: {model: ur5e, start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]}
part: {plane: 0, xyz: [0.55, 0, -0.1]}
path: {lawn_mower: {length: 0.1, radius: 0.05, laps: 0.2}}
spray: {method: planned, rate_hz: 50}
gun: {fan_width: 0.1}
)";

TEST_CASE("a plan for energy goes by the job's own model") {
  const Desk desk;
  const auto shoulder = [&](const std::string& model) {
    const Run run = desk.run(frugal(stroke) + "energy: " + model + "\n");
    REQUIRE(run.status == 0);
    return run.summary["peak_torque"][1].get<double>();
  };
  // The shoulder is spared only where its current counts.
  CHECK(shoulder("{current_per_torque: [0, 1, 0, 0, 0, 0]}") <
        0.9 * shoulder("{current_per_torque: [0, 0, 0, 1, 0, 0]}"));
}

TEST_CASE("a plan for energy leans only as far as an obstacle lets it") {
  const Desk desk;
  const std::string cell = "cell: {obstacles: [{name: ball, sphere: 0.03, xyz: [0.38, 0, 0.25]}]}";
  const double free = energy(desk, frugal(stroke), "planned");
  const double for_load = energy(desk, stroke + cell, "planned");
  const Run run = desk.run(frugal(stroke) + cell);
  REQUIRE(run.status == 0);
  CHECK(run.summary["min_clearance"] >= 0.01);
  CHECK(run.summary["energy_estimate"] > 1.05 * free);
  CHECK(run.summary["energy_estimate"] < 0.95 * for_load);
}

TEST_CASE("the energy's assumptions are named, and its bad input is refused") {
  const Desk desk;
  CHECK_THAT(desk.run(stroke + "energy: {default_friction: 0.02}", "--method ST").out,
             SPRAYKIN_CONTAINS("dry friction is assumed as 2% of the effort limit"));
  const std::string bare =
      "robot: {dh: {joints: [{a: 0.4}, {a: 0.4}, {a: 0.1}]}}" + stroke.substr(stroke.find('\n'));
  for (const auto& [job, words] :
       {std::pair{frugal(bare), "spray.minimise is energy, but the robot has no inertials"},
        {replaced(frugal(stroke), "energy", "paint"), "load, energy"},
        {stroke + "energy: {default_damping: 10}", "energy.default_damping"}}) {
    const Run run = desk.run(job);
    CHECK(run.status == 2);
    CHECK_THAT(run.error, SPRAYKIN_CONTAINS(words));
  }
}

}  // namespace energy_jobs_test
