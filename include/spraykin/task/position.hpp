#pragma once

#include "spraykin/types.hpp"

namespace spraykin {

/// σ_pos: the nozzle's position, m.
template <class Scalar, int N>
TaskValue<Scalar, 3, N> position_task(const ToolState<Scalar, N>& tool) noexcept {
  return {tool.position, tool.linear};
}

}  // namespace spraykin
