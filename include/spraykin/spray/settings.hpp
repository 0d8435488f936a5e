#pragma once

#include <algorithm>
#include <array>

#include "spraykin/control/settings.hpp"
#include "spraykin/control/smoothing.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/path/timing.hpp"

namespace spraykin {

enum class Method {
  ST,          ///< The standard: the gun is held perpendicular.
  A,           ///< The paper's set-based control, switching at the tilt limit.
  B,           ///< ST on straights, A in turns.
  C,           ///< A with blended switches.
  D,           ///< B with blended switches.
  continuous,  ///< Brakes towards the tilt limit, and works round joint limits. For real arms.
  planned,     ///< Chooses the whole trajectory beforehand: see `plan` and `PlanPlayer`.
};

constexpr const char* to_string(Method method) noexcept {
  constexpr std::array<const char*, 7> names{"ST", "A", "B", "C", "D", "continuous", "planned"};
  return std::size_t(method) < names.size() ? names[std::size_t(method)] : "unknown";
}

/// What the method `planned` makes as small as it can, within every limit.
enum class Minimise {
  load,    ///< The peak of joint velocity and acceleration, each relative to its limit.
  energy,  ///< That of `estimate_energy`. The robot needs inertials.
};

/// What only ST and A to D use. The defaults are the paper's.
struct PaperSettings {
  double gain = 0.4;           ///< Λ, 1/s.
  double buffer = radians(5);  ///< θ₀: C and D switch this far before the tilt limit.
  ArctanBlend blend{};
};

/// The speed and the ramps are in `Timing`.
struct SpraySettings : Timing {
  Method method = Method::continuous;
  double standoff = 0.3;          ///< From nozzle to spot, m.
  double max_tilt = radians(20);  ///< From the surface's normal; under π/2.
  /// For an elliptical fan: how far its width, along the tool's x, may turn from across the path.
  double max_roll = unlimited;
  /// m. Further than this from its target, the gun turns off and the path waits for the arm. The
  /// paper's methods lag by design, and get five times as much.
  double tolerance = 0.002;
  double patience = 2;  ///< s. How long a blocked arm waits before it gives up; may be unlimited.
  /// 1/s. `continuous` draws the gun back towards the normal at this rate, wherever that costs
  /// little joint speed. The nozzle then travels further, but the cone is kept in hand for a
  /// singularity.
  double centring = 0;
  /// `continuous` slows down before a turn that looks too tight for the arm. The estimate is
  /// cautious, so turn this off for a run that is simulated and checked before it is sent.
  bool brake_for_turns = true;
  PaperSettings paper{};
  /// rad or m. A measured joint that is further than this from the last command stops the arm.
  double max_following_error = ControlSettings{}.max_following_error;
  Minimise minimise = Minimise::load;  ///< Only `planned` uses it.
};

namespace detail {

SPRAYKIN_COLD inline const SpraySettings& checked(const SpraySettings& settings) {
  require_timing(settings);
  require(settings.method >= Method::ST && settings.method <= Method::planned, "method",
          double(settings.method), "one of the enumeration's values");
  require(settings.minimise == Minimise::load || settings.minimise == Minimise::energy, "minimise",
          double(settings.minimise), "load or energy");
  require_positive("standoff", settings.standoff);
  require(settings.max_tilt >= 0 && settings.max_tilt < pi / 2, "max_tilt", settings.max_tilt,
          "at least 0 and under π/2 rad (90°)");
  require(settings.max_roll > 0, "max_roll", settings.max_roll, "above 0");
  require_not_negative("centring", settings.centring);
  require_positive("tolerance", settings.tolerance);
  require(settings.patience > 0, "patience", settings.patience, "above 0");
  const PaperSettings& paper = settings.paper;
  require_positive("gain", paper.gain);
  require_not_negative("buffer", paper.buffer);
  if (settings.method >= Method::continuous) return settings;
  require(paper.gain * settings.period <= 1, "gain", paper.gain,
          "at most 1/period, " + to_text(1 / settings.period));
  if (settings.method == Method::C || settings.method == Method::D) {
    require(paper.buffer < settings.max_tilt || paper.buffer == 0, "buffer", paper.buffer,
            "under max_tilt, " + to_text(settings.max_tilt) + " rad, for C and D");
  }
  return settings;
}

inline ControlSettings control_settings(const SpraySettings& settings) {
  ControlSettings result;
  result.period = settings.period;
  result.flying_start = !settings.ramp;
  result.max_following_error = settings.max_following_error;
  return result;
}

/// What the tilt keeps in hand for the motion being averaged over `smoothing`, rad. The gun swings
/// at about speed / standoff, and the mean's error grows with the square of the angle that it
/// spans.
inline double smoothing_margin(const SpraySettings& settings, double smoothing) noexcept {
  return std::min(std::pow(smoothing * settings.speed / settings.standoff, 2) / 2,
                  settings.max_tilt / 4);
}

inline bool is_paper(Method method) noexcept { return method < Method::continuous; }

inline bool may_start_leaning(const SpraySettings& settings) noexcept {
  return !is_paper(settings.method) && settings.max_tilt >= radians(1);
}

/// How far the spot and the standoff may be from their targets, m.
inline double path_tolerance(const SpraySettings& settings) noexcept {
  return settings.tolerance * (is_paper(settings.method) ? 5 : 1);
}

/// A and B switch only once they are past the limit, and no gun is exactly perpendicular.
inline double allowed_tilt(const SpraySettings& settings) noexcept {
  return is_paper(settings.method) ? settings.max_tilt + radians(0.25)
                                   : std::max(settings.max_tilt, radians(0.05));
}

/// A tolerance of a quarter turn or more holds nothing: the roll is at most that.
inline bool holds_roll(const SpraySettings& settings) noexcept {
  return settings.max_roll < pi / 2;
}

}  // namespace detail
}  // namespace spraykin
