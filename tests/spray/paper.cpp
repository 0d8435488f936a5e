// ST and A to D against the paper, and against an independent prototype of it.

#include "support/catch.hpp"
#include "support/shared.hpp"
#include "support/spray.hpp"
#include "support/table.hpp"

namespace paper_test {
using namespace spraykin;
namespace paper = support::paper;

constexpr std::array methods{Method::ST, Method::A, Method::B, Method::C, Method::D};

Metrics run(int pattern, Method method) {
  return simulate(support::sprayer(paper::pattern(pattern), paper::settings(method))).metrics;
}

TEST_CASE("all 90 nozzle paths are within 2% of the prototype's, and about 7% of the paper's") {
  if (!support::have_shared()) return;
  int runs = 0;
  for (const std::string table : {"same_spray_speed", "same_nozzle_speed"}) {
    for (const auto& row : support::read_table(support::shared("reference/" + table + ".csv"))) {
      const auto number = [&](const char* name) { return std::stod(row.at(name)); };
      const LawnMower pattern({0.15, 0.50}, number("length"), number("radius"), 2);
      const Method method = *std::find_if(methods.begin(), methods.end(), [&](Method candidate) {
        return row.at("approach") == to_string(candidate);
      });
      const double speed = table == "same_spray_speed" ? number("spray_speed")
                                                       : pattern.length() / number("model_seconds");
      const Metrics metrics =
          simulate(support::sprayer(pattern, paper::settings(method, speed))).metrics;
      INFO(table << ", radius " << row.at("radius") << ", " << to_string(method) << " at "
                 << speed);
      CHECK(metrics.first_not_ok.ok());
      CHECK(metrics.nozzle_path == Approx(number("model_nozzle_path")).epsilon(0.02));
      CHECK(metrics.nozzle_path == Approx(number("paper_nozzle_path")).epsilon(0.07));
      CHECK(metrics.seconds == Approx(pattern.length() / speed).margin(0.009));
      CHECK(degrees(metrics.max_tilt) <= (method == Method::C || method == Method::D ? 20 : 20.25));
      ++runs;
    }
  }
  CHECK(runs == 90);
}

TEST_CASE("blending halves the peak acceleration, and ST does not chatter") {
  for (int pattern = 0; pattern < 3; ++pattern) {
    INFO("pattern " << pattern + 1);
    const auto peak = [&](Method method) { return run(pattern, method).max_acceleration; };
    const double abrupt = std::min(peak(Method::A), peak(Method::B));
    CHECK(peak(Method::C) < abrupt / 2);
    CHECK(peak(Method::D) < abrupt / 2);
    CHECK(peak(Method::ST) < 2);
    CHECK(degrees(run(pattern, Method::ST).max_tilt) < 0.01);
  }
}

TEST_CASE("the curved example runs with every approach") {
  for (const Method method : methods) {
    INFO(to_string(method));
    const Metrics metrics = simulate(support::curved_sprayer(paper::settings(method, 0.1))).metrics;
    CHECK(metrics.first_not_ok.ok());
    CHECK(degrees(metrics.max_tilt) <= 20.1);
    CHECK(metrics.switches < 20);  // Without the curvature term, A switches 410 times.
  }
}

TEST_CASE("speed is constant along the surface, unless the paper's timing is asked for") {
  const auto fastest = [](SpeedMeasure measure) {
    SpraySettings settings = paper::settings(Method::ST, 0.1);
    settings.speed_measure = measure;
    const Trajectory samples = simulate(support::curved_sprayer(settings)).trajectory;
    double most = 0;
    for (std::size_t k = 1; k < samples.size(); ++k) {
      most = std::max(most, (samples[k].spot - samples[k - 1].spot).norm() / settings.period);
    }
    return most;
  };
  CHECK(fastest(SpeedMeasure::along_surface) == Approx(0.1).epsilon(0.01));
  // The climb is steepest in the turn round (0.75, −0.35).
  double climb = 0;
  for (int i = 0; i < 100; ++i) {
    const double angle = i * pi / 100;
    climb = std::max(climb,
                     2 * (0.25 + 0.2 * std::sin(angle)) * std::cos(angle) + 0.2 * std::sin(angle));
  }
  CHECK(fastest(SpeedMeasure::from_above) == Approx(0.1 * std::hypot(1, climb)).epsilon(0.005));
}

TEST_CASE("a perpendicular gun starts in mode 1") {
  CHECK(support::sprayer(paper::pattern(0), paper::settings(Method::A)).step().mode == Mode::free);
}

TEST_CASE("where the paper's switch would break an acceleration limit, the arm brakes instead") {
  const Metrics metrics =
      simulate(support::sprayer(paper::pattern(0), paper::settings(Method::A), 10)).metrics;
  CHECK(metrics.first_not_ok.cause == Cause::joint_acceleration);
  CHECK(metrics.max_acceleration <= 10 + 1e-6);
}

}  // namespace paper_test
