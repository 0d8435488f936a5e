#include "cell_report.hpp"

#include <spraykin/cell/triangles.hpp>

#include "text.hpp"

namespace cli {
namespace {

using namespace spraykin;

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
