// A gun from a test stripe.

#include "program.hpp"
#include "support/catch.hpp"
#include "support/stripe.hpp"

namespace gun_command_test {
using namespace program;

const spraykin::Gun fan{0.16, {}, 3, 2e-6, 0.4, 0.7};

void write_stripe(const Desk& desk) {
  std::string text = "offset,thickness_um\n";
  for (int i = 0; i <= 20; ++i) {
    text += std::to_string(0.01 * i) + "," +
            std::to_string(1e6 * support::stripe_thickness(fan, 0.2, 0.01 * i - 0.093)) + "\n";
  }
  desk.write("stripe.csv", text);
}

TEST_CASE("all that the gun command prints can go into a job, which then sprays that stripe") {
  const Desk desk;
  write_stripe(desk);
  const Run fit = desk.call("gun stripe.csv --speed 0.2 --standoff 0.25");
  REQUIRE(fit.status == 0);
  CHECK_THAT(fit.out, SPRAYKIN_CONTAINS("at the offset 0.0930 m"));
  CHECK_THAT(fit.out, SPRAYKIN_CONTAINS("Error of the fit: 0.00 µm RMS"));

  desk.write("line.csv", "x,y\n-0.15,0\n0.15,0\n");
  const Run run = desk.run(R"(robot: {model: ur5e, start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]}
part: {plane: 0, xyz: [0.5, 0, -0.1]}
path: {waypoints: line.csv}
spray: {speed: 0.2, standoff: 0.25, method: ST}
)" + fit.out);
  REQUIRE(run.status == 0);
  CHECK(run.summary["film"]["max_um"].get<double>() ==
        Approx(1e6 * support::stripe_thickness(fan, 0.2, 0)).epsilon(0.01));

  const Run known = desk.call(
      "gun stripe.csv --speed 0.4 --passes 2 --standoff 0.25 --flow 120 --solids 0.4 --depth 0.05");
  CHECK_THAT(known.out, SPRAYKIN_CONTAINS("  fan_width: 0.16\n  fan_depth: 0.05\n  beta: 3\n"
                                          "  flow_ml_per_min: 120\n  solids: 0.4\n"
                                          "  transfer_efficiency: 0.7\n"));
}

TEST_CASE("the gun command refuses bad input, with the mend") {
  const Desk desk;
  write_stripe(desk);
  desk.write("short.csv", "offset,thickness_um\n0,1\n0.1,20\n0.2,1\n");
  for (const auto& [arguments, words] :
       {std::pair{"stripe.csv --speed 0.2", "--standoff is required"},
        {"stripe.csv --speed 200 --standoff 0.25", "from 0.001 to 10 m/s"},
        {"stripe.csv --speed 0,2 --standoff 0.25", "decimal point"},
        {"stripe.csv --speed 0.2 --standoff 0.25 --solids 40", "not a percentage"},
        {"stripe.csv --speed 0.2 --standoff 0.25 --passes 1.5", "whole number"},
        {"stripe.csv --speed 0.2 --standoff 0.25 --flow 20", "check the flow"},
        {"short.csv --speed 0.2 --standoff 0.25", "short.csv: too few readings"},
        {"none.csv --speed 0.2 --standoff 0.25", "no such file"}}) {
    INFO(arguments);
    const Run run = desk.call(std::string("gun ") + arguments);
    CHECK(run.status == 2);
    CHECK(run.out.empty());
    CHECK_THAT(run.error, SPRAYKIN_CONTAINS(words));
  }
}

}  // namespace gun_command_test
