// No paint: a planar arm draws a line, while a set keeps its elbow from bending past a bound.
// It uses only CLIK, the tangent cone and the mode switcher.

#include <cstdio>
#include <spraykin/control/clik.hpp>
#include <spraykin/control/mode_switcher.hpp>
#include <spraykin/control/tangent_cone.hpp>
#include <spraykin/robot/dh.hpp>

int main() {
  using namespace spraykin;
  const auto arm = dh_chain<double, 3>({{0.4, 0, 0}, {0.3, 0, 0}, {0.2, 0, 0}});
  constexpr double period = 0.008;
  constexpr double gain = 5;
  constexpr double most_bend = 1.0;
  const Eigen::Vector2d velocity(-0.05, 0);

  Eigen::Vector3d q(-0.5, 0.7, 0.6);
  Eigen::Vector2d target = arm.forward(q).position.head<2>();
  ModeSwitcher<2> switcher(ArctanBlend{});

  std::puts("t,elbow,error_mm,mode");
  for (int step = 0; step <= 500; ++step) {
    const auto tool = arm.forward(q);

    // Mode 1 follows the line. Mode 2 also holds the elbow at its bound.
    const TaskValue<double, 2, 3> line{tool.position.head<2>(), tool.linear.topRows<2>()};
    TaskValue<double, 3, 3> both;
    both.value << line.value, q[1];
    both.jacobian << line.jacobian, 0, 1, 0;
    const Eigen::Vector3d f1 = clik(line, target, velocity, gain);
    const Eigen::Vector3d f2 =
        clik(both, {target.x(), target.y(), most_bend}, {velocity.x(), velocity.y(), 0}, gain);

    // The blend takes time, so the switch comes a little before the bound.
    const std::size_t mode = in_T_C(f1[1], q[1], -unlimited, most_bend - 0.05) ? 0 : 1;
    const auto [free, held] = switcher.select(mode, period);

    if (step % 25 == 0) {
      std::printf("%.1f,%.4f,%.3f,%zu\n", step * period, q[1], 1e3 * (target - line.value).norm(),
                  mode + 1);
    }
    q += period * (free * f1 + held * f2);
    target += period * velocity;
  }
  return q[1] <= most_bend + 0.01 ? 0 : 1;
}
