#pragma once

#include <cstddef>
#include <string>
#include <utility>

#include "spraykin/detail/require.hpp"
#include "spraykin/spray/metrics.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

/// The most samples in a simulated trajectory: over an hour at 500 Hz, and about 1 GB.
inline constexpr std::size_t max_samples = 2'000'000;

struct Simulation {
  Trajectory trajectory;
  Metrics metrics;
};

namespace detail {

template <class Controller>
Sample sample_of(const Controller& controller, double time) {
  Sample sample;
  sample.time = time;
  sample.position = controller.position().template cast<double>();
  sample.tilt = controller.tilt();
  sample.standoff = controller.hit().distance;
  sample.spot = controller.hit().point.position;
  sample.nozzle = controller.tool().position.template cast<double>();
  sample.error = controller.error();
  return sample;
}

/// Central differences, and at the ends either rest or the one step that there is.
inline void fill_velocities(Trajectory& trajectory, bool ends_at_rest) {
  const std::size_t last = trajectory.size() - 1;
  for (std::size_t k = 0; k <= last; ++k) {
    const Sample& before = trajectory[k == 0 ? k : k - 1];
    const Sample& after = trajectory[k == last ? k : k + 1];
    const bool rest = last == 0 || (ends_at_rest && (k == 0 || k == last));
    trajectory[k].velocity = (after.position - before.position) / (after.time - before.time);
    if (rest) trajectory[k].velocity.setZero();
  }
}

}  // namespace detail

/// Steps a copy of `controller` until it has finished, with an arm that follows it exactly.
template <class Controller>
Simulation simulate(Controller controller) {
  const double period = controller.settings().period;
  Trajectory trajectory{detail::sample_of(controller, 0)};
  while (!controller.finished()) {
    if (trajectory.size() == max_samples) {
      detail::reject("the trajectory needs more than " + std::to_string(max_samples) +
                     " samples; raise the speed or the period, or split the path");
    }
    const auto command = controller.step();
    Sample sample = detail::sample_of(controller, double(trajectory.size()) * period);
    sample.gun = command.gun;
    sample.mode = command.mode;
    sample.report = command;
    trajectory.push_back(sample);
  }
  if (trajectory.size() > 1) {
    trajectory[0].gun = trajectory[1].gun;
    trajectory[0].mode = trajectory[1].mode;
  }
  detail::fill_velocities(trajectory, controller.settings().ramp);
  const Metrics metrics = measure(trajectory);
  return {std::move(trajectory), metrics};
}

}  // namespace spraykin
