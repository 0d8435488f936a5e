#include "spraykin/analysis/stripe.hpp"

#include "spraykin/analysis/film.hpp"
#include "spraykin/io/stripe_file.hpp"
#include "spraykin/robot/chain.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/meshes.hpp"
#include "support/random.hpp"
#include "support/stripe.hpp"

namespace stripe_test {
using namespace spraykin;

const Gun fan{0.24, 0.05, 2.6, 3e-6, 0.4, 0.7};
const StripeSettings pass{0.2, 0.25};

std::vector<StripePoint> measured(const Gun& gun, double from, double to, int count,
                                  double centre = 0) {
  std::vector<StripePoint> points;
  for (int i = 0; i < count; ++i) {
    const double offset = from + (to - from) * i / (count - 1);
    points.push_back({centre + offset, support::stripe_thickness(gun, pass.speed, offset)});
  }
  return points;
}

bool noted(const StripeFit& fit, const std::string& words) {
  return std::any_of(fit.notes.begin(), fit.notes.end(), [&](const std::string& note) {
    return note.find(words) != std::string::npos;
  });
}

TEST_CASE("a stripe gives back its gun, wherever its centre and its ends are") {
  for (const double beta : {1.0, 1.3, 2.6, 8.0, 20.0}) {
    for (const auto& [from, to, count] :
         {std::tuple{-0.15, 0.15, 31}, {-0.1, 0.4, 61}, {-0.7, 0.1, 71}}) {
      INFO("β " << beta << " from " << from);
      Gun gun = fan;
      gun.beta = beta;
      const StripeFit fit = fit_gun(measured(gun, from, to, count, 1.234), pass);
      CHECK(fit.gun.fan_width == Approx(0.24).epsilon(1e-3));
      CHECK(fit.gun.beta == Approx(beta).epsilon(2e-3));
      CHECK(dry_flow(fit.gun) == Approx(dry_flow(gun)).epsilon(1e-4));
      CHECK(fit.centre == Approx(1.234).margin(1e-5));
      CHECK(fit.max_error < 1e-4 * fit.peak);
    }
  }
  const StripeFit cut = fit_gun(measured(fan, -0.07, 0.09, 6), pass);
  CHECK(cut.gun.fan_width == Approx(0.24).epsilon(1e-3));
  CHECK(noted(cut, "edge is extrapolated"));
}

TEST_CASE("the stripe of the film model gives back its gun") {
  std::vector<Joint> joints(1);
  joints[0].type = JointType::prismatic;
  joints[0].axis = Eigen::Vector3d::UnitY();
  Trajectory stroke(2);
  for (int i = 0; i < 2; ++i) {
    stroke[i].time = i;
    stroke[i].velocity = stroke[i].position = Eigen::VectorXd::Constant(1, (i - 0.5) * pass.speed);
    stroke[i].gun = true;
  }
  const Film film = estimate_film(Chain<>(joints, make_pose({0.03, 0, 0.25}, {pi, 0, 0})), stroke,
                                  support::plate({-0.15, 0}, {0.2, 0.01}), {fan, 0.25});
  std::vector<StripePoint> points;
  for (std::size_t f = 0; f < film.thickness.size(); f += 3) {
    points.push_back({detail::facet_of(film.mesh, f).centre.x, film.thickness[f]});
  }
  const StripeFit fit = fit_gun(points, pass);
  CHECK(fit.gun.fan_width == Approx(0.24).epsilon(0.002));
  CHECK(fit.gun.beta == Approx(2.6).epsilon(0.005));
  CHECK(dry_flow(fit.gun) == Approx(dry_flow(fan)).epsilon(0.002));
  CHECK(fit.centre == Approx(0.03).margin(1e-4));
}

TEST_CASE("with a noisy gauge, the stated errors are the real ones") {
  support::Random random(3);
  const std::vector<StripePoint> exact = measured(fan, -0.15, 0.15, 21);
  constexpr int trials = 40;
  double scatter = 0;
  std::array<double, 3> squares{};
  for (int trial = 0; trial < trials; ++trial) {
    std::vector<StripePoint> points = exact;
    for (StripePoint& point : points) point.thickness += random(-1e-6, 1e-6);
    const StripeFit fit = fit_gun(points, pass);
    scatter += fit.rms_error / trials;
    squares[0] += std::pow((fit.gun.fan_width - 0.24) / fit.fan_width_error, 2);
    squares[1] += std::pow((fit.gun.beta - 2.6) / fit.beta_error, 2);
    squares[2] += std::pow((dry_flow(fit.gun) - dry_flow(fan)) / fit.dry_flow_error, 2);
  }
  CHECK(scatter == Approx(1e-6 * std::sqrt(17.0 / 21 / 3)).epsilon(0.1));
  for (const double sum : squares) CHECK(std::sqrt(sum / trials) == Approx(1).margin(0.35));
}

TEST_CASE("what is known of the gun is kept, and the rest follows") {
  const std::vector<StripePoint> points = measured(fan, -0.15, 0.15, 15);
  const StripeFit blind = fit_gun(points, pass);
  CHECK_FALSE(blind.gun.fan_depth.has_value());
  CHECK(noted(blind, "depth"));
  CHECK(noted(blind, "the flow assumes solids of 0.5 and a transfer efficiency of 0.65"));

  const StripeSettings all{0.2, 0.25, 1, fan.flow, fan.solids, fan.transfer_efficiency, 0.05};
  CHECK_REJECTS(fit_gun(points, all), "leave out");
  for (const auto unknown :
       {&StripeSettings::flow, &StripeSettings::solids, &StripeSettings::transfer_efficiency}) {
    StripeSettings known = all;
    (known.*unknown).reset();
    const StripeFit fit = fit_gun(points, known);
    CHECK(fit.gun.flow == Approx(3e-6).epsilon(1e-4));
    CHECK(fit.gun.solids == Approx(0.4).epsilon(1e-4));
    CHECK(fit.gun.transfer_efficiency == Approx(0.7).epsilon(1e-4));
    CHECK(fit.gun.fan_depth == 0.05);
    CHECK(fit.notes.empty());
  }
  CHECK(fit_gun(points, {0.2, 0.25, 3}).gun.flow == Approx(blind.gun.flow / 3));
  CHECK_REJECTS(fit_gun(points, {0.2, 0.25, 1, 1e-6}), "efficiency would be 1.68");
}

TEST_CASE("readings that determine no gun are refused, and doubtful ones noted") {
  CHECK_REJECTS(fit_gun({}, pass), "too few");
  CHECK_REJECTS(fit_gun(measured(fan, -0.1, 0.1, 4), pass), "too few");
  CHECK_REJECTS(fit_gun(measured(fan, -0.6, 0.6, 15), pass), "too few");
  CHECK_REJECTS(fit_gun(measured(fan, 0, 0.15, 15), pass), "both edges");
  const auto changed = [](void (*change)(StripePoint&)) {
    std::vector<StripePoint> points = measured(fan, -0.15, 0.15, 21);
    for (StripePoint& point : points) change(point);
    return fit_gun(points, pass);
  };
  CHECK_REJECTS(changed([](StripePoint& p) { p.offset *= 100; }), "offset (mm)");
  CHECK_REJECTS(changed([](StripePoint& p) { p.thickness *= 1e-6; }), "unit of the thickness");
  CHECK_REJECTS(changed([](StripePoint& p) { p.thickness -= 1e-5; }), "zero the gauge");
  CHECK_REJECTS(changed([](StripePoint& p) { p.offset = std::nan(""); }), "finite");
  CHECK_REJECTS(changed([](StripePoint& p) { p.thickness *= std::abs(p.offset) < 0.05 ? 0 : 1; }),
                "one single pass");
  CHECK(noted(changed([](StripePoint& p) { p.thickness *= std::abs(p.offset) < 0.02 ? 0.5 : 1; }),
              "fit is poor"));
  CHECK_REJECTS(fit_gun(measured(fan, -0.15, 0.15, 21), {}), "speed is 0");
}

TEST_CASE("a stripe's file is read however it was saved") {
  const support::Scratch folder;
  const auto read = [&](const std::string& text) {
    return read_stripe(folder.write("stripe.csv", text));
  };
  for (const std::string& text :
       {std::string("offset,thickness_um\n-0.0254,12.7\n0,50\n"),
        support::utf16("Thickness_um\tOffset\r\n12.7\t-0.0254\r\n50\t0\r\n"),
        std::string("Gun 3\n\nOffset (mm);Thickness [\xB5m];By\n-25,4;12,7;AB\n;;\n0;50;AB"),
        std::string("# A note\noffset_in thickness_mil\n\u22121 0.5\n0 2\n")}) {
    INFO(text);
    const std::vector<StripePoint> points = read(text);
    REQUIRE(points.size() == 2);
    CHECK(points[0].offset == Approx(-0.0254));
    CHECK(points[0].thickness == Approx(12.7e-6));
  }
  CHECK_REJECTS(read("x,y\n0,1\n"), "offset,thickness_um");
  CHECK_REJECTS(read("offset,thickness\n0,1\n"), "name it, as in thickness_um");
  CHECK_REJECTS(read("offset_ft,thickness_um\n0,1\n"), "m, cm, mm or in");
  CHECK_REJECTS(read("offset,thickness_um,thickness_um\n0,1,2\n"), "twice");
  CHECK_REJECTS(read("offset,thickness_um\n0,1\n0.1\n"), "line 3: thickness is missing");
  CHECK_REJECTS(read("offset,thickness_um\n0,01,12,5\n"), "semicolons");
}

}  // namespace stripe_test
