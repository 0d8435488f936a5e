#include "spraykin/robot/dynamics.hpp"

#include <kdl/chainidsolver_recursive_newton_euler.hpp>

#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/kdl.hpp"
#include "support/random.hpp"

namespace dynamics_test {
using namespace spraykin;

Inertia random_body(support::Random& random) {
  const Eigen::Matrix3d root = random.matrix(3, 3, 0.3);
  return {random(0.1, 10), random.vector(3, 0.2), root * root.transpose()};
}

KDL::RigidBodyInertia to_kdl(const Inertia& body) {
  const Eigen::Matrix3d& r = body.rotational;
  return KDL::RigidBodyInertia(
      body.mass, support::to_kdl(body.centre),
      KDL::RotationalInertia(r(0, 0), r(1, 1), r(2, 2), r(0, 1), r(0, 2), r(1, 2)));
}

TEST_CASE("torques match KDL's inverse dynamics, with a payload and a mimic joint") {
  support::Random random(5);
  for (int trial = 0; trial < 500; ++trial) {
    const int count = random.integer(3, 9);
    std::vector<Joint> joints = random.joints(count);
    for (Joint& joint : joints) joint.inertia = random_body(random);
    const Pose tool = random.pose();
    const DynamicsSettings load{9.81 * random.direction(), random_body(random)};

    // KDL's joints are `spread` × ours + `offset`, so our torques are `spread`ᵀ × KDL's.
    const bool mimics = trial % 2 == 1;
    const int n = mimics ? count - 1 : count;
    Eigen::MatrixXd spread = Eigen::MatrixXd::Identity(count, n);
    Eigen::VectorXd offset = Eigen::VectorXd::Zero(count);
    if (mimics) {
      joints.back().mimic = Mimic{1, -1.5, 0.3};
      spread(count - 1, 1) = -1.5;
      offset[count - 1] = 0.3;
    }

    KDL::Chain judge = support::to_kdl(joints, tool);
    for (int i = 0; i <= count; ++i) {
      judge.segments[i].setInertia(to_kdl(i < count ? *joints[i].inertia : load.payload));
    }
    const Eigen::MatrixXd motion = random.matrix(n, 3, 2);
    std::array<KDL::JntArray, 4> arrays{KDL::JntArray(count), KDL::JntArray(count),
                                        KDL::JntArray(count), KDL::JntArray(count)};
    for (int i = 0; i < 3; ++i) arrays[i].data = spread * motion.col(i);
    arrays[0].data += offset;
    KDL::ChainIdSolver_RNE solver(judge, support::to_kdl(load.gravity));
    REQUIRE(solver.CartToJnt(arrays[0], arrays[1], arrays[2], KDL::Wrenches(count + 1),
                             arrays[3]) == 0);

    const Chain<> chain(joints, tool);
    Vector<double, dynamic> torque;
    REQUIRE(support::allocations_in([&] {
              torque = inverse_dynamics(chain, motion.col(0), motion.col(1), motion.col(2), load);
            }) == 0);
    REQUIRE((torque - spread.transpose() * arrays[3].data).cwiseAbs().maxCoeff() < 1e-9);
  }
}

}  // namespace dynamics_test
