#pragma once
/// Closed-loop inverse kinematics.

#include <limits>
#include <type_traits>

#include "spraykin/control/pseudo_inverse.hpp"
#include "spraykin/detail/members.hpp"
#include "spraykin/types.hpp"

namespace spraykin {

/// q̇ = J† (σ̇_des + Λ (σ_des − σ)), so that the error decays as e^(−Λt).
///
/// `gain` is Λ in 1/s: a number, or a positive-definite matrix. This is the bare formula: it knows
/// no limits, and passes NaN on. `TaskController` is the guarded form.
template <class Scalar, int Rows, int N, class Gain>
Vector<Scalar, N> clik(const TaskValue<Scalar, Rows, N>& task,
                       const detail::Exactly<Vector<Scalar, Rows>>& target,
                       const detail::Exactly<Vector<Scalar, Rows>>& target_rate, const Gain& gain,
                       double damping = default_damping) noexcept {
  const Vector<Scalar, Rows> error = target - task.value;
  Vector<Scalar, Rows> rate = target_rate - task.drift;
  if constexpr (std::is_arithmetic_v<Gain>) {
    rate += Scalar(gain) * error;
  } else {
    rate += gain * error;
  }

  const int rows = int(task.jacobian.rows());
  const int joints = int(task.jacobian.cols());
  detail::GramSchmidt<N, detail::capacity(Rows)> basis;
  detail::Row<N> velocity(joints);
  for (int i = 0; i < rows; ++i) {
    basis.set(i, detail::Row<N>(task.jacobian, i, joints), double(rate[i]));
    basis.add_to(velocity, i);
  }
  if (rows == 0 || basis.regular(rows, std::max(damping, 1e-4))) {
    return velocity.template vector<Scalar>();
  }
  return pseudo_inverse(task.jacobian, damping).lazyProduct(rate);
}

}  // namespace spraykin
