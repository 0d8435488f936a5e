#pragma once
/// Where tasks and bounds contradict each other, the best velocity can lie on a knife's edge, and
/// the solver then throws the joints to and fro at their full acceleration. Once it has done so a
/// few times running, the joints take only a part of each change that it asks for.

#include <algorithm>
#include <cmath>

#include "spraykin/control/settings.hpp"
#include "spraykin/detail/row.hpp"

namespace spraykin::detail {

template <int N>
class ChatterDamper {
 public:
  explicit ChatterDamper(int joints) noexcept : last_(joints) {}

  [[nodiscard]] bool calm() const noexcept { return level_ < 0.5; }

  /// The velocity to take in place of `wanted`. `limits` are of the joints' accelerations.
  Row<N> damped(const Row<N>& wanted, const Row<N>& before, const Row<N>& limits,
                double period) noexcept {
    const Row<N> asked = (wanted + before * -1) * (1 / period);
    bool flips = false;
    double most = 1;  // Of a swing.
    for (int j = 0; j < asked.size(); ++j) {
      const double swing = 0.3 * std::min(limits[j], default_acceleration);
      flips = flips || asked[j] * last_[j] < -swing * swing;
      most = std::max(most, std::abs(asked[j]) / swing);
    }
    last_ = asked;
    level_ = 0.97 * level_ + (flips ? 1 : 0);
    return level_ < 4 ? wanted
                      : before + asked * (period / std::max(level_ - 3, level_ > 10 ? most : 1));
  }

 private:
  Row<N> last_;
  double level_ = 0;  // About the number of reversals in the last 30 steps.
};

}  // namespace spraykin::detail
