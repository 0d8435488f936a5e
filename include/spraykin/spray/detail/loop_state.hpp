#pragma once
/// The state machine of the control loop. docs/embedding.md draws it.

namespace spraykin::detail {

enum class LoopState {
  approaching,  ///< The target stands still, with the gun off, until the arm is on it.
  following,    ///< The only state in which the gun may be on.
  stopping,     ///< The target slows to rest along its path.
  settling,     ///< The path is done, and the joints lose what speed they have left.
  braking,      ///< The joints slow in proportion, heedless of the path.
  finished,
  stopped,
};

enum class LoopEvent { arrived, strayed, stop_request, fault, target_ended, at_rest };

constexpr LoopState transition(LoopState state, LoopEvent event) noexcept {
  using State = LoopState;
  if (state >= State::finished) return state;
  switch (event) {
    case LoopEvent::arrived:
      return state == State::approaching ? State::following : state;
    case LoopEvent::strayed:
      if (state == State::stopping) return State::braking;
      return state == State::following ? State::approaching : state;
    case LoopEvent::stop_request:
      if (state == State::following || state == State::stopping) return State::stopping;
      return State::braking;
    case LoopEvent::fault:
      return State::braking;
    case LoopEvent::target_ended:
      if (state == State::stopping) return State::braking;
      return state < State::stopping ? State::settling : state;
    case LoopEvent::at_rest:
      if (state == State::settling) return State::finished;
      return state == State::braking ? State::stopped : state;
  }
  return state;
}

}  // namespace spraykin::detail
