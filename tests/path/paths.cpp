#include <random>

#include "spraykin/spraykin.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"
#include "support/paper.hpp"

namespace paths_test {
using namespace spraykin;
using Eigen::Vector2d;
using Eigen::Vector3d;

/// The tangent is the position's derivative and never jumps, and the gun is on only at full pace.
void check_smooth(const AnyPath& path) {
  constexpr double step = 1e-4;
  double gap = 0;
  double bend = 0;
  double pace = 1;
  for (int i = 1; i * step < path.length(); ++i) {
    const PathPoint a = path.at((i - 1) * step);
    const PathPoint b = path.at(i * step);
    gap = std::max(gap, ((b.position - a.position) / step - (a.tangent + b.tangent) / 2).norm());
    bend = std::max({bend, (b.tangent - a.tangent).norm(), (b.sweep - a.sweep).norm()});
    if (b.gun) pace = std::min(pace, b.pace);
  }
  CHECK(gap < 1e-3);
  CHECK(bend < 0.02);
  CHECK(pace == 1);
}

/// Points about a millimetre apart on each stretch with the gun on.
std::vector<std::vector<Vector3d>> strokes(const AnySurface& surface, const AnyPath& path) {
  std::vector<std::vector<Vector3d>> result;
  bool on = false;
  for (int i = 0; i * 1e-3 < path.length(); ++i) {
    const PathPoint point = path.at(i * 1e-3);
    if (point.gun && !on) result.emplace_back();
    if ((on = point.gun)) result.back().push_back(surface.at(point.position).position);
  }
  return result;
}

TEST_CASE("the lawn mower is the paper's closed loop") {
  const LawnMower path({1, 2}, 0.3, 0.1, 2);
  const double turn = pi * 0.1;
  CHECK(path.length() == Approx(4 * (0.3 + turn)));
  CHECK(path.at(0.2).position.isApprox(Vector2d(1.2, 2)));
  CHECK(path.at(0.3 + turn / 2).position.isApprox(Vector2d(1.4, 2.1)));
  CHECK(path.at(0.4 + turn).position.isApprox(Vector2d(1.2, 2.2)));
  CHECK(path.at(0.6 + 1.5 * turn).position.isApprox(Vector2d(0.9, 2.1)));
  CHECK(path.at(path.length()).position.isApprox(Vector2d(1, 2)));
  CHECK(path.at(0.31).turn);
  CHECK_FALSE(path.at(0.29).turn);
  check_smooth(path);
  CHECK_REJECTS(LawnMower({0, 0}, 0.3, 0), "radius is 0");
  CHECK_REJECTS(LawnMower({0, std::nan("")}, 0.3, 0.1), "origin[1] is nan");
}

TEST_CASE("waypoints keep their ends and legs, and get rounded corners") {
  const Waypoints path({{{0, 0}}, {{0.3, 0}, false}, {{0.3, 0.2}}, {{0.6, 0.2}}}, Timing{});
  check_smooth(path);
  CHECK(path.at(0).position.norm() < 1e-12);
  CHECK(path.at(path.length()).position.isApprox(Vector2d(0.6, 0.2)));
  CHECK(path.at(0.2).position.isApprox(Vector2d(0.2, 0)));
  CHECK(path.at(0.3).position.isApprox(Vector2d(0.3, 0)));
  const Waypoints sprayed({{{0, 0}}, {{0.3, 0}}, {{0.3, 0.2}}}, Timing{});
  CHECK(sprayed.at(0.3).position.isApprox(Vector2d(0.3 - 0.0075, 0.0075)));
  CHECK_FALSE(path.at(0.4).gun);
  CHECK_REJECTS(Waypoints({{{0, 0}}, {{1, 0}}, {{0, 0}}}, Timing{}),
                "turns back on itself at waypoint 2");
  CHECK_REJECTS(Waypoints({{{0, 0}}, {{0, 0}}}, Timing{}), "two different waypoints");
}

TEST_CASE("whatever the corners with the gun off, sprayed legs stay whole and the spot has room") {
  std::mt19937 random(5);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  // A coarse grid gives exact reversals, and a fine one legs that are shorter than the rounding.
  for (int round = 0; round < 60; ++round) {
    const double grid = round % 2 == 0 ? 0.1 : 0.012;
    std::vector<Waypoint> points;
    std::vector<std::size_t> sprayed;
    while (points.size() < 7) {
      const Vector2d at{grid * double(random() % 3), grid * double(random() % 2)};
      if (!points.empty() && at == points.back().position) continue;
      const bool gun = (points.empty() || !points.back().gun) && random() % 3 > 0;
      if (gun && points.size() < 6) sprayed.push_back(points.size());
      points.push_back({at, gun, gun ? 0.1 * double(1 + random() % 3) : 0.3});
    }
    const Timing timing;
    const Waypoints path(points, timing);
    CAPTURE(round);
    CHECK((path.at(0).position - points.front().position).norm() < 1e-9);
    CHECK((path.at(path.length()).position - points.back().position).norm() < 1e-9);

    constexpr double step = 2e-4;
    double length = 0;
    double least_tangent = 1;
    double acceleration = 0;
    PathPoint last = path.at(0);
    for (int i = 1; i * step < path.length(); ++i) {
      const PathPoint point = path.at(i * step);
      const auto velocity = [&](const PathPoint& p) {
        return Vector2d(p.tangent.normalized() * p.pace * timing.speed);
      };
      const double seconds = step * point.tangent.norm() / (point.pace * timing.speed);
      acceleration = std::max(acceleration, (velocity(point) - velocity(last)).norm() / seconds);
      least_tangent = std::min(least_tangent, point.tangent.norm());
      if (point.gun) length += (point.position - last.position).norm();
      last = point;
    }
    for (const std::size_t i : sprayed)
      length -= (points[i + 1].position - points[i].position).norm();
    CHECK(std::abs(length) < 4 * step);
    CHECK(least_tangent > 0.3);
    CHECK(acceleration < 1.2 * timing.path_acceleration);
  }
}

TEST_CASE("a raster's passes are evenly spaced along a curved surface") {
  const AnySurface surface = support::paper::curved();
  for (const double direction : {0.0, 0.5, pi / 2}) {
    RasterSettings settings;
    settings.direction = direction;
    const Raster raster(surface, Region({0.3, 0}, {0.9, 0.4}), Timing{}, settings);
    check_smooth(raster);
    const auto passes = strokes(surface, raster);
    REQUIRE(int(passes.size()) == raster.passes());
    for (std::size_t i = 1; i < passes.size(); ++i) {
      double nearest = unlimited;
      const Vector3d middle = passes[i][passes[i].size() / 2];
      for (const Vector3d& point : passes[i - 1]) {
        nearest = std::min(nearest, (point - middle).norm());
      }
      CHECK(nearest == Approx(0.05).epsilon(0.02));
    }
  }
}

TEST_CASE("a raster follows an outline: the gun is on just where the fan touches the part") {
  const Mesh ell =
      support::joined(support::plate({0, 0}, {0.8, 0.2}), support::plate({0, 0.2}, {0.2, 0.8}));
  FitSettings fit;
  fit.fan_width = 0.1;
  RasterSettings settings;
  settings.fan_width = 0.1;
  const Raster raster(FittedSurface(ell, fit), Timing{}, settings);
  const MeshIndex part(ell);
  for (int i = 0; i * 1e-3 < raster.length(); ++i) {
    const PathPoint point = raster.at(i * 1e-3);
    const double distance = part.distance({point.position.x(), point.position.y(), 0});
    REQUIRE((point.gun ? distance < 0.052 : distance > 0.044));
  }
}

TEST_CASE("a raster closes round a cylinder without a seam") {
  const Cylinder drum(0.2, 0.3);
  RasterSettings settings;
  for (const auto& ring : strokes(drum, Raster(drum, Timing{}, settings))) {
    CHECK((ring.front() - ring.back()).norm() < 3e-3);
  }
  settings.direction = pi / 2;
  const Raster stripes(drum, Timing{}, settings);
  CHECK(stripes.passes() * stripes.spacing() == Approx(drum.circumference()));
  check_smooth(stripes);
}

TEST_CASE("a raster that would be absurdly long is refused at once") {
  RasterSettings settings;
  settings.spacing = 1e-6;
  CHECK_REJECTS(Raster(Plane(0), Region({0, 0}, {1, 1}), Timing{}, settings), "widen the spacing");
  CHECK_REJECTS(Region({0, 0}, {1, 0}), "max[1]");
}

}  // namespace paths_test
