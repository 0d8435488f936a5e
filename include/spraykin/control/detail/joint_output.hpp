#pragma once
/// From the joint reference to the command, and from the measured joints back.

#include "spraykin/control/detail/jerk_filter.hpp"
#include "spraykin/control/detail/joint_motion.hpp"

namespace spraykin::detail {

/// With no jerk limit, the command is the reference itself.
template <int N>
class JointOutput {
 public:
  using Stride = typename JerkFilter<N>::Stride;

  template <class Scalar>
  SPRAYKIN_COLD JointOutput(const JointLimits<Scalar, N>& limits, const Vector<Scalar, N>& start,
                            const ControlSettings& settings)
      : reference((require_limits(limits), reference_limits(limits)), start, settings),
        filter_((require_positive("period", settings.period), smoothing_time(limits)),
                settings.period, limits.size()),
        position_(reference.position()),
        velocity_(limits.size()),
        before_(velocity_),
        nominal_(settings.period),
        max_following_error_(settings.max_following_error) {
    require(max_following_error_ > 0, "max_following_error", max_following_error_, "above 0");
  }

  [[nodiscard]] bool smooths() const noexcept { return filter_.active(); }
  [[nodiscard]] double width() const noexcept { return filter_.width(); }
  [[nodiscard]] double delay() const noexcept { return filter_.delay(); }
  [[nodiscard]] const Row<N>& position() const noexcept {
    return smooths() ? position_ : reference.position();
  }
  [[nodiscard]] const Row<N>& velocity() const noexcept {
    return smooths() ? velocity_ : reference.velocity();
  }
  [[nodiscard]] bool at_rest() const noexcept {
    return reference.at_rest() &&
           (!smooths() || (still_for_ > width() && within(velocity_, Row<N>(velocity_.size()))));
  }

  /// A step of more than ten periods would leap, however well it keeps the limits. The filter has
  /// no room for steps of under a tenth.
  [[nodiscard]] bool usable(double period) const noexcept {
    return period > (smooths() ? 0.1 * nominal_ : 0) && period <= 10 * nominal_;
  }

  /// How much longer than its period the reference's next step is: at a flying start, the reference
  /// takes its lead at once.
  [[nodiscard]] double head_start() const noexcept { return reference.flying() ? delay() : 0; }

  /// Call this after each step of the reference, if it `smooths`. `rate` and `progress` are
  /// averaged too; see `JerkFilter::lag`.
  Stride smooth(double period, double head_start = 0, double rate = 0,
                double progress = 1) noexcept {
    const Stride stride{reference.velocity(), period, rate, progress};
    if (head_start > 0) {
      filter_.fill(stride);
    } else {
      reference.shift(stride.velocity + before_ * -1, (nominal_ - period) / 2);
    }
    still_for_ =
        reference.at_rest() && within(before_, Row<N>(before_.size())) ? still_for_ + period : 0;
    before_ = stride.velocity;
    filter_.add(stride);
    Stride lag = filter_.lag();
    const Row<N> next = reference.position() + lag.velocity * -1;
    velocity_ = (next + position_ * -1) * (1 / period);
    position_ = next;
    return lag;
  }

  template <class Scalar>
  [[nodiscard]] SPRAYKIN_INLINE Command<Scalar, N> command(
      const StepReport& report) const noexcept {
    return {report, position().template vector<Scalar>(), velocity().template vector<Scalar>()};
  }

  /// Ok, or what is wrong with the measured posture.
  template <class Joints>
  [[nodiscard]] StepReport check(const Joints& measured) const noexcept {
    if (!fits(measured)) return {Status::stopping, Cause::not_finite};
    StepReport report;
    double worst = max_following_error_;
    for (int j = 0; j < measured.size(); ++j) {
      const double error = std::abs(double(measured[j]) - position()[j]);
      if (error <= worst) continue;
      worst = error;
      report = {Status::stopping, Cause::following_error, j};
    }
    return report;
  }

  /// False, with nothing changed, if either is not a finite value for each joint.
  template <class Joints>
  bool restart(const Joints& position, const Joints& velocity) noexcept {
    if (!fits(position) || !fits(velocity)) return false;
    position_ = Row<N>(position, reference.size());
    before_ = velocity_ = Row<N>(velocity, reference.size());
    reference.reset(position_ + velocity_ * delay(), velocity_);
    reference.be_gentle(true);
    filter_.fill({velocity_, nominal_, 0, 1});
    still_for_ = reference.at_rest() ? unlimited : 0;
    return true;
  }

  JointMotion<N> reference;

 private:
  template <class Joints>
  [[nodiscard]] bool fits(const Joints& values) const noexcept {
    if (values.size() != reference.size()) return false;
    const Row<N> row(values, reference.size());
    return std::isfinite(dot(row, row));
  }

  JerkFilter<N> filter_;
  Row<N> position_, velocity_;
  Row<N> before_;  // The reference's velocity in the last step.
  double nominal_, max_following_error_;
  double still_for_ = unlimited;
};

}  // namespace spraykin::detail
