#pragma once
/// After a protective stop the arm is behind its target, by however far it lagged.

namespace spraykin::detail {

/// The parameter within `range` before `now` whose target has the least `distance` to the arm. If
/// even that is not near, the arm has been moved away, and the answer is `now`.
template <class Distance>
double look_back(double now, double range, double tolerance, const Distance& distance) noexcept {
  constexpr int samples = 64;
  const double gap = distance(now);
  double best = now;
  double least = gap;
  double from = now;
  for (int round = 0; round < 2; ++round, range *= 2.0 / samples) {
    for (int i = 0; i <= samples; ++i) {
      const double place = from - range * i / samples;
      const double left = place <= now ? distance(place) : gap;
      if (!(left < least)) continue;
      least = left;
      best = place;
    }
    from = best + range / samples;
  }
  return least < gap / 3 + tolerance ? best : now;
}

}  // namespace spraykin::detail
