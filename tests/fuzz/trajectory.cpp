// The trajectory table.

#include "fuzz.hpp"
#include "spraykin/io/detail/trajectory_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz::run(data, size, "trajectory.csv", [](auto& bytes) {
    const auto trajectory = spraykin::detail::TrajectoryTable(bytes, 2).read([](auto&) {});
    fuzz::insist(!trajectory.empty());
    for (const auto& sample : trajectory) {
      fuzz::insist(sample.position.allFinite() && sample.time <= trajectory.back().time);
    }
  });
}
