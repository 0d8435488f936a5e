#pragma once
/// An outcome in figures: for scripts, and for people.

#include <array>
#include <nlohmann/json.hpp>

#include "job_file.hpp"

namespace cli {

using Json = nlohmann::ordered_json;

/// The content of summary.json.
Json summary(const JobFile& file, const Outcome& outcome);

/// Text that is no UTF-8, such as a file's name may be, is mended instead of refused.
std::string json_text(const Json& json, int indent = -1);

/// A label and its text for each key figure.
std::vector<std::array<std::string, 2>> key_figures(const JobFile& file, const Outcome& outcome);

/// A row for each outcome, under a row of headings.
std::vector<std::vector<std::string>> comparison(const std::vector<Outcome>& outcomes);

}  // namespace cli
