#pragma once

#include <vector>

#include "spraykin/robot/chain.hpp"

namespace spraykin {

/// The arm as a line with no thickness: the origin of each link, and then the nozzle.
template <int N>
std::vector<Eigen::Vector3d> skeleton(const Chain<double, N>& chain,
                                      const ChainState<double, N>& state) {
  std::vector<Eigen::Vector3d> points(chain.joints().size() + 1, state.position);
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    points[i] = chain.link_pose(state, int(i)).translation();
  }
  return points;
}

}  // namespace spraykin
