#pragma once
/// A gun's valve opens and closes some time after its signal.

#include <algorithm>
#include <vector>

#include "spraykin/analysis/gun.hpp"
#include "spraykin/spray/trajectory.hpp"

namespace spraykin {
namespace detail {

/// The times at which a trajectory's gun flag is set, with their starts and their ends moved.
class Bursts {
 public:
  Bursts(const Trajectory& trajectory, double start_by, double end_by) {
    for (std::size_t k = 1; k < trajectory.size(); ++k) {
      if (!trajectory[k].gun) continue;
      const double from = trajectory[k - 1].time + start_by;
      while (k + 1 < trajectory.size() && trajectory[k + 1].gun) ++k;
      const double to = trajectory[k].time + end_by;
      if (to <= from) continue;
      if (spans_.empty() || from > spans_.back().to) spans_.push_back({from, to});
      spans_.back().to = to;
    }
  }

  /// How much of the time between two moments they fill.
  [[nodiscard]] double within(double from, double to) const noexcept {
    auto span = std::partition_point(spans_.begin(), spans_.end(),
                                     [&](const Span& one) { return one.to <= from; });
    double seconds = 0;
    for (; span != spans_.end() && span->from < to; ++span)
      seconds += std::min(span->to, to) - std::max(span->from, from);
    return seconds;
  }

  /// Sets the flag of each period that they fill by more than half.
  void flag(Trajectory& trajectory) const noexcept {
    for (std::size_t k = 1; k < trajectory.size(); ++k) {
      const double from = trajectory[k - 1].time;
      trajectory[k].gun = 2 * within(from, trajectory[k].time) > trajectory[k].time - from;
    }
  }

 private:
  struct Span {
    double from, to;
  };
  std::vector<Span> spans_;
};

}  // namespace detail

/// From flags that say when paint is to flow, to the signal that makes it so, to the nearest
/// period. A trajectory that starts at rest first waits there, if the signal needs the time; the
/// wait, in s, is returned.
inline double move_signal_ahead(Trajectory& trajectory, const Gun& gun) {
  if (trajectory.size() < 2 || (gun.on_delay == 0 && gun.off_delay == 0)) return 0;
  const double period = trajectory[1].time - trajectory[0].time;
  std::size_t first = 1;
  while (first < trajectory.size() && !trajectory[first].gun) ++first;
  // The signal is off in the first period too.
  const double lack = gun.on_delay + period - double(first - 1) * period;
  const bool waits =
      lack > 0 && first < trajectory.size() && detail::largest(trajectory[0].velocity) == 0;
  const auto rows = std::size_t(waits ? std::ceil(lack / period) : 0);
  const Sample start = trajectory.front();
  trajectory.insert(trajectory.begin(), rows, start);
  for (std::size_t k = 0; k < trajectory.size() && waits; ++k)
    trajectory[k].time = start.time + double(k) * period;
  detail::Bursts(trajectory, -gun.on_delay, -gun.off_delay).flag(trajectory);
  return double(rows) * period;
}

/// The other way: from the signal to when paint flows.
inline void delay_signal(Trajectory& trajectory, const Gun& gun) {
  detail::Bursts(trajectory, gun.on_delay, gun.off_delay).flag(trajectory);
}

/// The wet paint that a trajectory's signal lets through, m³.
inline double paint_used(const Trajectory& trajectory, const Gun& gun) {
  return gun.flow *
         detail::Bursts(trajectory, gun.on_delay, gun.off_delay).within(-unlimited, unlimited);
}

}  // namespace spraykin
