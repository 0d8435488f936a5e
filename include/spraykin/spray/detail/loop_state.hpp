#pragma once
/// The state machine of the control loop. docs/embedding.md draws it.

namespace spraykin::detail {

enum class LoopState {
  approaching,  ///< The target stands still, with the gun off, until the arm is on it.
  rewinding,    ///< It goes back along its path, for a run-up to where the coat ends.
  following,    ///< The only state in which the gun may be on.
  pausing,      ///< The target slows to rest along its path.
  stopping,     ///< Likewise, for good.
  // In the rest, the joints slow in proportion, heedless of the path, and then stay at rest.
  paused,
  settling,  ///< The path is done.
  braking,
  finished,
  stopped,
};

enum class LoopEvent {
  arrived,
  rewound,
  strayed,  ///< From the target; or a pause or a stop can no longer keep to it.
  pause_request,
  resume,
  stop_request,
  fault,
  restart,
  target_rests,
  at_rest,
};

constexpr LoopState transition(LoopState state, LoopEvent event) noexcept {
  using State = LoopState;
  const auto from = [&](State source, State target) { return state == source ? target : state; };
  const bool under_way =
      state == State::rewinding || state == State::following || state == State::pausing;
  if (event == LoopEvent::restart) {
    return state == State::finished || state == State::settling ? State::settling
                                                                : State::approaching;
  }
  if (state >= State::finished) return state;
  switch (event) {
    case LoopEvent::arrived:
      return from(State::approaching, State::rewinding);
    case LoopEvent::rewound:
      return from(State::rewinding, State::following);
    case LoopEvent::strayed:
      if (state == State::pausing) return State::paused;
      return under_way ? State::approaching : from(State::stopping, State::braking);
    case LoopEvent::pause_request:
      return under_way ? State::pausing : from(State::approaching, State::paused);
    case LoopEvent::resume:
      return from(State::paused, State::approaching);
    case LoopEvent::stop_request:
      return under_way || state == State::stopping ? State::stopping : State::braking;
    case LoopEvent::target_rests:
      if (state == State::pausing) return State::paused;
      return state == State::following || state == State::paused
                 ? State::settling
                 : from(State::stopping, State::braking);
    case LoopEvent::at_rest:
      return state == State::settling ? State::finished : from(State::braking, State::stopped);
    default:
      return State::braking;
  }
}

/// What the loop asks of its target in one step.
struct Order {
  LoopState state;
  double speed;      ///< The override.
  double time_left;  ///< For a pause or a stop.

  [[nodiscard]] bool waits() const noexcept { return state == LoopState::approaching; }
  [[nodiscard]] bool runs() const noexcept { return state == LoopState::following; }
  [[nodiscard]] bool halts() const noexcept { return state > LoopState::following; }
};

}  // namespace spraykin::detail
