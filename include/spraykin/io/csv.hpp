#pragma once
/// Waypoints from CSV, and trajectories to it.

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/io/detail/numbers.hpp"
#include "spraykin/io/detail/text_file.hpp"
#include "spraykin/io/detail/waypoint_table.hpp"
#include "spraykin/path/waypoints.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {

/// Reads the columns x, y and optionally gun, in metres unless the header says "x (mm)". Cells may
/// be separated by commas, semicolons, tabs or spaces. Throws std::invalid_argument with the file,
/// the line and the mend for anything broken or ambiguous.
inline std::vector<Waypoint> read_waypoints(const std::filesystem::path& path) {
  return detail::WaypointTable(detail::read_text_file(path), path.string()).read();
}

/// A row for each sample, under the header
/// t,q1..qN,dq1..dqN,gun,mode,tilt_deg,standoff,spot_x,spot_y,spot_z. Numbers read back exactly,
/// whatever the stream's locale and precision.
inline void write_csv(std::ostream& out, const Trajectory& trajectory) {
  const Eigen::Index count = trajectory.empty() ? 0 : trajectory.front().position.size();
  for (const Sample& sample : trajectory) {
    if (sample.position.size() == count && sample.velocity.size() == count) continue;
    detail::reject("the sample at " + detail::to_text(sample.time) + " s must have " +
                   std::to_string(count) + " positions and as many velocities");
  }
  std::string row = "t";
  for (const char* prefix : {",q", ",dq"}) {
    for (Eigen::Index i = 1; i <= count; ++i) row += prefix + std::to_string(i);
  }
  row += ",gun,mode,tilt_deg,standoff,spot_x,spot_y,spot_z\n";
  out.write(row.data(), std::streamsize(row.size()));

  const auto cell = [&](double value) {
    detail::append_exact(row, value);
    row += ',';
  };
  for (const Sample& sample : trajectory) {
    row.clear();
    cell(sample.time);
    for (const double q : sample.position) cell(q);
    for (const double dq : sample.velocity) cell(dq);
    cell(sample.gun ? 1 : 0);
    cell(int(sample.mode));
    cell(degrees(sample.tilt));
    cell(sample.standoff);
    for (const double x : sample.spot) cell(x);
    row.back() = '\n';
    out.write(row.data(), std::streamsize(row.size()));
  }
}

}  // namespace spraykin
