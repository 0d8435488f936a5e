// A coat to order.

#include "program.hpp"
#include "support/catch.hpp"
#include "support/shared.hpp"
#include "support/table.hpp"

namespace coats_test {
using namespace program;
using support::replaced;

const std::string coat_job = R"(robot: {model: ur5e, start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]}
part: {plane: 0, xyz: [0.45, 0, -0.1]}
path: {raster: {spacing: 0.04, direction_deg: 0, area: {min: [0, 0], max: [0.2, 0.12]}}}
spray: {standoff: 0.2}
gun: {fan_width: 0.12}
coat: {thickness_um: 100, tolerance: 0.1, aim: save_paint}
)";

/// The share of a grid on the area that is within 10% of 100 µm, and its mean, by the manual's
/// formula from the CSV file alone. The gun is perpendicular; the paint follows the signal by so
/// many rows.
std::pair<double, double> film_by_hand(const Desk& desk, std::size_t on_delay,
                                       std::size_t off_delay) {
  const auto rows = support::read_table(desk / "spraykin-out/trajectory.csv");
  std::vector<std::array<double, 2>> puffs;
  bool open = false;
  for (std::size_t k = std::max(on_delay, off_delay); k < rows.size(); ++k) {
    const auto signal = [&](std::size_t back) { return rows[k - back].at("gun") == "1"; };
    open = open ? signal(off_delay) : signal(on_delay) && signal(off_delay);
    const auto middle = [&](const char* key) {
      return (std::stod(rows[k].at(key)) + std::stod(rows[k - 1].at(key))) / 2;
    };
    if (open) puffs.push_back({middle("spot_x") - 0.45, middle("spot_y")});
  }
  double within = 0;
  double mean = 0;
  for (int i = 0; i < 40 * 24; ++i) {
    const int line = i / 40;
    double film = 0;
    for (const auto& [x, y] : puffs) {
      const double r = std::hypot(x - 0.005 * (i % 40 + 0.5), y - 0.005 * (line + 0.5)) / 0.06;
      film += std::max(1 - r * r, 0.0) * 2.5 * 0.5 * 0.65 * 2 / (3.14159265 * 0.06 * 0.06) / 125;
    }
    within += std::abs(film - 100) <= 10 ? 1.0 / 960 : 0;
    mean += film / 960;
  }
  return {within, mean};
}

TEST_CASE("a coat is met by an account of the CSV file, with less paint and a late valve") {
  const Desk desk;
  const Json plain = desk.run(coat_job.substr(0, coat_job.find("coat:"))).summary;
  CHECK(plain["film"]["share_within_tolerance"].is_null());
  const Run run = desk.run(
      replaced(coat_job, "fan_width: 0.12", "fan_width: 0.12, on_delay: 0.096, off_delay: 0.04"),
      "--method ST");
  REQUIRE(run.status == 0);
  const auto [within, mean] = film_by_hand(desk, 12, 5);
  CHECK(within > 0.94);
  CHECK(mean == Approx(100).epsilon(0.03));
  CHECK(run.summary["film"]["mean_um"].get<double>() == Approx(mean).epsilon(0.005));
  CHECK(film_by_hand(desk, 1, 1).first < 0.9);  // The signal is not the paint.
  const auto per_um = [](const Json& summary) {
    return summary["paint_ml"].get<double>() / summary["film"]["mean_um"].get<double>();
  };
  CHECK(per_um(run.summary) < 0.78 * per_um(plain));

  const Run checked = desk.call("check job.yaml spraykin-out/trajectory.csv --out spraykin-out");
  CHECK(checked.status == 0);
  CHECK(checked.summary["paint_ml"] == run.summary["paint_ml"]);
  desk.write("job.yaml", replaced(coat_job, "thickness_um: 100", "thickness_um: 140"));
  const Run thin = desk.call("check job.yaml spraykin-out/trajectory.csv --out spraykin-out");
  CHECK((thin.status == 1 && thin.summary["problems"][0]["kind"] == "thin"));
}

TEST_CASE("the shared panel gets its coat with a quarter less paint, or evenly") {
  if (!support::have_shared()) return;
  const std::string job = replaced(support::read_file(support::shared("jobs/coat_panel.yaml")),
                                   "../", support::shared(""));
  const Run saving = Desk().run(job);
  REQUIRE(saving.status == 0);
  CHECK(saving.summary["film"]["share_within_tolerance"] >= 0.95);
  CHECK(saving.summary["film"]["mean_um"].get<double>() == Approx(110).epsilon(0.03));
  CHECK(saving.summary["film"]["share_missed"] <
        1 - (1 - 0.44) / 0.78);  // The plain raster misses 44%.
  const Run even = Desk().run(replaced(job, "save_paint", "even"));
  REQUIRE(even.status == 0);
  CHECK(even.summary["film"]["cv"] <= 0.018);
}

TEST_CASE("a coat that cannot be met names a flow or a spacing that does") {
  const Desk desk;
  SECTION("too thin for the arm") {
    const std::string job = replaced(coat_job, "thickness_um: 100", "thickness_um: 3");
    const Run run = desk.run(job);
    REQUIRE(run.status == 1);
    const Json& problem = run.summary["problems"][0];
    REQUIRE(problem["kind"] == "flow");
    const std::string flow = std::to_string(6e7 * problem["limit"].get<double>());
    CHECK(desk.run(replaced(job, "fan_width: 0.12", "fan_width: 0.12, flow_ml_per_min: " + flow))
              .status == 0);
  }
  SECTION("passes too far apart") {
    const Run run = desk.run(replaced(coat_job, "spacing: 0.04", "spacing: 0.1"));
    REQUIRE(run.status == 1);
    CHECK_THAT(run.out,
               SPRAYKIN_CONTAINS("is too thin") && SPRAYKIN_CONTAINS("a spacing of 0.03 m"));
    CHECK_FALSE(std::filesystem::exists(desk / "spraykin-out/joint_trajectory.yaml"));
    const Run open = desk.run(replaced(coat_job, "spacing: 0.04, direction_deg: 0, ", ""));
    CHECK((open.status == 0 && open.summary["coat_plan"]["spacing"] < 0.06));
  }
}

TEST_CASE("a valve that cannot open in time fails the job") {
  const std::string job = replaced(small_job, "fan_width: 0.1", "fan_width: 0.1, on_delay: 0.4");
  CHECK(Desk().run(replaced(job, "on_delay: 0.4", "on_delay: 0.4, off_delay: 0.4")).status == 0);
  const Run run = Desk().run(replaced(job, "path:\n", "path:\n  ramp: false\n"));
  CHECK(run.status == 1);
  CHECK_THAT(run.out, SPRAYKIN_CONTAINS("the valve is too slow to open"));
}

TEST_CASE("a bad coat is refused with its mend") {
  for (const auto& [from, to, words] :
       {std::tuple{"thickness_um: 100", "thickness_um: -100", "in µm"},
        {"thickness_um: 100, ", "", "thickness_um is missing"},
        {"tolerance: 0.1", "tolerance: 10", "write 0.1"},
        {"tolerance: 0.1", "min_share: 95%", "write 0.95"},
        {"save_paint", "cheap", "even, save_paint"},
        {"fan_width: 0.12", "on_delay: 50", "50 ms as 0.05"}}) {
    const Run run = Desk().run(replaced(coat_job, from, to));
    CHECK(run.status == 2);
    CHECK_THAT(run.error, SPRAYKIN_CONTAINS(words));
  }
}

}  // namespace coats_test
