// A user's program, which must keep working as it is: position control of a 7-joint URDF.

#include <cstdio>
#include <spraykin/io/urdf.hpp>
#include <spraykin/spraykin.hpp>

int main() {
  const spraykin::Chain<> arm = spraykin::read_urdf("seven.urdf").chain;
  auto limits = arm.limits();
  limits.acceleration.setConstant(5);
  limits.upper[0] = 0.2;  // The other joints must make up for this one.

  spraykin::Posture<spraykin::Chain<>> home(7);
  home << 0, 0.5, 0, 1.2, 0, 0.8, 0;
  const Eigen::Vector3d goal(0.3, 0.45, 0.5);
  spraykin::TaskController controller(limits, home);

  bool within_limits = true;
  for (int step = 0; step < 1500; ++step) {
    spraykin::TaskStack<spraykin::dynamic> tasks;
    tasks.track(spraykin::position_task(arm.forward(controller.position())), goal, 2.0);
    tasks.track(spraykin::posture_task(controller.position()), home, 0.5);
    const auto command = controller.step(tasks);
    within_limits = within_limits && command.position[0] <= 0.2 &&
                    command.velocity.cwiseAbs().maxCoeff() <= 1.5;
  }
  const double distance = (arm.forward(controller.position()).position - goal).norm();
  std::printf("%.4f mm from the goal\n", 1e3 * distance);
  return within_limits && distance < 1e-5 ? 0 : 1;
}
