#pragma once
/// Joins a raster's passes, back and forth, into one track.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "spraykin/path/detail/pass.hpp"
#include "spraykin/path/detail/track.hpp"

namespace spraykin::detail {

class PassLinker {
 public:
  /// `chart` outlives the linker.
  PassLinker(const Chart& chart, double spacing, double speed, double acceleration)
      : chart_(chart),
        spacing_(spacing),
        braking_(speed * speed / (2 * acceleration)),
        track_{PaceProfile(speed, acceleration)} {}

  [[nodiscard]] Track link(const std::vector<Pass>& passes) && {
    for (std::size_t i = 0; i < passes.size(); ++i) {
      const double heading = i % 2 == 0 ? 1 : -1;
      spray(passes[i], heading);
      if (i + 1 < passes.size()) turn(passes[i], passes[i + 1], heading);
    }
    return std::move(track_);
  }

 private:
  /// `heading` is +1 where x rises along the path, and −1 where it falls.
  [[nodiscard]] TrackNode node(const Pass& pass, double x, double heading) const {
    const Pass::Shape shape = pass.at(x);
    const Pair sweep = chart_.to_surface({1, shape.slope});
    const Pair bend = chart_.to_surface({0, shape.bend});
    return {chart_.to_surface({x, shape.y}), heading * sweep, bend, sweep, heading * bend};
  }

  [[nodiscard]] SurfacePoint point(const Pass& pass, double x) const {
    return chart_.at({x, pass.at(x).y});
  }

  /// The pass's tangent in space, by x.
  [[nodiscard]] Triple3d velocity(const Pass& pass, double x) const {
    return lifted(point(pass, x).tangents, {1, pass.at(x).slope});
  }

  void follow(const Pass& pass, double from, double to, bool gun, bool turning,
              std::vector<Piece>& pieces) const {
    const double heading = to > from ? 1 : -1;
    const int count = int(std::abs(to - from) / pass.step) + 1;
    const double step = (to - from) / count;
    for (int i = 0; i < count; ++i) {
      pieces.emplace_back(node(pass, from + i * step, heading),
                          node(pass, from + (i + 1) * step, heading), std::abs(step), gun, turning);
    }
  }

  void spray(const Pass& pass, double heading) {
    std::vector<double> switches;
    for (const auto& [on, off] : pass.sprayed) switches.insert(switches.end(), {on, off});
    if (heading < 0) std::reverse(switches.begin(), switches.end());
    std::vector<Piece> pieces;
    for (std::size_t i = 0; i + 1 < switches.size(); ++i) {
      follow(pass, switches[i], switches[i + 1], i % 2 == 0, false, pieces);
    }
    track_.append(pieces);
  }

  /// Both passes run on, by at least `lead` in x, until their ends are abreast on the surface; a
  /// U joins them there.
  [[nodiscard]] std::vector<Piece> u_turn(const Pass& from, const Pass& to, double heading,
                                          double lead) const {
    const auto end_of = [&](const Pass& pass) {
      return heading > 0 ? pass.sprayed.back().second : pass.sprayed.front().first;
    };
    const auto skew = [&](double x) {
      const Triple3d along = velocity(from, x);
      const Triple3d across = lifted(point(from, x).tangents, {0, to.at(x).y - from.at(x).y});
      return -dot(across, along) / squared_norm(along);
    };
    const auto outer = [&](double a, double b) { return heading * a > heading * b ? a : b; };
    const double shift = skew(outer(end_of(from), end_of(to)) + heading * lead);
    const double leave = outer(end_of(from), end_of(to) - shift) + heading * lead;
    const double enter = leave + shift;

    // This length gives a U of nearly even curvature. One that skips passes stays shallow.
    const Pair jump(shift, to.at(enter).y - from.at(leave).y);
    const double width = norm(lifted(point(from, leave).tangents, jump));
    const double length =
        2.2 * std::sqrt(width * std::min(width, spacing_)) / norm(velocity(from, leave));
    std::vector<Piece> pieces;
    follow(from, end_of(from), leave, false, true, pieces);
    pieces.emplace_back(node(from, leave, heading), node(to, enter, -heading), length, false, true);
    follow(to, enter, end_of(to), false, true, pieces);
    return pieces;
  }

  /// Distance and curvature within the surface, along pieces that come next on the track.
  [[nodiscard]] std::vector<PaceProfile::Sample> measure(const std::vector<Piece>& pieces) const {
    std::vector<PaceProfile::Sample> samples;
    double s = track_.knots.back();
    Triple3d last{0, 0, 0};
    for (const Piece& piece : pieces) {
      const bool bends = dot(Pair(piece.at(0).tangent), piece.at(piece.length()).tangent) < 0;
      const int count = bends ? 96 : 8;
      for (int i = samples.empty() ? 0 : 1; i <= count; ++i) {
        const double along = piece.length() * i / count;
        const PathPoint here = piece.at(along);
        const SurfacePoint spot = chart_.at(chart_.to_raster(here.position));
        const Triple3d tangent = lifted(spot.tangents, chart_.to_raster(here.tangent));
        const double step = (norm(tangent) + norm(last)) / 2 * piece.length() / count;
        const double angle = std::atan2(dot(cross(last, tangent), spot.normal), dot(last, tangent));
        samples.push_back(i == 0 ? PaceProfile::Sample{s, 0, 0}
                                 : PaceProfile::Sample{s + along, step, std::abs(angle) / step});
        last = tangent;
      }
      s += piece.length();
    }
    return samples;
  }

  /// Moves the U outwards until there is room to brake for it with the gun off.
  void turn(const Pass& from, const Pass& to, double heading) {
    const double least = spacing_ / 50;
    double lead = least;
    for (int round = 0;; ++round) {
      const std::vector<Piece> pieces = u_turn(from, to, heading, lead);
      const std::vector<PaceProfile::Sample> samples = measure(pieces);
      const std::vector<double> squares = track_.pace.fastest(samples);
      const double lack = 1 - std::min(squares.front(), squares.back());
      if (lack <= 0 || round == 8 || lead > 1.25 * braking_ + least) {
        track_.pace.add(samples, 1, 1);
        track_.append(pieces);
        return;
      }
      const double stretch = samples[1].step / (samples[1].s - samples[0].s);
      lead = std::min(lead + lack * braking_ / stretch + least, 1.25 * braking_ + 2 * least);
    }
  }

  const Chart& chart_;
  double spacing_;
  double braking_;  ///< The distance to stop from full pace, m.
  Track track_;
};

}  // namespace spraykin::detail
