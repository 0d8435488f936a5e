#pragma once
/// Chooses each piece's dwell x, by bounded least squares. With f the film as a share of its
/// target, it minimises
///
///     mean (f − level)² + price × paint + smoothness × Σ paint (x − x_next)²
///
/// where `level` keeps the mean of f at 1. An x is 0, with the gun off, or between two bounds. The
/// method is accelerated projected gradients, so time and memory are linear in the area.

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "spraykin/analysis/coat.hpp"
#include "spraykin/plan/detail/dwell_model.hpp"

namespace spraykin::detail {

class DwellSolver {
 public:
  /// `samples` outlive the solver.
  DwellSolver(DwellModel model, const CoatSamples& samples)
      : model_(std::make_shared<const DwellModel>(std::move(model))),
        points_(&samples.points()),
        x_(pieces().size(), 1),
        stiffness_(x_.size()),
        film_(points_->size()) {
    for (const DwellModel::Piece& piece : pieces()) {
      for (const auto& [j, film] : piece.entries) film_[j] += film;
    }
    // A diagonal that is above the Hessian, so that all pieces can move at once.
    for (std::size_t i = 0; i < x_.size(); ++i) {
      for (const auto& [j, film] : pieces()[i].entries)
        stiffness_[i] += weight(j) * film * film_[j];
    }
  }

  [[nodiscard]] double speed() const noexcept { return model_->speed; }
  [[nodiscard]] double price() const noexcept { return price_; }

  /// No piece is to be run faster than `pace` times `speed()`, which at first is 2. True if that is
  /// a change.
  bool limit_pace(double pace) noexcept { return std::exchange(least_, 1 / pace) != 1 / pace; }

  /// Chooses afresh where the gun is on.
  void solve(double price) {
    level_ += (price - price_) * paint() / 2;
    price_ = price;
    descend(true);
    for (std::size_t i = 0; i < x_.size(); ++i)
      move(i, x_[i] < 0.6 * least_ ? 0 : std::max(x_[i], least_));
    // A single piece is no stroke, and no gap.
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (on(i) && !on_beside(i, -1) && !on_beside(i, 1) && (joined(i) || joined(i + 1)))
        move(i, 0);
      if (!on(i) && on_beside(i, -1) && on_beside(i, 1)) move(i, least_);
    }
    descend(false);
  }

  /// The highest price at which `coat` is met with `margin` of its slack to spare; or else, for
  /// evenness, one that only shuts the gun where it does nothing.
  void solve(const Coat& coat, double margin) {
    constexpr double token = 1e-4;
    const auto meets = [&] {
      return share_within((1 - margin / 3) * coat.tolerance) >=
             1 - (1 - margin) * (1 - coat.min_share);
    };
    solve(token);
    if (coat.aim == CoatAim::even || !meets()) return;
    DwellSolver best = *this;
    double low = token;
    double high = 1;
    for (int round = 0; round < 7; ++round) {
      solve(std::sqrt(low * high));
      (meets() ? low : high) = price_;
      if (meets() && paint() < best.paint()) best = *this;
    }
    *this = best;
  }

  /// Takes the film that this plan really gave as its own, so that what the model lacks is made up
  /// for: the gun's lean, above all.
  void correct(const std::vector<double>& real, double thickness) noexcept {
    for (std::size_t j = 0; j < film_.size(); ++j) film_[j] = real[j] / thickness;
  }

  /// Goes on with the gun on where it is.
  void refine() { descend(false); }

  [[nodiscard]] double paint() const noexcept {
    double sum = 0;
    for (std::size_t i = 0; i < x_.size(); ++i) sum += pieces()[i].paint * x_[i];
    return sum;
  }

  [[nodiscard]] double share_within(double tolerance) const noexcept {
    double share = 0;
    for (std::size_t j = 0; j < film_.size(); ++j)
      share += std::abs(film_[j] - 1) <= tolerance ? weight(j) : 0;
    return share + 1e-9;
  }

  /// The root mean square of f − 1.
  [[nodiscard]] double deviation() const noexcept {
    double sum = 0;
    for (std::size_t j = 0; j < film_.size(); ++j)
      sum += weight(j) * (film_[j] - 1) * (film_[j] - 1);
    return std::sqrt(sum);
  }

