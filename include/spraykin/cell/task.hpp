#pragma once
/// For the loop: the distance within a pair of a cell's bodies, as a task. Nothing here allocates.

#include <algorithm>
#include <cstddef>

#include "spraykin/cell/cell.hpp"

namespace spraykin {

/// m. Further apart than this, a pair is left alone unless the caller says otherwise.
inline constexpr double default_cell_range = 0.3;

/// The distance, in m, within entry `pair` of `cell.pairs()`. Beyond `range`, which must be more
/// than the arm needs to brake, it is `range` and has no slope.
///
/// Bodies that overlap show no way out. For them, as for a posture or a pair that the cell does not
/// have, the task holds NaN, at which a controller brakes.
template <class Joints, class Scalar = typename Joints::Scalar, int N = Joints::RowsAtCompileTime>
TaskValue<Scalar, 1, N> cell_task(const Cell& cell, const Joints& q, std::size_t pair,
                                  double range = default_cell_range) noexcept {
  const detail::CellModel& model = *cell.model();
  detail::Values values{};
  detail::Slope slope = detail::Slope::unknown();
  if (model.read(q, values) && pair < model.pairs.size() && range > 0) {
    slope = model.slope(model.pairs[pair], values, range);
  }
  TaskValue<Scalar, 1, N> task;
  task.value[0] = Scalar(slope.distance);
  const int count = std::min(int(q.size()), max_joints);
  task.jacobian.resize(1, count);
  for (int j = 0; j < count; ++j) task.jacobian(0, j) = Scalar(slope.by_entry[j]);
  return task;
}

/// Adds a set to a `TaskStack` for each of `cell.pairs(among)`, so its capacity must hold that
/// many. Each keeps its pair the cell's clearance apart. Give the `Activation` a margin of a few
/// millimetres: the nearest points jump from corner to corner, and a set sees only the present two.
template <class Stack, class Joints, class Activation>
void keep_clear(Stack& stack, const Cell& cell, const Joints& q, const Activation& activation,
                Among among = Among::cell, double range = default_cell_range) noexcept {
  const detail::CellModel& model = *cell.model();
  for (std::size_t i = 0; i < model.pairs.size(); ++i) {
    if (!model.pairs[i].is(among)) continue;
    const double least = model.required(model.pairs[i]);
    stack.keep(cell_task(cell, q, i, least + range), least, unlimited, activation);
  }
}

}  // namespace spraykin
