#pragma once
/// A job's cell, for people: what was checked and what was not, and what the report draws.

#include "summary.hpp"

namespace cli {

/// A sentence on the links that have no shape; empty if all have one.
std::string unchecked_text(const JobFile& file);

/// The keys of summary.json on collisions and on the limits' sources.
void add_cell_summary(Json& summary, const JobFile& file, const Outcome& outcome);
std::string clearance_text(const Outcome& outcome);
std::string limit_sources_text(const JobFile& file);

/// In whole tenths of a millimetre, which keeps the page small.
Json mesh_json(const spraykin::Mesh& mesh);

/// The bodies but the part, each with the number of its frame in `add_cell_poses`; and the floor.
Json cell_json(const JobFile& file);

/// Appends each frame at `q`: its position and its quaternion, in units of 1e-4.
void add_cell_poses(const spraykin::Cell& cell, const spraykin::Cell::Joints& q,
                    std::vector<long>& list);

}  // namespace cli
