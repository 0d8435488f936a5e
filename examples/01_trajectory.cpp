// Sprays the paper's first pattern with a UR5, and prints the joint trajectory as CSV.

#include <iostream>
#include <spraykin/io/csv.hpp>
#include <spraykin/spraykin.hpp>

int main() {
  const auto arm = spraykin::universal_robot("ur5_paper");
  const spraykin::Plane table{-0.45};
  const spraykin::LawnMower pattern{{0.15, 0.50}, 0.3, 0.07};
  const spraykin::SpraySettings settings;

  const auto start =
      spraykin::start_posture(arm, table, pattern, settings, {-2.1, -0.6, 2.0, -3.0, -1.6, 0.0});
  const auto [trajectory, metrics] =
      spraykin::simulate(spraykin::SprayController{arm, table, pattern, settings, start});

  spraykin::write_trajectory(std::cout, trajectory);
  std::cerr << metrics.seconds << " s, nozzle path " << metrics.nozzle_path << " m, tilt up to "
            << spraykin::degrees(metrics.max_tilt) << "°\n";
  return metrics.first_not_ok.ok() ? 0 : 1;
}
