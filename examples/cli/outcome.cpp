#include <spraykin/job/check.hpp>
#include <spraykin/job/coating.hpp>

#include "job_file.hpp"

// In a file of its own, which compiles beside the others: it is half of the build.
cli::Outcome cli::work_out(const JobFile& file) { return spraykin::run_coating(file); }

cli::Outcome cli::work_out(const JobFile& file, spraykin::Trajectory given) {
  return spraykin::check_trajectory(file, std::move(given));
}
