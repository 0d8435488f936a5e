#pragma once
/// A gun from a test stripe: the dry film measured across one straight pass on a flat plate, with
/// the gun perpendicular to it and the fan's width across the pass.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "spraykin/analysis/detail/stripe_curve.hpp"
#include "spraykin/analysis/gun.hpp"

namespace spraykin {

struct StripePoint {
  double offset = 0;     ///< Across the stripe, from any line along it, m.
  double thickness = 0;  ///< Of the dry film, m.
};

/// How the stripe was sprayed, and what is known of the gun, as in `Gun`. A stripe shows only the
/// product of flow, solids and efficiency, so give at most two of them. The first that is left out
/// of flow, efficiency and solids is worked out, and any other keeps the default of `Gun`.
struct StripeSettings {
  double speed = 0;     ///< m/s
  double standoff = 0;  ///< m. The fitted fan has its width at this distance.
  int passes = 1;       ///< Over the same line.
  std::optional<double> flow{}, solids{}, transfer_efficiency{};
  std::optional<double> fan_depth{};  ///< It leaves no trace in a stripe.
};

struct StripeFit {
  Gun gun;
  double centre = 0;                    ///< The offset of the stripe's middle, m.
  double peak = 0;                      ///< The fitted thickness there, m.
  double rms_error = 0, max_error = 0;  ///< Of the readings from the fitted stripe, m.
  /// Standard errors, from that scatter: of the fan's width in m, of β, and of `dry_flow` in m³/s.
  double fan_width_error = 0, beta_error = 0, dry_flow_error = 0;
  std::vector<std::string> notes{};  ///< What was assumed or is in doubt; show these to the user.
};

namespace detail {

/// What can be read off the points with no fit, m.
struct StripeOutline {
  double top = 0;
  double low = unlimited, high = -unlimited;  ///< The offsets between which half of `top` is met.
  double rim = 0;                             ///< The thicker of the two outermost readings.
};

/// Throws for points that cannot be of one whole stripe.
SPRAYKIN_COLD inline StripeOutline stripe_outline(const std::vector<StripePoint>& points) {
  StripeOutline outline;
  for (const StripePoint& point : points) {
    require_finite("an offset", point.offset);
    require_finite("a thickness", point.thickness);
    outline.top = std::max(outline.top, point.thickness);
  }
  std::vector<double> painted;
  StripePoint first{unlimited};
  StripePoint last{-unlimited};
  for (const StripePoint& point : points) {
    // A gauge scatters round zero on the bare plate.
    if (point.thickness < -0.1 * outline.top) {
      reject("the thickness at the offset " + to_text(point.offset) + " m is " +
             to_text(1e6 * point.thickness) +
             " µm, but cannot be negative; mend it, or zero the gauge on the bare plate");
    }
    if (point.offset < first.offset) first = point;
    if (point.offset > last.offset) last = point;
    if (point.thickness > 0.05 * outline.top && painted.size() < 5 &&
        std::find(painted.begin(), painted.end(), point.offset) == painted.end()) {
      painted.push_back(point.offset);
    }
    if (point.thickness < outline.top / 2) continue;
    outline.low = std::min(outline.low, point.offset);
    outline.high = std::max(outline.high, point.offset);
  }
  if (painted.size() < 5 || outline.low == outline.high) {
    reject(
        "too few readings lie in the paint: a fit needs 5 different offsets there, and 2 at "
        "over half of the thickest; measure about 15, from edge to edge");
  }
  const StripePoint& rim = first.thickness > last.thickness ? first : last;
  outline.rim = rim.thickness;
  if (outline.rim > 0.7 * outline.top) {
    reject("the readings end at the offset " + to_text(rim.offset) + " m with " +
           to_text(100 * outline.rim / outline.top, 3) +
           "% of the thickest, so the stripe's width is not known; measure out to both edges");
  }
  return outline;
}

/// Splits the `dry` flow into the three factors of `fit.gun`.
SPRAYKIN_COLD inline void split_dry_flow(double dry, const StripeSettings& known, StripeFit& fit) {
  Gun& gun = fit.gun;
  const bool by_efficiency = known.flow && !known.transfer_efficiency;
  double& rest = !known.flow ? gun.flow : by_efficiency ? gun.transfer_efficiency : gun.solids;
  const std::string name = !known.flow ? "flow" : by_efficiency ? "transfer efficiency" : "solids";
  rest *= dry / dry_flow(gun);
  if (known.flow && !(rest >= 1e-3 && rest <= 1)) {
    reject("the stripe holds " + to_text(6e7 * dry, 4) + " ml/min of dry paint, so at a flow of " +
           to_text(6e7 * gun.flow) + " ml/min the " + name + " would be " + to_text(rest, 3) +
           ", but must be from 0.001 to 1; check the flow, the solids, the speed and the passes");
  }
  std::string assumed;
  if (!known.solids && &rest != &gun.solids) assumed = "solids of " + to_text(gun.solids);
  if (!known.transfer_efficiency && !by_efficiency) {
    assumed += (assumed.empty() ? "" : " and ") +
               ("a transfer efficiency of " + to_text(gun.transfer_efficiency));
  }
  if (assumed.empty()) return;
  fit.notes.push_back("a stripe shows only flow × solids × efficiency, so the " + name +
                      " assumes " + assumed + "; the film does not depend on that");
}

SPRAYKIN_COLD inline void note_doubts(const StripeOutline& outline, StripeFit& fit) {
  if (!fit.gun.fan_depth) {
    fit.notes.emplace_back(
        "a stripe does not show the fan's depth, so the fan is taken as round; measure it on a "
        "spot sprayed at rest");
  }
  if (outline.rim > 0.15 * fit.peak) {
    fit.notes.push_back("the readings end at " + to_text(100 * outline.rim / fit.peak, 2) +
                        "% of the peak, so the fan's edge is extrapolated; measure further out, "
                        "and subtract any primer");
  }
  if (fit.rms_error > 0.08 * fit.peak) {
    fit.notes.emplace_back(
        "the fit is poor: the model is one symmetric hump, so look for a wrong reading, or a split "
        "or lopsided fan");
  }
  if (fit.gun.beta == 1) {
    fit.notes.emplace_back("β is at its least: the stripe may be flatter than the model can be");
  } else if (fit.gun.beta == 20 || fit.fan_width_error > 0.1 * fit.gun.fan_width) {
    fit.notes.emplace_back(
        "a wider fan with a higher β leaves nearly the same stripe, so use the two only together");
  }
}

}  // namespace detail

/// The gun whose stripe is nearest to `points`, by least squares. They may come in any order, and
/// repeat an offset. Throws std::invalid_argument, with the mend, for points that do not determine
/// a gun, or that contradict `settings`.
inline StripeFit fit_gun(const std::vector<StripePoint>& points, const StripeSettings& settings) {
  using Curve = detail::StripeCurve;
  detail::require_positive("speed", settings.speed);
  detail::require_positive("standoff", settings.standoff);
  detail::require(settings.passes >= 1, "passes", settings.passes, "at least 1");
  if (settings.flow && settings.solids && settings.transfer_efficiency) {
    detail::reject(
        "the stripe fixes the product of flow, solids and efficiency; leave out the one that is "
        "least sure");
  }
  StripeFit fit;
  Gun& gun = fit.gun;
  gun.fan_depth = settings.fan_depth;
  gun.flow = settings.flow.value_or(gun.flow);
  gun.solids = settings.solids.value_or(gun.solids);
  gun.transfer_efficiency = settings.transfer_efficiency.value_or(gun.transfer_efficiency);
  detail::require_gun(gun);

  const detail::StripeOutline outline = detail::stripe_outline(points);
  const double middle = (outline.low + outline.high) / 2;
  const double size = outline.high - outline.low;
  if (size > 3 * settings.standoff) {
    detail::reject("the stripe is " + detail::to_text(size) + " m wide at half its height, which " +
                   "no gun sprays from " + detail::to_text(settings.standoff) +
                   " m; give the offsets in m, or name their unit, as in \"offset (mm)\"");
  }
  if (outline.top < 1e-8 || outline.top > 0.01) {
    detail::reject("the thickest reading is " + detail::to_text(1e6 * outline.top) +
                   " µm, but must be from 0.01 to 10000; check the unit of the thickness");
  }
  std::vector<detail::StripeFitter::Reading> readings;
  readings.reserve(points.size());
  for (const StripePoint& point : points) {
    readings.push_back({(point.offset - middle) / size, point.thickness / outline.top});
  }
  const detail::StripeFitter fitter(readings);
  const Curve curve = fitter.best();
  const Curve::Values errors = fitter.errors(curve);
  const double flow_unit = size * outline.top * settings.speed / settings.passes;

  gun.fan_width = 2 * size * curve.values[Curve::half_width];
  gun.beta = curve.values[Curve::beta];
  fit.centre = middle + size * curve.values[Curve::centre];
  fit.peak = outline.top * curve.peak;
  fit.rms_error = outline.top * std::sqrt(fitter.squares(curve) / double(points.size()));
  for (const auto& [offset, thickness] : readings) {
    fit.max_error = std::max(fit.max_error, outline.top * std::abs(curve.at(offset) - thickness));
  }
  fit.fan_width_error = 2 * size * errors[Curve::half_width];
  fit.beta_error = errors[Curve::beta];
  fit.dry_flow_error = flow_unit * errors[Curve::section];
  if (!(fit.rms_error < 0.25 * fit.peak)) {
    detail::reject("the readings are " + detail::to_text(1e6 * fit.rms_error, 3) +
                   " µm RMS from the nearest stripe, whose peak is " +
                   detail::to_text(1e6 * fit.peak, 3) + " µm; measure across one single pass");
  }
  detail::split_dry_flow(flow_unit * curve.values[Curve::section], settings, fit);
  detail::require_gun(gun);
  detail::note_doubts(outline, fit);
  return fit;
}

}  // namespace spraykin
