#include "cell_report.hpp"

#include <spraykin/cell/triangles.hpp>

#include "text.hpp"

namespace cli {
namespace {

using namespace spraykin;

constexpr std::array limit_names{
    std::pair{"min_position", Limit::lower}, std::pair{"max_position", Limit::upper},
    std::pair{"velocity", Limit::velocity}, std::pair{"acceleration", Limit::acceleration},
    std::pair{"jerk", Limit::jerk}};

/// The links that move and carry a body, each once.
std::vector<int> carriers(const Cell& cell) {
  std::vector<int> links;
  for (const Body& body : cell.bodies()) {
    if (body.link != fixed_link && std::count(links.begin(), links.end(), body.link) == 0)
      links.push_back(body.link);
  }
  return links;
}

}  // namespace

std::string unchecked_text(const JobFile& file) {
  if (!file.job.cell || file.job.cell->missing().empty()) return "";
  const std::vector<MissingShape>& missing = file.job.cell->missing();
  std::vector<std::string> links;
  links.reserve(missing.size());
  for (const MissingShape& shape : missing) links.push_back(shape.link);
  return "NOT CHECKED for collisions, but for a line through the joints against the part: " +
         joined(links) + ". " + (links.size() > 1 ? "Why, for the first: " : "Why: ") +
         missing.front().reason + ".";
}

void add_cell_summary(Json& summary, const JobFile& file, const Outcome& outcome) {
  const JobResult& result = outcome.result;
  summary["collision_checked"] = result.collision_checked;
  summary["min_clearance"] = result.min_clearance;
  summary["nearest"] = result.min_clearance < unlimited
                           ? Json::array({result.nearest.first, result.nearest.second})
                           : Json();
  summary["unchecked"] = Json::array();
  for (const MissingShape& shape :
       file.job.cell ? file.job.cell->missing() : std::vector<MissingShape>()) {
    summary["unchecked"].push_back({{"link", shape.link}, {"reason", shape.reason}});
  }
  for (const auto& [name, limit] : limit_names)
    summary["limit_sources"][name] = file.sources.describe(limit);
}

std::string clearance_text(const Outcome& outcome) {
  const JobResult& result = outcome.result;
  std::string text = fixed(1e3 * result.min_clearance, 0) + " mm, from " + result.nearest.first +
                     " to " + result.nearest.second;
  if (result.collision_checked) return text;
  return text + ", of what has a shape; " + fixed(1e3 * result.clearance, 0) +
         " mm from the arm's skeleton to the part";
}

std::string limit_sources_text(const JobFile& file) {
  const auto source = [&](Limit limit) { return file.sources.describe(limit); };
  std::string text = "Position: " + source(Limit::lower);
  if (source(Limit::upper) != source(Limit::lower))
    text += " (lower), " + source(Limit::upper) + " (upper)";
  return text + ". Velocity: " + source(Limit::velocity) +
         ". Acceleration: " + source(Limit::acceleration) + ". Jerk: " + source(Limit::jerk);
}

Json mesh_json(const Mesh& mesh) {
  std::vector<long> vertices, faces;
  for (const Eigen::Vector3d& vertex : mesh.vertices) {
    for (const double coordinate : vertex) vertices.push_back(std::lround(1e4 * coordinate));
  }
  for (const auto& face : mesh.faces) faces.insert(faces.end(), face.begin(), face.end());
  return {{"vertices", vertices}, {"faces", faces}};
}

Json cell_json(const JobFile& file) {
  Json bodies = Json::array();
  if (!file.job.cell) return {{"bodies", bodies}};
  const Cell& cell = *file.job.cell;
  const std::vector<int> links = carriers(cell);
  const std::vector<Pose> poses = cell.poses(Cell::Joints::Zero(cell.size()));
  const std::vector<NamePair> pairs = cell.pairs(Among::cell);
  const std::size_t most_faces = std::clamp<std::size_t>(40'000 / cell.bodies().size(), 100, 2500);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const Body& body = cell.bodies()[i];
    if (body.name == "part") continue;
    const bool moves = body.link != fixed_link;
    const Mesh mesh = placed(triangles(body, most_faces), moves ? Pose::Identity() : poses[i]);
    const auto is_second = [&](const NamePair& pair) { return pair.second == body.name; };
    Json entry = mesh_json(mesh);
    entry["name"] = body.name;
    entry["frame"] = moves ? std::find(links.begin(), links.end(), body.link) - links.begin() : -1;
    entry["obstacle"] = std::any_of(pairs.begin(), pairs.end(), is_second);
    bodies.push_back(entry);
  }
  return {{"bodies", bodies},
          {"frames", links.size()},
          {"complete", cell.missing().empty()},
          {"floor", file.floor ? Json(*file.floor) : Json()}};
}

void add_cell_poses(const Cell& cell, const Cell::Joints& q, std::vector<long>& list) {
  const std::vector<Pose> poses = cell.poses(q);
  for (const int link : carriers(cell)) {
    std::size_t i = 0;
    while (cell.bodies()[i].link != link) ++i;
    const Eigen::Quaterniond turn(poses[i].linear());
    for (const double value : Eigen::Vector3d(poses[i].translation()))
      list.push_back(std::lround(1e4 * value));
    for (const double value : turn.coeffs()) list.push_back(std::lround(1e4 * value));
  }
}

}  // namespace cli
