// Repeats the paper's 90 experiments, and prints each result beside the measured one.

#include <cstdio>
#include <spraykin/spraykin.hpp>

#include "paper_results.hpp"

namespace {

spraykin::Simulation spray(const paper::Run& run, double speed) {
  spraykin::SpraySettings settings;
  settings.method = run.method;
  settings.speed = speed;
  settings.ramp = false;
  const spraykin::LawnMower pattern{{0.15, 0.50}, run.length, run.radius, 2};
  return spraykin::simulate(
      spraykin::SprayController{spraykin::universal_robot("ur5_paper"),
                                spraykin::Plane{-0.45},
                                pattern,
                                settings,
                                {-2.072607, -0.573538, 1.994503, -2.991761, -1.570796, 0.0}});
}

void print(const std::array<paper::Run, 45>& runs, bool same_nozzle_speed) {
  std::printf("\nAt the same %s speed: ours (the paper's)\n",
              same_nozzle_speed ? "nozzle" : "spray");
  std::printf("   r    L  speed method      time, s  nozzle path, m %6s, m/s  energy, %% of ST\n",
              same_nozzle_speed ? "spot" : "nozzle");
  double standard = 0;
  for (const paper::Run& run : runs) {
    double speed = run.speed;
    spraykin::Simulation result = spray(run, speed);
    for (int round = 0; same_nozzle_speed && round < 2; ++round) {
      speed *= run.speed * result.metrics.seconds / result.metrics.nozzle_path;
      result = spray(run, speed);
    }
    const spraykin::Metrics& ours = result.metrics;
    const double energy =
        spraykin::estimate_energy(spraykin::universal_robot("ur5_paper"), result.trajectory)
            ->energy;
    if (run.method == spraykin::Method::ST) standard = energy;
    std::printf(
        "%4.2f %4.1f  %5.2f %-4s  %5.2f (%5.2f)     %4.2f (%4.2f)  %4.2f (%4.2f)    %5.1f "
        "(%5.1f)\n",
        run.radius, run.length, run.speed, to_string(run.method), ours.seconds, run.seconds,
        ours.nozzle_path, run.nozzle_path,
        same_nozzle_speed ? speed : ours.nozzle_path / ours.seconds, run.other_speed,
        100 * energy / standard, run.energy_percent);
  }
}

}  // namespace

int main() {
  std::puts(
      "The paper gives neither the pattern's origin nor the start posture. Ours were chosen from "
      "a\n"
      "scan, as the elbow-up start, clear of singularities, that comes closest to the paper.\n"
      "Our energy is an estimate from rigid-body torques and the default friction, and fitted to "
      "nothing.");
  print(paper::same_spray_speed, false);
  print(paper::same_nozzle_speed, true);
  return 0;
}
