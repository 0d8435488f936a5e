#pragma once
/// Conservative advancement along straight moves in joint space.
///
/// A pair that is measured at a posture, with some room to spare, keeps clear wherever
/// Σ w |q − posture| is within that room (`CellModel::weights`). That region is convex, so a move
/// with both ends in it needs no look at all; any other is measured again where it may leave.

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "spraykin/cell/detail/cell_model.hpp"

namespace spraykin::detail {

class Advance {
 public:
  Advance(std::shared_ptr<const CellModel> model, Among among) : model_(std::move(model)) {
    for (const BodyPair& pair : model_->pairs) {
      if (pair.is(among)) regions_.push_back({pair});
    }
  }

  [[nodiscard]] const CellModel& model() const noexcept { return *model_; }

  /// The next posture is reached by no move. What is known of the pairs still holds.
  void restart() noexcept { started_ = false; }

  /// Moves on to `to`. `measure(pair, frames, share)` returns the room that a pair has at that
  /// share of the move: one that is not tiny, or a negative one to leave the pair until the next.
  template <class Measure>
  void move(const Values& to, const Measure& measure) {
    if (!std::exchange(started_, true)) {
      at_ = to;
      travel_ = 0;
      due_ = -1;
      for (Region& region : regions_) region.due = -1;
    }
    double stride = 0;
    for (int j = 0; j < model_->size; ++j) stride = std::max(stride, std::abs(to[j] - at_[j]));
    travel_ += stride;
    if (travel_ > due_) {
      due_ = infinity;
      for (Region& region : regions_) {
        if (travel_ > region.due) follow(region, to, measure);
        due_ = std::min(due_, region.due);
      }
    }
    at_ = to;
  }

 private:
  struct Region {
    BodyPair pair;
    Values centre{};
    Values weights{};
    double weight = 0;  ///< Their sum.
    double room = -1;
    double due = -1;  ///< No path leaves the region before `travel_` has grown to this.
  };

  [[nodiscard]] double used(const Region& region, const Values& q) const noexcept {
    double sum = 0;
    for (int j = 0; j < model_->size; ++j) {
      sum += region.weights[j] * std::abs(q[j] - region.centre[j]);
    }
    return sum;
  }

  template <class Measure>
  void follow(Region& region, const Values& to, const Measure& measure) {
    double share = 0;
    double here = used(region, at_);
    double there = used(region, to);
    while (here > region.room || there > region.room) {
      // `used` is convex along the move, so it stays under the chord between its two values.
      if (here < region.room) share += (1 - share) * (region.room - here) / (there - here);
      for (int j = 0; j < model_->size; ++j) region.centre[j] = at_[j] + share * (to[j] - at_[j]);
      LinkFrames frames;
      model_->linkage.place(region.centre, frames);
      region.room = measure(region.pair, frames, share);
      if (region.room < 0) {
        region.due = -1;
        return;
      }
      region.weights = model_->weights(region.pair, frames);
      region.weight = 0;
      for (const double weight : region.weights) region.weight += weight;
      here = 0;
      there = used(region, to);
    }
    region.due = region.weight > 0 ? travel_ + (region.room - there) / region.weight : infinity;
  }

  std::shared_ptr<const CellModel> model_;
  std::vector<Region> regions_;
  Values at_{};
  bool started_ = false;
  double travel_ = 0;  ///< The sum, over the moves, of the largest change of a joint.
  double due_ = -1;    ///< The least of the regions'.
};

}  // namespace spraykin::detail
