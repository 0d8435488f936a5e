#pragma once
/// Closed-loop inverse kinematics.

#include "spraykin/control/pseudo_inverse.hpp"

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
  const Vector<Scalar, Rows> error = target - task.value;  // (9)
  Vector<Scalar, Rows> reference = target_rate - task.drift;
  if constexpr (std::is_arithmetic_v<Gain>) {
    reference += Scalar(gain) * error;
  } else {
    reference += gain * error;
  }
  return detail::inverse_times<Scalar, Rows, N>(task.jacobian, reference, damping);  // (8)
}

}  // namespace spraykin
