#include "spraykin/cell/watch.hpp"

#include "scenes.hpp"
#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/meshes.hpp"

namespace cell_watch_test {
using namespace scenes;

TEST_CASE("watch: a thin sheet does not slip between two rows") {
  CellLayout layout;
  layout.clearance = 0;
  layout.gun = GunBody{0.001, 0.001};
  layout.obstacles.push_back({"sheet",
                              {mesh_shape(support::plate({-0.1, -0.1}, {0.1, 0.1}),
                                          make_pose({1, 0, 0}, {pi / 2, 0, 0}))}});
  const Cell cell(planar_arm(1), layout);
  REQUIRE((cell.is_free(posture({-1})) && cell.is_free(posture({3}))));
  const auto met = check_move(cell, posture({-1}), posture({3}));
  REQUIRE(met);
  CHECK((met->first == "gun" && met->second == "sheet" && met->row == 1));
  CHECK(met->share == Approx(0.999 / 4).margin(CollisionWatch::margin));
  CHECK_FALSE(check_move(cell, posture({0.01}), posture({6})));
  // The ends are the very same place.
  CHECK(check_move(cell, posture({1}), posture({1 + 2 * pi})));
}

TEST_CASE("watch: the least clearance lies between the rows") {
  CellLayout layout = planar_layout(1);
  layout.arm.bodies[1].shapes = {sphere_shape(0.1, at(1, 0, 0))};
  layout.obstacles.push_back({"ball", {sphere_shape(0.1, at(0, 1.25, 0))}});
  const Cell cell(planar_arm(1), layout);
  ClearanceWatch watch(cell, Among::cell, 1e-5, 0);
  for (const double angle : {0.0, 1.0, 2.0, 3.0}) watch.add(posture({angle}));
  CHECK(watch.least().distance == Approx(0.05).margin(1e-5));
  CHECK(watch.least().row == 2);
  CHECK(watch.least().share == Approx(pi / 2 - 1).margin(0.002));
}

TEST_CASE("watch: it agrees with dense samples of random motions, and allocates nothing") {
  support::Random random(131);
  int free_moves = 0;
  int blocked_moves = 0;
  for (int trial = 0; trial < 60; ++trial) {
    INFO("trial " << trial);
    Scene scene = any_scene(random);
    scene.layout.self_clearance = scene.layout.clearance;
    const Cell cell(scene.arm, scene.layout);
    CollisionWatch watch(cell);
    for (int motion = 0; motion < 4; ++motion) {
      Cell::Joints from = any_posture(random, cell.size());
      for (int i = 0; i < 20 && !cell.is_free(from); ++i) from = any_posture(random, cell.size());
      ClearanceWatch clearance(cell, Among::all);
      watch.restart();
      clearance.add(from);
      if (watch.add(from)) continue;
      for (int row = 1; row < 6; ++row) {
        const Cell::Joints step = any_posture(random, cell.size(), row % 2 == 0 ? 0.6 : 0.05);
        const auto along = [&](double share) { return Cell::Joints(from + share * step); };
        std::optional<Encounter> met;
        CHECK(support::allocations_in([&] {
                met = watch.add(along(1));
                clearance.add(along(1));
              }) == 0);
        const double least = clearance.least().distance;
        const double proven =
            std::max(cell.model()->clearance, std::min(least - 5e-4, 0.98 * least));
        bool free = true;
        for (int i = 0; i <= 40; ++i) {
          free = free && cell.is_free(along((met ? met->share : 1) * i / 40), proven - 1e-6);
        }
        CHECK(free);
        ++(met ? blocked_moves : free_moves);
        if (met) {
          CHECK(cell.nearest(along(met->share), Among::all, 1e-6).distance <
                0.01 + CollisionWatch::margin);
          CHECK(least < 0.011);
          break;
        }
        from = along(1);
      }
    }
  }
  CHECK((free_moves > 200 && blocked_moves > 40));
}

}  // namespace cell_watch_test
