#pragma once
/// Algorithm 2 of the paper, with its approaches ST and A to D.

#include <algorithm>
#include <array>
#include <cmath>

#include "spraykin/control/detail/joint_motion.hpp"
#include "spraykin/control/mode_switcher.hpp"
#include "spraykin/control/tangent_cone.hpp"
#include "spraykin/spray/command.hpp"
#include "spraykin/spray/detail/aiming.hpp"
#include "spraykin/spray/detail/stacked_clik.hpp"
#include "spraykin/spray/settings.hpp"
#include "spraykin/task/field_of_view.hpp"
#include "spraykin/task/roll.hpp"
#include "spraykin/task/spray.hpp"

namespace spraykin::detail {

template <class Scalar, int N>
class PaperLaw {
 public:
  PaperLaw(const JointLimits<Scalar, N>& limits, const Vector<Scalar, N>& start,
           const SpraySettings& settings)
      : motion_(limits, start, 0, !settings.ramp),
        gain_(settings.paper.gain),
        limit_(chord(settings.max_tilt)),
        holds_roll_(holds_roll(settings)),
        leans_in_turns_(settings.method != Method::ST && settings.max_tilt > 0),
        leans_on_straights_(leans_in_turns_ &&
                            (settings.method == Method::A || settings.method == Method::C)),
        blends_(settings.method == Method::C || settings.method == Method::D) {
    switch_at_ = blends_ ? chord(settings.max_tilt - settings.paper.buffer) : limit_;
    if (blends_) switcher_ = ModeSwitcher<3>(settings.paper.blend);
  }

  [[nodiscard]] Mode mode() const noexcept { return mode_; }

  /// The paper's law knows no joint limits. Where it would break one, the arm brakes instead.
  Command<Scalar, N> step(const Aiming<Scalar, N>& aiming, double period) noexcept {
    StackedClik<N> clik;
    const Row<N> x = velocity(aiming, period, clik);
    for (int i = motion_.plainly_allows(x, period) ? motion_.size() : 0; i < motion_.size(); ++i) {
      if (!motion_.allows(i, x[i], period)) return refuse(i, x[i], period);
    }
    motion_.advance(x, period);
    return motion_.template command<Scalar>(
        clik.singular() ? StepReport{Status::off_path, Cause::singularity} : StepReport{});
  }

  Command<Scalar, N> brake(double period) noexcept {
    return motion_.template command<Scalar>(motion_.brake(Cause::stop_request, period));
  }

 private:
  SPRAYKIN_INLINE Row<N> velocity(const Aiming<Scalar, N>& aiming, double period,
                                  StackedClik<N>& clik) noexcept {
    // These rows are in every mode: the spray task, and the roll if it is held.
    const int base = holds_roll_ ? 4 : 3;
    const auto spray = spray_task(aiming.tool, aiming.hit, aiming.part);
    clik.set(0, spray, 0, aiming.velocity.x + gain_ * aiming.error.x);
    clik.set(1, spray, 1, aiming.velocity.y + gain_ * aiming.error.y);
    clik.set(2, spray, 2, gain_ * aiming.error.z);
    if (holds_roll_) {
      const auto roll = roll_task(aiming.tool, aiming.travel.vector(), aiming.travel_rate.vector());
      clik.set(3, roll, 0, -gain_ * double(roll.value[0]));
    }
    const Row<N> f1 = holds_roll_ ? clik.solve(4) : clik.solve_three();

    // Strictly inside the set every rate is allowed, so most steps need no more than this.
    const bool leans = aiming.turn ? leans_in_turns_ : leans_on_straights_;
    const Triple3d lean =
        Triple3d::column(aiming.tool.rotation, 2) + Triple3d(aiming.hit.point.normal);
    if (leans && !blends_ && dot(lean, lean) < 0.999 * switch_at_ * switch_at_) {
      mode_ = Mode::free;
      return f1;
    }

    const auto fov = field_of_view_task(aiming.tool, aiming.hit, aiming.part);
    const auto sigma = double(fov.value[0]);
    const double rate = dot(Row<N>(fov.jacobian, f1.size()), f1) + double(fov.drift[0]);
    // The paper's lower bound of 0 is no bound: a perpendicular gun must not enter mode 2.
    mode_ = !leans                                        ? Mode::perpendicular
            : in_T_C(rate, sigma, -unlimited, switch_at_) ? Mode::free
                                                          : Mode::at_limit;

    const auto [perpendicular, free, at_limit] = switcher_.select(std::size_t(mode_), period);
    Row<N> x = f1;
    x.scale(free);
    if (at_limit > 0) {
      clik.set(base, fov, 0, gain_ * (limit_ - sigma));
      x.add(holds_roll_ ? clik.solve(5) : clik.solve_four(), at_limit);
    }
    if (perpendicular > 0) {
      const auto axis = axis_error_task(aiming.tool, aiming.hit, aiming.across(), aiming.part);
      clik.set(base, axis, 0, -gain_ * double(axis.value[0]));
      clik.set(base + 1, axis, 1, -gain_ * double(axis.value[1]));
      x.add(clik.solve(base + 2), perpendicular);
    }
    return x;
  }

  SPRAYKIN_COLD Command<Scalar, N> refuse(int joint, double velocity, double period) noexcept {
    const Cause cause = motion_.broken_limit(joint, velocity, period);
    Command<Scalar, N> command = brake(period);
    command.cause = cause;
    command.index = cause == Cause::not_finite ? -1 : joint;
    return command;
  }

  JointMotion<N> motion_;
  ModeSwitcher<3> switcher_;
  Mode mode_ = Mode::free;
  double gain_;
  double limit_;
  double switch_at_ = 0;
  bool holds_roll_, leans_in_turns_, leans_on_straights_, blends_;
};

}  // namespace spraykin::detail
