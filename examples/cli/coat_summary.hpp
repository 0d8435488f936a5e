#pragma once
/// What a paint shop asks of a run.

#include "summary.hpp"

namespace cli {

/// The keys of summary.json on paint, and on a coat to order.
void add_coat_summary(Json& summary, const Outcome& outcome);

/// As `key_figures`.
std::vector<std::array<std::string, 2>> coat_figures(const JobFile& file, const Outcome& outcome);

}  // namespace cli
