#pragma once
/// One Universal Robots arm's own geometry, from the file that the UR ROS driver's
/// `calibration_correction` extracts. Link with yaml-cpp.

#include <filesystem>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/io/detail/ur_origins.hpp"
#include "spraykin/io/text.hpp"
#include "spraykin/robot/universal_robots.hpp"

namespace spraykin {

/// `universal_robot(model)` with the geometry in the calibration file. Names, limits, inertias and
/// the base and tool frames stay the preset's. Throws std::invalid_argument for a broken file, and
/// for one that belongs to another model.
template <class Scalar = double, int N = 6>
Chain<Scalar, N> read_ur_calibration(const std::filesystem::path& path, std::string_view model) {
  std::vector<Joint> joints = universal_robot<Scalar, N>(model).joints();
  const detail::UrOrigins origins = detail::parse_ur_origins(read_text_file(path), path.string());
  detail::require_ur_model(origins, model, path.string());

  // The file's link frames are not the preset's, so each mass is carried over at the zero posture.
  Pose old_in_new = Pose::Identity();
  for (std::size_t i = 0; i < joints.size(); ++i) {
    Joint& joint = joints[i];
    old_in_new = origins[i].inverse() * old_in_new * joint.origin;
    joint.origin = origins[i];
    if (!joint.inertia) continue;
    Inertia& inertia = *joint.inertia;
    inertia.centre = old_in_new * inertia.centre;
    inertia.rotational = old_in_new.linear() * inertia.rotational * old_in_new.linear().transpose();
  }
  return Chain<Scalar, N>(std::move(joints));
}

}  // namespace spraykin
