// The paper's control structure: a fixed-rate loop feeds a servo that lags behind. The controller
// feeds back its own reference, so the lag never enters its loop; it only watches the servo.

#include <chrono>
#include <cstdio>
#include <spraykin/realtime.hpp>
#include <thread>

namespace {

using Joints = spraykin::Vector<double, 6>;

/// Stands in for the robot: each joint follows its command with a lag of 30 ms.
struct Servo {
  Joints position;
  void send(const Joints& command, double period) {
    position += (command - position) * (1 - std::exp(-period / 0.03));
  }
};

}  // namespace

int main() {
  const auto arm = spraykin::universal_robot("ur5_paper");
  const spraykin::Plane table{-0.45};
  const spraykin::LawnMower pattern{{0.15, 0.50}, 0.3, 0.07, 0.5};
  const spraykin::SpraySettings settings;
  const Joints start =
      spraykin::start_posture(arm, table, pattern, settings, {-2.1, -0.6, 2.0, -3.0, -1.6, 0.0});

  spraykin::SprayController controller{arm, table, pattern, settings, start};
  Servo servo{start};
  double worst_lag = 0;

  const std::chrono::nanoseconds period(std::llround(settings.period * 1e9));
  for (auto tick = std::chrono::steady_clock::now(); !controller.finished(); tick += period) {
    std::this_thread::sleep_until(tick);
    const auto command = controller.step(servo.position);
    servo.send(command.position, settings.period);  // In every status: it may be braking.
    if (!command.ok()) controller.request_stop();

    const auto real_spot = spraykin::aim(table, arm.forward(servo.position)).point.position;
    worst_lag = std::max(worst_lag, (real_spot - controller.hit().point.position).norm());
  }
  std::printf("The real spot lagged its reference by up to %.1f mm.\n", 1e3 * worst_lag);
  return controller.parameter() >= pattern.length() ? 0 : 1;
}
