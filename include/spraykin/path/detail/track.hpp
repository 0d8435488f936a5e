#pragma once
/// A path made of polynomial pieces.

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

#include "spraykin/path/detail/pace_profile.hpp"
#include "spraykin/path/path_point.hpp"

namespace spraykin::detail {

/// What two pieces share where they meet. Rates are by the path's parameter.
struct TrackNode {
  Pair position, tangent, tangent_rate;
  Pair sweep, sweep_rate;
};

/// The quintic between two nodes, so that curvature is continuous; and a cubic for the sweep.
class Piece {
 public:
  Piece(const TrackNode& from, const TrackNode& to, double length, bool gun, bool turn)
      : length_(length), gun_(gun), turn_(turn) {
    const double h = length;
    const Pair p = (to.position - from.position - h * (from.tangent + h / 2 * from.tangent_rate)) /
                   (h * h * h);
    const Pair v = (to.tangent - from.tangent - h * from.tangent_rate) / (h * h);
    const Pair a = (to.tangent_rate - from.tangent_rate) / h;
    curve_ = {from.position,
              from.tangent,
              from.tangent_rate / 2,
              10 * p - 4 * v + a / 2,
              (7 * v - 15 * p - a) / h,
              (6 * p - 3 * v + a / 2) / (h * h)};
    const Pair mean = (to.sweep - from.sweep) / h;
    sweep_ = {from.sweep, from.sweep_rate, (3 * mean - 2 * from.sweep_rate - to.sweep_rate) / h,
              (from.sweep_rate + to.sweep_rate - 2 * mean) / (h * h)};
  }

  [[nodiscard]] double length() const noexcept { return length_; }

  /// At full pace.
  [[nodiscard]] PathPoint at(double s) const noexcept {
    Pair position = curve_[5];
    Pair tangent{0, 0};
    for (std::size_t i = 5; i-- > 0;) {
      tangent = tangent * s + position;
      position = position * s + curve_[i];
    }
    const Pair sweep = sweep_[0] + s * (sweep_[1] + s * (sweep_[2] + s * sweep_[3]));
    return {position.vector(), tangent.vector(), gun_, turn_, 1, sweep.vector()};
  }

 private:
  std::array<Pair, 6> curve_;
  std::array<Pair, 4> sweep_;
  double length_;
  bool gun_;
  bool turn_;
};

struct Track {
  PaceProfile pace;
  std::vector<double> knots{0.0};
  std::vector<Piece> pieces{};

  void append(const std::vector<Piece>& more) {
    for (const Piece& piece : more) {
      pieces.push_back(piece);
      knots.push_back(knots.back() + piece.length());
    }
  }

  /// Past its ends the track runs straight on.
  [[nodiscard]] PathPoint at(double s) const noexcept {
    const double inside = std::clamp(s, 0.0, knots.back());
    const std::size_t i = interval_of(knots, inside);
    PathPoint point = pieces[i].at(inside - knots[i]);
    run_on(point, s - inside);
    if (point.turn) point.pace = pace.at(inside);
    return point;
  }
};

}  // namespace spraykin::detail
