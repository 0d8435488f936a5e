#pragma once
/// Checks of a whole motion: its rows, and the straight move in joint space from each to the next.
///
/// A watch looks at a pair of bodies again only when they may have used up the room they had, so
/// most rows cost a few additions. Give each thread its own. `add` allocates nothing; it throws
/// std::invalid_argument for a posture of the wrong length, or one that is not finite.

#include <algorithm>
#include <cstddef>
#include <optional>

#include "spraykin/cell/cell.hpp"
#include "spraykin/cell/detail/advance.hpp"

namespace spraykin {

/// A proximity, and when it comes about.
struct Encounter : Proximity {
  std::size_t row = 0;  ///< It is on the move to this row, counted from 0,
  double share = 0;     ///< at this share of the way from the row before. For row 0, it is 0.
};

/// Finds where a motion comes nearer than the cell's clearances. It misses nothing, however thin
/// the obstacle or long the move, and objects to nothing that stays `margin` further off.
class CollisionWatch {
 public:
  static constexpr double margin = 1e-4;  ///< m

  explicit CollisionWatch(const Cell& cell) : advance_(cell.model(), Among::all) {}

  /// The first encounter on the way to `q`, if there is one. The watch may be fed on after it.
  std::optional<Encounter> add(const Cell::Joints& q) {
    const detail::CellModel& model = advance_.model();
    std::optional<Encounter> first;
    advance_.move(model.checked(q), [&](const detail::BodyPair& pair,
                                        const detail::LinkFrames& frames, double share) {
      if (first && share >= first->share) return -1.0;
      const double level = model.required(pair);
      const detail::GapQuery query{level + ample, margin / 4, 0.5, level, level + margin / 2, true};
      const double room = model.gap(pair, frames, query).low - level;
      if (room >= margin / 4) return room;
      first = Encounter{model.proximity(pair, model.gap(pair, frames, {})), rows_, share};
      return -1.0;
    });
    ++rows_;
    return first;
  }

  /// The next row is the first of another motion.
  void restart() noexcept {
    advance_.restart();
    rows_ = 0;
  }

 private:
  /// m. To prove more room than this costs more than to look again.
  static constexpr double ample = 0.02;

  detail::Advance advance_;
  std::size_t rows_ = 0;
};

/// Finds the least distance over a motion. That is much more work than a `CollisionWatch` has.
class ClearanceWatch {
 public:
  /// The result is too high by at most `tolerance`, in m, or by the share `relative` of itself,
  /// whichever is more.
  explicit ClearanceWatch(const Cell& cell, Among among = Among::cell, double tolerance = 5e-4,
                          double relative = 0.02)
      : advance_(cell.model(), among), tolerance_(tolerance), relative_(relative) {
    detail::require(tolerance >= 1e-6 && tolerance < unlimited, "tolerance", tolerance,
                    "finite and at least 1e-6");
    detail::require(relative >= 0 && relative < 1, "relative", relative, "from 0 to under 1");
  }

  void add(const Cell::Joints& q) {
    const detail::CellModel& model = advance_.model();
    advance_.move(model.checked(q), [&](const detail::BodyPair& pair,
                                        const detail::LinkFrames& frames, double share) {
      if (least_.distance == 0) return unlimited;
      // `level()` only ever falls, so the room above it now is there for good.
      detail::GapQuery query{unlimited, tolerance_ / 4, relative_ / 4, 0, 0, true};
      if (least_.distance < unlimited) {
        query.enough = detail::GapQuery::short_of(least_.distance, slack() / 4);
      }
      const detail::BodyGap gap = model.gap(pair, frames, query);
      if (gap.high < least_.distance) least_ = {model.proximity(pair, gap), rows_, share};
      return std::max(gap.low - level(), slack() / 8);
    });
    ++rows_;
  }

  [[nodiscard]] const Encounter& least() const noexcept { return least_; }

 private:
  [[nodiscard]] double slack() const noexcept {
    return std::max(tolerance_, relative_ * least_.distance);
  }
  [[nodiscard]] double level() const noexcept { return least_.distance - slack(); }

  detail::Advance advance_;
  double tolerance_;
  double relative_;
  Encounter least_;
  std::size_t rows_ = 0;
};

/// The first encounter on the straight move between two postures, as a `CollisionWatch` finds it.
inline std::optional<Encounter> check_move(const Cell& cell, const Cell::Joints& from,
                                           const Cell::Joints& to) {
  CollisionWatch watch(cell);
  const std::optional<Encounter> at_start = watch.add(from);
  const std::optional<Encounter> on_the_way = watch.add(to);
  return at_start ? at_start : on_the_way;
}

}  // namespace spraykin
