#pragma once

#include "spraykin/types.hpp"

namespace spraykin {

/// The joint values themselves. Track it last, to draw a redundant arm towards a posture; or keep
/// it in a set, for joint limits of your own inside the hard ones.
template <class Derived>
auto posture_task(const Eigen::MatrixBase<Derived>& q) noexcept {
  using Scalar = typename Derived::Scalar;
  constexpr int n = Derived::RowsAtCompileTime;
  return TaskValue<Scalar, n, n>{q, Jacobian<Scalar, n, n>::Identity(q.size(), q.size())};
}

}  // namespace spraykin
