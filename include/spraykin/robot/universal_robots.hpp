#pragma once
/// Universal Robots arms. Figures are from the configuration files of
/// UniversalRobots/Universal_Robots_ROS2_Description (October 2024).
///
/// The base frame is the teach pendant's (`base` in the URDF) and the tool is the flange (`tool0`).
/// The maker publishes no acceleration limits, so these chains have none: set yours with
/// `Chain::with_limits`. Links are point masses.

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/robot/dh.hpp"

namespace spraykin {
namespace detail {

struct UrModel {
  std::string_view name;
  std::array<double, 6> lengths;  ///< d1, a2, a3, d4, d5, d6
  std::array<double, 6> masses;
  std::array<double, 6> speeds_deg;
  std::array<double, 6> torques;
  std::array<std::array<double, 3>, 6> centres;  ///< In each link's standard D-H frame.
};

inline constexpr std::array<UrModel, 9> ur_models{{
    {"ur5_paper",
     {0.089, -0.425, -0.392, 0.109, 0.095, 0.082},
     {3.7, 8.393, 2.33, 1.219, 1.219, 0.1879},
     {180, 180, 180, 180, 180, 180},
     {150, 150, 150, 28, 28, 28},
     {{{0, -0.02561, 0.00193},
       {0.2125, 0, 0.11336},
       {0.15, 0, 0.0265},
       {0, -0.0018, 0.01634},
       {0, 0.0018, 0.01634},
       {0, 0, -0.001159}}}},
    {"ur3",
     {0.1519, -0.24365, -0.21325, 0.11235, 0.08535, 0.0819},
     {2, 3.42, 1.26, 0.8, 0.8, 0.35},
     {180, 180, 180, 360, 360, 360},
     {56, 56, 28, 12, 12, 12},
     {{{0, -0.02, 0},
       {0.13, 0, 0.1157},
       {0.05, 0, 0.0238},
       {0, 0, 0.01},
       {0, 0, 0.01},
       {0, 0, -0.02}}}},
    {"ur5",
     {0.089159, -0.425, -0.39225, 0.10915, 0.09465, 0.0823},
     {3.7, 8.393, 2.33, 1.219, 1.219, 0.1879},
     {180, 180, 180, 180, 180, 180},
     {150, 150, 150, 28, 28, 28},
     {{{0, -0.02561, 0.00193},
       {0.2125, 0, 0.11336},
       {0.15, 0, 0.0265},
       {0, -0.0018, 0.01634},
       {0, 0.0018, 0.01634},
       {0, 0, -0.001159}}}},
    {"ur10",
     {0.1273, -0.612, -0.5723, 0.163941, 0.1157, 0.0922},
     {7.1, 12.7, 4.27, 2, 2, 0.365},
     {120, 120, 180, 180, 180, 180},
     {330, 330, 150, 56, 56, 56},
     {{{0.021, 0, 0.027},
       {0.38, 0, 0.158},
       {0.24, 0, 0.068},
       {0, 0.007, 0.018},
       {0, 0.007, 0.018},
       {0, 0, -0.026}}}},
    {"ur3e",
     {0.15185, -0.24355, -0.2132, 0.13105, 0.08535, 0.0921},
     {1.98, 3.4445, 1.437, 0.871, 0.805, 0.261},
     {180, 180, 180, 360, 360, 360},
     {54, 54, 28, 9, 9, 9},
     {{{0, -0.02, 0},
       {0.13, 0, 0.1157},
       {0.05, 0, 0.0238},
       {0, 0, 0.01},
       {0, 0, 0.01},
       {0, 0, -0.02}}}},
    {"ur5e",
     {0.1625, -0.425, -0.3922, 0.1333, 0.0997, 0.0996},
     {3.761, 8.058, 2.846, 1.37, 1.3, 0.365},
     {180, 180, 180, 180, 180, 180},
     {150, 150, 150, 28, 28, 28},
     {{{0, -0.02561, 0.00193},
       {0.2125, 0, 0.11336},
       {0.15, 0, 0.0265},
       {0, -0.0018, 0.01634},
       {0, 0.0018, 0.01634},
       {0, 0, -0.001159}}}},
    {"ur10e",
     {0.1807, -0.6127, -0.57155, 0.17415, 0.11985, 0.11655},
     {7.369, 13.051, 3.989, 2.1, 1.98, 0.615},
     {120, 120, 180, 180, 180, 180},
     {330, 330, 150, 54, 54, 54},
     {{{0.021, 0, 0.027},
       {0.38, 0, 0.158},
       {0.24, 0, 0.068},
       {0, 0.007, 0.018},
       {0, 0.007, 0.018},
       {0, 0, -0.026}}}},
    {"ur16e",
     {0.1807, -0.4784, -0.36, 0.17415, 0.11985, 0.11655},
     {7.369, 10.45, 4.321, 2.18, 2.033, 0.907},
     {120, 120, 180, 180, 180, 180},
     {330, 330, 150, 54, 54, 54},
     {{{0, -0.016, 0.03},
       {0.302, 0, 0.16},
       {0.194, 0, 0.065},
       {0, -0.009, 0.011},
       {0, 0.018, 0.012},
       {0, 0, -0.044}}}},
    {"ur20",
     {0.2363, -0.862, -0.7287, 0.201, 0.1593, 0.1543},
     {16.343, 29.632, 7.879, 3.054, 3.126, 0.926},
     {120, 120, 150, 210, 210, 210},
     {738, 738, 433, 107, 107, 107},
     {{{0, -0.061, 0.0062},
       {0.5226, 0, 0.2098},
       {0.3234, 0, 0.0604},
       {0, -0.0026, 0.0393},
       {0, 0.0024, 0.0379},
       {0, 0, -0.0293}}}},
}};

template <class Geometry>
SPRAYKIN_COLD std::vector<Joint> ur_joints(const UrModel& model, const Geometry& geometry) {
  constexpr std::array<std::string_view, 6> names{"shoulder_pan_joint", "shoulder_lift_joint",
                                                  "elbow_joint",        "wrist_1_joint",
                                                  "wrist_2_joint",      "wrist_3_joint"};
  std::vector<Joint> joints = geometry.joints();
  for (std::size_t i = 0; i < joints.size(); ++i) {
    Joint& joint = joints[i];
    joint.name = names[i];
    joint.lower = -2 * pi;
    joint.upper = 2 * pi;
    joint.velocity = radians(model.speeds_deg[i]);
    joint.effort = model.torques[i];
    const Pose& dh_frame = i + 1 < joints.size() ? joints[i + 1].origin : geometry.tool();
    joint.inertia = Inertia{model.masses[i], dh_frame * Eigen::Vector3d(model.centres[i].data())};
  }
  return joints;
}

}  // namespace detail

/// `model` is one of ur3, ur5, ur10, ur3e, ur5e, ur10e, ur16e and ur20, or ur5_paper: the paper's
/// table, which is the UR5 rounded to millimetres.
template <class Scalar = double, int N = 6>
SPRAYKIN_COLD Chain<Scalar, N> universal_robot(std::string_view model) {
  std::string known;
  for (const detail::UrModel& candidate : detail::ur_models) {
    known += (known.empty() ? "" : ", ") + std::string(candidate.name);
    if (candidate.name != model) continue;
    const auto& [d1, a2, a3, d4, d5, d6] = candidate.lengths;
    const auto geometry = dh_chain<Scalar, N>(
        {{0, pi / 2, d1}, {a2, 0, 0}, {a3, 0, 0}, {0, pi / 2, d4}, {0, -pi / 2, d5}, {0, 0, d6}});
    return Chain<Scalar, N>(detail::ur_joints(candidate, geometry), geometry.tool());
  }
  detail::reject("model is \"" + std::string(model) + "\", but must be one of " + known);
}

}  // namespace spraykin
