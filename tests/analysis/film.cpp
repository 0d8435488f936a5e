#include "spraykin/analysis/film.hpp"

#include "spraykin/analysis/energy.hpp"
#include "spraykin/io/film_ply.hpp"
#include "spraykin/io/mesh_file.hpp"
#include "spraykin/path/raster.hpp"
#include "spraykin/surface/plane.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/meshes.hpp"

namespace film_test {
using namespace spraykin;
using Eigen::Vector2d;

/// A gantry whose joints are the nozzle's x and y, 0.3 m up, with a gun that leans about y.
Chain<> gantry(double lean = 0) {
  std::vector<Joint> joints(2);
  for (int i = 0; i < 2; ++i) {
    joints[i].type = JointType::prismatic;
    joints[i].axis = Eigen::Vector3d::Unit(i);
  }
  return Chain<>(joints, make_pose({0, 0, 0.3}, {pi, lean, 0}));
}

Sample at(double time, const Eigen::VectorXd& position, bool gun = true) {
  Sample sample;
  sample.time = time;
  sample.position = position;
  sample.velocity = 0 * position;
  sample.gun = gun;
  return sample;
}

const Trajectory one_second{at(0, Vector2d(0, 0)), at(1, Vector2d(0, 0))};

Trajectory along(const Raster& raster, double speed) {
  Trajectory trajectory;
  for (int i = 0; i * 0.002 < raster.length(); ++i) {
    trajectory.push_back(
        at(i * 0.002 / speed, raster.at(i * 0.002).position, raster.at(i * 0.002).gun));
  }
  return trajectory;
}

double volume(const Film& film) { return film.mean * film.area; }

TEST_CASE(
    "a flat raster leaves flow × solids × efficiency / (speed × spacing), even on two triangles") {
  FilmSettings settings;
  RasterSettings raster;
  raster.direction = pi / 2;
  SECTION("round") {}
  SECTION("elliptical and peaked") {
    raster.fan_depth = settings.gun.fan_depth = 0.05;
    settings.gun.beta = 3.5;
  }
  const Trajectory trajectory =
      along(Raster(Plane(0), Region({0, 0}, {0.3, 0.2}), Timing{}, raster), 0.25);
  const Film result =
      estimate_film(gantry(), trajectory, support::plate({0, 0}, {0.3, 0.2}), settings);
  CHECK(result.mean == Approx(2.5e-6 * 0.5 * 0.65 / (0.25 * 0.05)).epsilon(0.01));
  CHECK(result.cv < 0.02);
  CHECK(result.share_within_20_percent == Approx(1));
}

TEST_CASE("passes too far apart show as stripes, on any number of threads") {
  RasterSettings raster;
  raster.spacing = 0.19;
  const Trajectory trajectory =
      along(Raster(Plane(0), Region({0, 0}, {0.3, 0.4}), Timing{}, raster), 0.25);
  FilmSettings settings;
  settings.threads = 1;
  const Film one =
      estimate_film(gantry(), trajectory, support::plate({0, 0}, {0.3, 0.4}), settings);
  settings.threads = 5;
  const Film five =
      estimate_film(gantry(), trajectory, support::plate({0, 0}, {0.3, 0.4}), settings);
  CHECK(one.cv > 0.4);
  CHECK(one.thickness == five.thickness);
  CHECK(one.cv == five.cv);
}

TEST_CASE("a gun at rest leaves the stated pattern") {
  FilmSettings settings;
  settings.gun.fan_depth = 0.1;
  settings.gun.beta = 3;
  const Film result =
      estimate_film(gantry(), one_second, support::plate({-0.1, -0.1}, {0.1, 0.1}), settings);
  const double peak = dry_flow(settings.gun) * 3 / (pi * 0.1 * 0.05);
  double worst = 0;
  for (std::size_t f = 0; f < result.thickness.size(); ++f) {
    const Eigen::Vector3d p = detail::facet_of(result.mesh, f).centre.vector();
    const double inside = std::max(1 - std::pow(p.x() / 0.1, 2) - std::pow(p.y() / 0.05, 2), 0.0);
    worst = std::max(worst, std::abs(result.thickness[f] / peak - inside * inside));
  }
  CHECK(worst < 1e-12);
}

TEST_CASE("paint is conserved under a tilted gun, and on a curved part") {
  const double sprayed = dry_flow(Gun{});
  for (const double lean : {0.0, radians(20), radians(40)}) {
    CHECK(
        volume(estimate_film(gantry(lean), one_second, support::plate({-0.6, -0.3}, {0.2, 0.3}))) ==
        Approx(sprayed).epsilon(0.005));
  }
  const Mesh wavy = support::grid_mesh({-0.3, -0.2}, {0.2, 0.2}, 60, [](double x, double y) {
    return 0.1 - x * x + 0.02 * std::sin(20 * y);
  });
  CHECK(volume(estimate_film(gantry(0.3), one_second, wavy)) == Approx(sprayed).epsilon(0.005));
  CHECK(estimate_film(gantry(), one_second, support::plate({0, -0.2}, {0.2, 0.2})).share_missed ==
        Approx(0.5).margin(0.005));
}

TEST_CASE("what lies in a shadow gets no paint, and is left out of the statistics") {
  const Mesh shelf = support::joined(support::plate({-0.2, -0.2}, {0.2, 0.2}),
                                     support::plate({0, -0.2}, {0.2, 0.2}, 0.1));
  FilmSettings settings;
  settings.spray_from = Eigen::Vector3d::UnitZ();
  const Trajectory stroke{at(0, Vector2d(-0.05, 0)), at(1, Vector2d(0.05, 0))};
  const Film result = estimate_film(gantry(), stroke, shelf, settings);
  CHECK(result.share_missed < 0.005);
  CHECK(result.area == Approx(0.16).epsilon(0.01));
  double landed = 0;
  for (std::size_t f = 0; f < result.thickness.size(); ++f) {
    const detail::Facet facet = detail::facet_of(result.mesh, f);
    landed += facet.area * result.thickness[f];
    if (facet.centre.z == 0 && facet.centre.x > 0.026) REQUIRE(result.thickness[f] == 0);
  }
  CHECK(landed == Approx(dry_flow(Gun{})).epsilon(0.01));
}

TEST_CASE("a film's PLY file is a mesh with a colour at each vertex") {
  const Film result = estimate_film(gantry(), one_second, support::plate({-0.1, -0.1}, {0.1, 0.1}));
  std::ostringstream out;
  write_film_ply(out, result);
  CHECK(area(read_mesh(support::Scratch().write("film.ply", out.str()))) == Approx(0.04));
  // The first vertex is a corner, which the fan does not reach.
  const std::size_t colour = out.str().find("end_header\n") + 11 + 12;
  CHECK(std::uint8_t(out.str()[colour + 2]) == film_colour(0)[2]);
  CHECK(film_colour(2)[0] > film_colour(2)[2]);

  FilmSettings settings;
  settings.gun.solids = 50;
  CHECK_REJECTS(estimate_film(gantry(), one_second, result.mesh, settings), "solids is 50");
}

TEST_CASE("the energy of an arm that holds a weight has its closed form") {
  std::vector<Joint> joints(1);
  joints[0].axis = Eigen::Vector3d::UnitY();
  joints[0].effort = 50;
  const Trajectory still{at(0, Eigen::VectorXd::Zero(1)), at(10, Eigen::VectorXd::Zero(1))};
  EnergySettings settings;
  settings.dynamics.payload.mass = 1;
  CHECK_FALSE(estimate_energy(Chain<>(joints), still, settings).has_value());

  joints[0].inertia = Inertia{2, {0.5, 0, 0}};
  const EnergyEstimate effort =
      *estimate_energy(Chain<>(joints, make_pose({1, 0, 0})), still, settings);
  CHECK(effort.peak_torque[0] == Approx(2 * 9.81));
  CHECK(effort.torque_limit[0] == 50);
  CHECK(effort.energy == Approx(24 * (2 + 0.08 * 2 * 9.81) * 10));
}

}  // namespace film_test
