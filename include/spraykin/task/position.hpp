#pragma once

#include "spraykin/types.hpp"

namespace spraykin {

/// σ_pos and J_pos, (13) and (14): the nozzle's position, m.
template <class Scalar, int N>
TaskValue<Scalar, 3, N> position_task(const ToolState<Scalar, N>& tool) noexcept {
  return {tool.position, tool.linear};
}

}  // namespace spraykin
