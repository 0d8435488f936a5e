#pragma once
/// Orocos KDL, the independent judge.

#include <kdl/chain.hpp>
#include <kdl/chainfksolverpos_recursive.hpp>
#include <kdl/chainjnttojacsolver.hpp>
#include <vector>

#include "spraykin/robot/joint.hpp"

namespace support {

inline KDL::Vector to_kdl(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }

inline KDL::Frame to_kdl(const spraykin::Pose& pose) {
  const auto column = [&](int i) { return to_kdl(Eigen::Vector3d(pose.affine().col(i))); };
  return {KDL::Rotation(column(0), column(1), column(2)), column(3)};
}

inline spraykin::Pose from_kdl(const KDL::Frame& frame) {
  spraykin::Pose pose = spraykin::Pose::Identity();
  pose.linear() = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>(frame.M.data);
  pose.translation() = Eigen::Vector3d(frame.p.data);
  return pose;
}

/// One segment for each joint, whose tip is the link's frame, and one for the tool. A mimic joint
/// becomes a free one.
inline KDL::Chain to_kdl(const std::vector<spraykin::Joint>& joints, const spraykin::Pose& tool) {
  KDL::Chain chain;
  for (const spraykin::Joint& joint : joints) {
    const KDL::Frame origin = to_kdl(joint.origin);
    const bool turns = joint.type == spraykin::JointType::revolute;
    chain.addSegment(KDL::Segment(KDL::Joint(origin.p, origin.M * to_kdl(joint.axis),
                                             turns ? KDL::Joint::RotAxis : KDL::Joint::TransAxis),
                                  origin));
  }
  chain.addSegment(KDL::Segment(KDL::Joint(KDL::Joint::None), to_kdl(tool)));
  return chain;
}

/// The paper's D-H table, typed in from the paper and built by KDL alone.
inline KDL::Chain kdl_paper_ur5() {
  constexpr double right = spraykin::pi / 2;
  KDL::Chain chain;
  for (const KDL::Frame& link :
       {KDL::Frame::DH(0, right, 0.089, 0), KDL::Frame::DH(-0.425, 0, 0, 0),
        KDL::Frame::DH(-0.392, 0, 0, 0), KDL::Frame::DH(0, right, 0.109, 0),
        KDL::Frame::DH(0, -right, 0.095, 0), KDL::Frame::DH(0, 0, 0.082, 0)}) {
    chain.addSegment(KDL::Segment(KDL::Joint(KDL::Joint::RotZ), link));
  }
  return chain;
}

struct KdlResult {
  spraykin::Pose pose;
  Eigen::MatrixXd jacobian;  ///< Linear rows, then angular ones.
};

/// At the tip of the first `segments` segments, or of all.
inline KdlResult kdl_forward(const KDL::Chain& chain, const Eigen::VectorXd& q, int segments = -1) {
  KDL::JntArray posture(chain.getNrOfJoints());
  posture.data = q;
  KDL::Frame frame;
  KDL::Jacobian jacobian(chain.getNrOfJoints());
  KDL::ChainFkSolverPos_recursive(chain).JntToCart(posture, frame, segments);
  KDL::ChainJntToJacSolver(chain).JntToJac(posture, jacobian, segments);
  return {from_kdl(frame), jacobian.data};
}

}  // namespace support
