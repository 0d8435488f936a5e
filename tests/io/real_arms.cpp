// The public arms' own collision meshes, with FCL as the judge.

#include <cstdio>
#include <cstdlib>

#include "spraykin/cell/cell.hpp"
#include "spraykin/cell/triangles.hpp"
#include "spraykin/cell/ur_bodies.hpp"
#include "spraykin/cell/watch.hpp"
#include "spraykin/io/ur_calibration.hpp"
#include "spraykin/io/urdf_bodies.hpp"
#include "spraykin/surface/mesh_index.hpp"
#include "support/catch.hpp"
#include "support/fcl.hpp"
#include "support/meshes.hpp"
#include "support/random.hpp"
#include "support/shared.hpp"

namespace real_arms_test {
using namespace spraykin;
using detail::Frame;
using detail::Triple3d;

std::string arm_file(const std::string& name) {
  return support::shared("robots/with_meshes/" + name);
}

Cell::Joints any_posture(support::Random& random, const Chain<>& chain) {
  Cell::Joints q = chain.limits().lower;
  for (int j = 0; j < q.size(); ++j) q[j] = random(q[j], chain.limits().upper[j]);
  return q;
}

/// A wavy sheet and one obstacle of each kind, all in reach of an arm of about that `size`.
CellLayout furnished(const ArmBodies& arm, double size) {
  const auto at = [&](double x, double y, double z) {
    return make_pose({size * x, size * y, size * z}, {0.3, 0.2, 0.1});
  };
  const auto wave = [](double x, double y) { return 0.05 * std::sin(9 * x) * std::cos(7 * y); };
  CellLayout layout{arm};
  layout.part = {
      mesh_shape(support::grid_mesh({-0.3, -0.3}, {0.3, 0.3}, 20, wave), at(0.6, 0, 0.3))};
  layout.obstacles = {{"wall", {box_shape({0.01, size, size}, at(-0.7, 0, 0.4))}},
                      {"post", {cylinder_shape(0.05, size, at(0, 0.6, 0.4))}},
                      {"lamp", {sphere_shape(0.1, at(0, -0.4, 0.7))}}};
  return layout;
}

TEST_CASE("real arms: no contact is missed and none made up, by FCL") {
  if (!support::have_shared()) return;
  const char* const wanted = std::getenv("SPRAYKIN_POSTURES");
  const int postures = wanted != nullptr ? std::stoi(wanted) : 100;
  for (const auto& [name, size] : {std::pair{"ur_description/urdf/ur5e.urdf", 0.9},
                                   {"ur_description/urdf/ur10e.urdf", 1.3},
                                   {"abb_irb52_support/urdf/irb52_7_145.urdf", 1.5},
                                   {"abb_irb4600_support/urdf/irb4600_20_250.urdf", 2.5}}) {
    INFO(name);
    const UrdfEnds ends{"base_link", "tool0"};
    const Chain<> chain = read_urdf(arm_file(name), ends).chain.with_tool(make_pose({0, 0, 0.1}));
    const Cell cell(chain, furnished(read_urdf_bodies(arm_file(name), ends), size));
    REQUIRE(cell.missing().empty());
    support::FclBodies judge(cell.bodies());
    support::Random random(134);
    int contacts = 0;
    int missed = 0;
    int made_up = 0;
    double worst = 0;
    for (int trial = 0; trial < postures; ++trial) {
      const Cell::Joints q = any_posture(random, chain);
      judge.place(support::body_poses(chain, q, cell.bodies()));
      detail::LinkFrames frames;
      const detail::CellModel& model = *cell.model();
      model.linkage.place(model.checked(q), frames);
      bool any = false;
      for (const detail::BodyPair& pair : model.pairs) {
        const std::string one(model.name(pair.a));
        const std::string other(model.name(pair.b));
        const bool touch = judge.touch(one, other);
        const bool apart = model.apart(pair, frames, 0);
        any = any || touch;
        missed += touch && apart ? 1 : 0;
        made_up += !touch && !apart && judge.distance(one, other) > 1e-6 ? 1 : 0;
      }
      contacts += any ? 1 : 0;
      missed += any && (cell.is_free(q, 0) || !CollisionWatch(cell).add(q)) ? 1 : 0;
      if (any || trial % 10 != 0) continue;
      for (const Among among : {Among::cell, Among::self}) {
        double least = unlimited;
        for (const auto& [one, other] : cell.pairs(among)) {
          least = std::min(least, judge.distance(one, other));
        }
        worst = std::max(worst, std::abs(cell.nearest(q, among, 1e-6).distance - least));
      }
    }
    if (wanted != nullptr) {
      std::printf("%s: %d of %d postures touch; %d missed, %d made up; distances within %.2g m\n",
                  name, contacts, postures, missed, made_up, worst);
    }
    CHECK((contacts > postures / 10 && contacts < postures * 9 / 10));
    CHECK(missed == 0);
    CHECK(made_up == 0);
    CHECK(worst < 1e-5);
  }
}

/// How far a point is inside a box or a cylinder.
double depth(const Shape& shape, const Triple3d& point) {
  const Triple3d p = Frame::of(shape.pose).local(point);
  const Triple3d half = Triple3d(shape.size) / 2;
  const double across = shape.kind == ShapeKind::box
                            ? std::min(half.x - std::abs(p.x), half.y - std::abs(p.y))
                            : half.x - std::sqrt(p.x * p.x + p.y * p.y);
  return std::min(across, half.z - std::abs(p.z));
}

/// Whether one of a body's convex pieces has all three points inside.
bool one_holds(const Body& body, const Triple3d& a, const Triple3d& b, const Triple3d& c) {
  return std::any_of(body.shapes.begin(), body.shapes.end(), [&](const Shape& shape) {
    return depth(shape, a) > 1e-9 && depth(shape, b) > 1e-9 && depth(shape, c) > 1e-9;
  });
}

/// A triangle is inside if one piece holds it, or if both its halves are.
bool contains(const Body& body, const Triple3d& a, const Triple3d& b, const Triple3d& c) {
  if (one_holds(body, a, b, c)) return true;
  const double side = norm(a - b);
  if (norm(b - c) > side || norm(c - a) > side) return contains(body, b, c, a);
  return side > 1e-5 && contains(body, a, (a + b) / 2, c) && contains(body, (a + b) / 2, b, c);
}

TEST_CASE("real arms: the UR presets' bodies hold the links, and are at most 25 mm larger") {
  if (!support::have_shared()) return;
  for (const std::string model : {"ur5e", "ur10e"}) {
    const std::string file = arm_file("ur_description/urdf/" + model + ".urdf");
    const Cell real(read_urdf(file, {"base", "tool0"}).chain,
                    {read_urdf_bodies(file, {"base", "tool0"})});
    const Chain<> chain = universal_robot<double, dynamic>(model);
    const Cell preset(chain, {universal_robot_bodies(model, chain)});
    support::Random random(135);
    const Cell::Joints q = any_posture(random, chain);
    for (std::size_t i = 0; i < 7; ++i) {
      const Body& body = preset.bodies()[i];
      INFO(model << ' ' << body.name);
      const Frame frame = Frame::of(preset.poses(q)[i]).inverse() * Frame::of(real.poses(q)[i]);
      const Mesh link = placed(triangles(real.bodies()[i]), frame.pose());
      CHECK(std::all_of(link.faces.begin(), link.faces.end(), [&](const auto& face) {
        return contains(body, link.vertices[face[0]], link.vertices[face[1]],
                        link.vertices[face[2]]);
      }));

      const MeshIndex index(link);
      double excess = 0;
      for (int trial = 0; trial < 5000; ++trial) {
        const Shape& shape = body.shapes[trial % body.shapes.size()];
        // Clamping puts many points on the sides, the edges and the corners.
        const auto across = [&](int axis) {
          return std::clamp(random(-1, 1), -0.5, 0.5) * shape.size[axis];
        };
        Triple3d own{across(0), across(1), across(2)};
        const double beyond = 2 * std::hypot(own.x, own.y) / shape.size.x();
        if (shape.kind == ShapeKind::cylinder && beyond > 1)
          own = {own.x / beyond, own.y / beyond, own.z};
        const Triple3d point = Frame::of(shape.pose).global(own);
        if (!one_holds(body, point, point, point))
          excess = std::max(excess, index.distance(point.vector()));
      }
      CHECK(excess <= 0.025);
    }
  }
}

TEST_CASE("real arms: the UR bodies follow a calibrated arm") {
  if (!support::have_shared()) return;
  const auto nominal = universal_robot("ur10e");
  const auto own =
      read_ur_calibration(support::shared("robots/ur10e_user_calibration.yaml"), "ur10e");
  const Cell one(nominal, {universal_robot_bodies("ur10e", nominal)});
  const Cell other(own, {universal_robot_bodies("ur10e", own)});
  support::Random random(136);
  const Cell::Joints q = any_posture(random, Chain<>(own));
  for (std::size_t i = 0; i < 7; ++i) {
    const auto centre = [&](const Cell& cell) {
      return (Frame::of(cell.poses(q)[i]) * Frame::of(cell.bodies()[i].shapes.back().pose)).origin;
    };
    CHECK(norm(centre(one) - centre(other)) < 0.01);
  }
}

}  // namespace real_arms_test
