// Pinocchio in its fastest form: joints about z, and one pass that gives both pose and Jacobian.

#include <pinocchio/algorithm/jacobian.hpp>
#include <pinocchio/multibody/data.hpp>
#include <pinocchio/multibody/model.hpp>

#include "peer.hpp"

namespace bench {
namespace {

pinocchio::Model paper_model() {
  pinocchio::Model model;
  const auto arm = support::paper::arm();
  pinocchio::JointIndex parent = 0;
  for (const spraykin::Joint& joint : arm.joints()) {
    const pinocchio::SE3 origin(Eigen::Matrix3d(joint.origin.linear()),
                                Eigen::Vector3d(joint.origin.translation()));
    parent = model.addJoint(parent, pinocchio::JointModelRZ(), origin, joint.name);
  }
  return model;
}

struct Pinocchio {
  void forward(const Joints& q, PeerTool& tool) {
    tool.jacobian = pinocchio::computeJointJacobians(model, data, q);
    tool.axis = data.oMi[6].rotation().col(2);
    tool.position = data.oMi[6].translation() + flange * tool.axis;
    for (int j = 0; j < 6; ++j) {
      tool.jacobian.col(j).head<3>() += tool.jacobian.col(j).tail<3>().cross(tool.position);
    }
  }

  pinocchio::Model model = paper_model();
  pinocchio::Data data{model};
  double flange = support::paper::arm().tool().translation().z();
};

}  // namespace

void pinocchio_forward(benchmark::State& state) { peer_forward<Pinocchio>(state); }

void pinocchio_step(benchmark::State& state, const Joints& expected) {
  peer_step<Pinocchio>(state, expected);
}

}  // namespace bench
