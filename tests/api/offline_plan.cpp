// A user's program, which must keep working as it is: from a mesh to a planned trajectory in a
// file.

#include <cstdio>
#include <spraykin/io/mesh_file.hpp>
#include <spraykin/io/ros_trajectory.hpp>
#include <spraykin/io/whole_file.hpp>
#include <spraykin/spraykin.hpp>

int main() {
  const auto arm = spraykin::universal_robot("ur10e").with_acceleration_limit(10);

  const spraykin::Mesh mesh = spraykin::read_mesh("panel.obj");
  const spraykin::Pose place = spraykin::make_pose({0.75, 0, 0});
  const spraykin::FittedSurface panel(mesh, {}, place);

  spraykin::SpraySettings settings;
  settings.speed = 0.4;
  const spraykin::Plan plan = spraykin::plan(arm, panel, spraykin::Raster(panel, settings),
                                             settings, {2.6, -1.4, 2.0, -2.2, -1.6, 0.0});
  if (!plan.verdict.ok()) return 1;

  spraykin::write_whole_file("plan.yaml", [&](std::ostream& out) {
    spraykin::write_ros_trajectory(out, plan.trajectory, arm.names());
  });
  const spraykin::Film film =
      spraykin::estimate_film(arm, plan.trajectory, spraykin::placed(mesh, place));
  std::printf("%.1f s, film %.1f µm ± %.1f%%\n", plan.metrics.seconds, 1e6 * film.mean,
              100 * film.cv);
  return film.cv < 0.1 && film.mean > 3.5e-5 ? 0 : 1;
}