  [[nodiscard]] std::vector<Dwell> dwells() const {
    std::vector<Dwell> result(x_.size());
    for (std::size_t i = 0; i < x_.size(); ++i)
      result[i] = {pieces()[i].dwell.along, pieces()[i].dwell.length, x_[i]};
    return result;
  }

  /// The highest pace at which a stroke meets a turn.
  [[nodiscard]] double pace_at_turns() const noexcept {
    double pace = 0;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      if (on(i) && !(on_beside(i, -1) && on_beside(i, 1))) pace = std::max(pace, 1 / x_[i]);
    }
    return pace > 0 ? pace : 1;
  }

 private:
  static constexpr double most = 4;

  /// A price sharpens the edges, and the dwell would then ripple far into the part.
  [[nodiscard]] double smoothness() const noexcept { return 5e-4 + price_ / 8; }

  [[nodiscard]] const std::vector<DwellModel::Piece>& pieces() const noexcept {
    return model_->pieces;
  }
  [[nodiscard]] double weight(std::size_t j) const noexcept { return (*points_)[j].weight; }
  [[nodiscard]] bool on(std::size_t i) const noexcept { return x_[i] > 0; }
  [[nodiscard]] bool joined(std::size_t i) const noexcept {
    return i < x_.size() && pieces()[i].joined;
  }
  [[nodiscard]] bool has_beside(std::size_t i, int side) const noexcept {
    return joined(side < 0 ? i : i + 1);
  }
  [[nodiscard]] bool on_beside(std::size_t i, int side) const noexcept {
    return has_beside(i, side) && on(side < 0 ? i - 1 : i + 1);
  }

  void move(std::size_t i, double to) noexcept {
    const double change = to - std::exchange(x_[i], to);
    if (change == 0) return;
    for (const auto& [j, film] : pieces()[i].entries) film_[j] += change * film;
  }

  /// While `free`, an x may take any value from 0 up.
  void descend(bool free) {
    const std::size_t count = x_.size();
    std::vector<double> low(count, 0), high(count, most), next(count);
    for (std::size_t i = 0; i < count && !free; ++i)
      (on(i) ? low[i] : high[i]) = on(i) ? least_ : 0;
    for (const int rounds : {60, 20, 10}) {
      // `x_` and `film_` run ahead of `last` by the momentum.
      std::vector<double> last = x_;
      for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < count; ++i) {
          next[i] =
              high[i] > 0
                  ? std::clamp(x_[i] - slope(i, high) /
                                           (stiffness_[i] + 4.1 * smoothness() * pieces()[i].paint),
                               low[i], high[i])
                  : 0;
        }
        const double momentum = round + 1 < rounds ? round / (round + 3.0) : 0;
        for (std::size_t i = 0; i < count; ++i) move(i, next[i] + momentum * (next[i] - last[i]));
        last.swap(next);
      }
      double mean = 0;
      for (std::size_t j = 0; j < film_.size(); ++j) mean += weight(j) * film_[j];
      level_ = std::clamp(level_ + 1 - mean, 0.8, 2.0);
    }
  }

  /// Half the derivative by one x. Those whose `high` bound is 0 are out of the smoothing.
  [[nodiscard]] double slope(std::size_t i, const std::vector<double>& high) const noexcept {
    const DwellModel::Piece& piece = pieces()[i];
    double sum = price_ * piece.paint / 2;
    for (const auto& [j, film] : piece.entries) sum += weight(j) * film * (film_[j] - level_);
    // A little pull to 1 keeps neighbouring passes from trading their paint for nothing.
    double bend = (x_[i] - 1) / 20;
    if (has_beside(i, -1) && high[i - 1] > 0) bend += x_[i] - x_[i - 1];
    if (has_beside(i, 1) && high[i + 1] > 0) bend += x_[i] - x_[i + 1];
    return sum + smoothness() * piece.paint * bend;
  }

  std::shared_ptr<const DwellModel> model_;
  const std::vector<CoatSamples::Point>* points_;
  std::vector<double> x_, stiffness_, film_;
  double least_ = 0.5;
  double level_ = 1;
  double price_ = 0;
};

}  // namespace spraykin::detail
