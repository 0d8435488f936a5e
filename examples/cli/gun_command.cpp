#include <spraykin/io/stripe_file.hpp>

#include "commands.hpp"
#include "text.hpp"

namespace cli {
namespace {

using namespace spraykin;

constexpr double ml_per_min = 1e-6 / 60;

/// The ranges are those of the job's keys.
std::optional<double> option(const std::string& name, const std::optional<std::string>& text,
                             double least, double most, const std::string& unit) {
  if (!text) return std::nullopt;
  const std::optional<double> value = parse_number(*text);
  if (!value) refuse(name + no_number(*text));
  if (*value >= least && *value <= most) return value;
  refuse(name + " is " + typed(*text) + ", but must be from " + brief(least) + " to " +
         brief(most) + unit);
}

StripeSettings stripe_settings(const GunOptions& options) {
  const std::string share = ": a share, not a percentage";
  StripeSettings settings;
  settings.speed = option("--speed", options.speed, 1e-3, 10, " m/s").value_or(0);
  settings.standoff = option("--standoff", options.standoff, 0.005, 3, " m").value_or(0);
  const double passes = option("--passes", options.passes, 1, 1000, "").value_or(1);
  if (passes != std::floor(passes)) refuse("--passes must be a whole number");
  settings.passes = int(passes);
  if (const auto flow = option("--flow", options.flow, 0.01, 1e5, " ml/min")) {
    settings.flow = *flow * ml_per_min;
  }
  settings.solids = option("--solids", options.solids, 1e-3, 1, share);
  settings.transfer_efficiency = option("--efficiency", options.efficiency, 1e-3, 1, share);
  settings.fan_depth = option("--depth", options.depth, 1e-3, 10, " m");
  return settings;
}

/// All but the block is a comment, so the whole of it can go into a job.
void print_gun(const StripeFit& fit, const StripeSettings& settings, std::size_t readings) {
  const Gun& gun = fit.gun;
  const auto key = [](const char* name, double value) {
    std::cout << "  " << name << ": " << brief(value, 5) << '\n';
  };
  std::cout << "gun:  # For spray.standoff: " << brief(settings.standoff) << '\n';
  key("fan_width", gun.fan_width);
  if (gun.fan_depth) key("fan_depth", *gun.fan_depth);
  key("beta", gun.beta);
  key("flow_ml_per_min", gun.flow / ml_per_min);
  key("solids", gun.solids);
  key("transfer_efficiency", gun.transfer_efficiency);
  std::cout << "# Stripe: " << fixed(1e6 * fit.peak, 1) << " µm thick at its centre, at the offset "
            << fixed(fit.centre, 4) << " m; " << brief(dry_flow(gun) / ml_per_min, 4)
            << " ml/min of dry paint.\n"
            << "# Error of the fit: " << fixed(1e6 * fit.rms_error, 2) << " µm RMS ("
            << percent(fit.rms_error / fit.peak, 1) << " of the peak), and "
            << fixed(1e6 * fit.max_error, 2) << " µm at most, over " << readings << " readings.\n"
            << "# Standard errors: fan_width " << fixed(fit.fan_width_error, 4) << " m, beta "
            << fixed(fit.beta_error, 2) << ", dry paint "
            << percent(fit.dry_flow_error / dry_flow(gun), 1) << ".\n";
  for (const std::string& note : fit.notes) std::cout << "# Note: " << note << ".\n";
  if (!gun.fan_depth || int(bool(settings.flow)) + int(bool(settings.solids)) +
                                int(bool(settings.transfer_efficiency)) <
                            2) {
    std::cout
        << "# Give what you know with --depth, and two of --flow, --solids and --efficiency.\n";
  }
}

}  // namespace

int describe_gun(const GunOptions& options) {
  const StripeSettings settings = stripe_settings(options);
  const std::vector<StripePoint> points = read_stripe(options.stripe);
  StripeFit fit;
  try {
    fit = fit_gun(points, settings);
  } catch (const std::invalid_argument& error) {
    refuse(options.stripe + ": " + error.what());
  }
  // A job takes no thinner fan.
  option("--depth", options.depth, fit.gun.fan_width / 99, 10, " m");
  print_gun(fit, settings, points.size());
  return 0;
}

}  // namespace cli
