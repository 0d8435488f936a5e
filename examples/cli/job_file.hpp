#pragma once
/// A job file, read and checked, as the library's objects.

#include <filesystem>
#include <spraykin/analysis/energy.hpp>
#include <spraykin/analysis/film.hpp>
#include <spraykin/job/job.hpp>
#include <spraykin/surface/fit.hpp>

namespace cli {

struct JobFile {
  std::filesystem::path file;
  spraykin::Job<> job;
  spraykin::Mesh part;  ///< What is to be coated, in the robot's base frame.
  spraykin::FilmSettings film;
  spraykin::EnergySettings energy;
  std::optional<spraykin::FitReport> fit;  ///< If the part is a mesh.
  std::vector<std::string> notes;          ///< What was missing or assumed.
};

/// These throw std::invalid_argument with the file, the line or key, and the mend.
JobFile read_job(const std::filesystem::path& file);
spraykin::Method parse_method(const std::string& name);
/// The length of a unit, m.
double parse_unit(const std::string& name);

}  // namespace cli
