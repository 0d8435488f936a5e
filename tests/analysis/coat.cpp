// A film against a coat to order, and the valve's delays.

#include "spraykin/analysis/coat.hpp"

#include "spraykin/surface/plane.hpp"
#include "spraykin/surface/tessellate.hpp"
#include "support/catch.hpp"

namespace coat_test {
using namespace spraykin;

TEST_CASE("thin and thick patches are found apart, with their areas") {
  Film film;
  film.mesh = tessellate(Plane(0), Region({0, 0}, {0.4, 0.2}), 0.005);
  film.area = 0.08;
  for (std::size_t f = 0; f < film.mesh.faces.size(); ++f) {
    const auto centre = detail::facet_of(film.mesh, f).centre;
    const bool corner = centre.x > 0.35 && centre.y < 0.05;
    film.thickness.push_back(centre.x < 0.04                     ? 50e-6
                             : corner                            ? 70e-6
                             : centre.x > 0.2 && centre.x < 0.22 ? 125e-6
                                                                 : 105e-6);
    film.counted.push_back(true);
  }
  const CoatReport report = judge_coat(film, {100e-6, 0.2, 0.85});
  CHECK_FALSE(report.met);
  CHECK(report.share_within_tolerance == Approx(1 - 0.0145 / 0.08));
  CHECK(report.tolerance_met == Approx(0.25));
  REQUIRE(report.patches.size() == 3);
  CHECK((!report.patches[0].thick && report.patches[0].area == Approx(0.008) &&
         report.patches[0].worst == 50e-6));
  CHECK((report.patches[1].thick && report.patches[1].area == Approx(0.004)));
  CHECK((report.patches[2].area == Approx(0.0025) && report.patches[2].place.x() > 0.35));
  CHECK(judge_coat(film, {100e-6, 0.2, 0.8}).met);
  CHECK_REJECTS(judge_coat(film, {100e-6, 20}), "tolerance is 20");
}

TEST_CASE("the signal is moved ahead of the paint, and the arm waits for it if it must") {
  Trajectory planned(101);
  for (std::size_t k = 0; k < planned.size(); ++k) {
    planned[k].time = 0.01 * double(k);
    planned[k].position = planned[k].velocity = Eigen::Vector2d::Zero();
    planned[k].gun = (k > 10 && k <= 40) || (k > 60 && k <= 90);
  }
  Gun gun;
  gun.on_delay = 0.15;
  gun.off_delay = 0.04;
  Trajectory signal = planned;
  const double wait = move_signal_ahead(signal, gun);
  const auto rows = std::size_t(std::lround(100 * wait));
  REQUIRE((wait >= 0.05 && wait < 0.08 && signal.size() == 101 + rows));
  CHECK(signal.back().time == Approx(1 + wait));
  CHECK((!signal[rows + 45].gun && signal[rows + 46].gun && signal[rows + 86].gun &&
         !signal[rows + 87].gun));
  CHECK(paint_used(signal, gun) == Approx(0.6 * gun.flow));
  delay_signal(signal, gun);
  for (std::size_t k = 0; k < planned.size(); ++k) REQUIRE(signal[k + rows].gun == planned[k].gun);
}

}  // namespace coat_test
