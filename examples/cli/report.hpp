#pragma once
/// report.html: one file that opens offline.

#include <ostream>

#include "job_file.hpp"

namespace cli {

/// With several outcomes, the page compares them.
void write_report(std::ostream& out, const JobFile& file, const std::vector<Outcome>& outcomes);

}  // namespace cli
