// The general controller, with no paint: reach for a point that lies behind a ball, and keep the
// tool within reach of a cable, which is a task of our own.

#include <cstdio>
#include <spraykin/realtime.hpp>

namespace {

/// A task is a value and its Jacobian: here, the distance from the tool to an anchor.
spraykin::TaskValue<double, 1, 6> cable_task(const spraykin::ToolState<double, 6>& tool) {
  const Eigen::Vector3d cable = tool.position - Eigen::Vector3d(0.3, 0, 1.0);
  return {spraykin::Vector<double, 1>(cable.norm()), cable.normalized().transpose() * tool.linear};
}

}  // namespace

int main() {
  using namespace spraykin;
  const auto arm = universal_robot("ur5e").with_acceleration_limit(5);

  const Vector<double, 6> home(2.2, -1.4, 1.5, -1.6, -1.6, 0.0);
  const Eigen::Vector3d goal(0.45, 0.35, 0.4);
  const Sphere ball{{0.45, 0, 0.42}, 0.12};

  ControlSettings settings;
  settings.slide = true;  // Go round what is in the way, instead of waiting.
  TaskController controller(arm.limits(), home, settings);

  std::puts("t,distance,clearance,cable,status");
  double distance = 0;
  for (int step = 0; step <= 1000; ++step) {
    const auto tool = arm.forward(controller.position());
    const auto clearance = clearance_task(position_task(tool), ball);

    TaskStack<6> tasks;
    tasks.keep(clearance, 0.03, unlimited);
    tasks.keep(cable_task(tool), 0, 0.8);
    tasks.track(position_task(tool), goal, 3);
    tasks.track(posture_task(controller.position()), home, 1);
    const auto command = controller.step(tasks);

    distance = (goal - tool.position).norm();
    if (step % 50 != 0) continue;
    std::printf("%.1f,%.4f,%.4f,%.4f,%s\n", step * settings.period, distance, clearance.value[0],
                cable_task(tool).value[0], to_string(command.status));
  }
  return distance < 1e-3 ? 0 : 1;
}
