// Someone else's kinematics, here Orocos KDL's, under the spray controller. A robot is any type
// with `limits()` and `forward()`.

#include <cstdio>
#include <kdl/chainfksolverpos_recursive.hpp>
#include <kdl/chainjnttojacsolver.hpp>
#include <memory>
#include <spraykin/spraykin.hpp>

namespace {

/// KDL's solvers refer to their chain and change as they work, so copies of this robot share one
/// workspace, and must stay on one thread.
class KdlRobot {
 public:
  explicit KdlRobot(const KDL::Chain& chain) : work_(std::make_shared<Work>(chain)) {}

  [[nodiscard]] spraykin::JointLimits<double, 6> limits() const {
    auto limits = spraykin::JointLimits<double, 6>::none();
    limits.velocity.setConstant(3.14);
    limits.acceleration.setConstant(10);
    return limits;
  }

  [[nodiscard]] spraykin::ToolState<double, 6> forward(const spraykin::Vector<double, 6>& q) const {
    KDL::Frame tool;
    work_->q.data = q;
    work_->pose_solver.JntToCart(work_->q, tool);
    work_->jacobian_solver.JntToJac(work_->q, work_->jacobian);
    return {Eigen::Vector3d(tool.p.data), Eigen::Matrix<double, 3, 3, Eigen::RowMajor>(tool.M.data),
            work_->jacobian.data.topRows<3>(), work_->jacobian.data.bottomRows<3>()};
  }

 private:
  struct Work {
    explicit Work(const KDL::Chain& given) : chain(given) {}
    KDL::Chain chain;
    KDL::ChainFkSolverPos_recursive pose_solver{chain};
    KDL::ChainJntToJacSolver jacobian_solver{chain};
    KDL::JntArray q{6};
    KDL::Jacobian jacobian{6};
  };
  std::shared_ptr<Work> work_;
};

}  // namespace

int main() {
  constexpr double right = spraykin::pi / 2;
  KDL::Chain chain;
  for (const auto& [a, alpha, d] : {std::array{0.0, right, 0.089},
                                    {-0.425, 0.0, 0.0},
                                    {-0.392, 0.0, 0.0},
                                    {0.0, right, 0.109},
                                    {0.0, -right, 0.095},
                                    {0.0, 0.0, 0.082}}) {
    chain.addSegment(KDL::Segment(KDL::Joint(KDL::Joint::RotZ), KDL::Frame::DH(a, alpha, d, 0)));
  }

  const KdlRobot arm(chain);
  const spraykin::Plane table{-0.45};
  const spraykin::LawnMower pattern{{0.15, 0.50}, 0.3, 0.07};
  const spraykin::SpraySettings settings;
  const auto start =
      spraykin::start_posture(arm, table, pattern, settings, {-2.1, -0.6, 2.0, -3.0, -1.6, 0.0});
  const spraykin::Metrics metrics =
      spraykin::simulate(spraykin::SprayController{arm, table, pattern, settings, start}).metrics;

  std::printf("%s: nozzle path %.3f m, tilt up to %.2f°, error up to %.4f mm\n",
              to_string(metrics.first_not_ok.status), metrics.nozzle_path,
              spraykin::degrees(metrics.max_tilt), 1e3 * metrics.max_error);
  return metrics.first_not_ok.ok() ? 0 : 1;
}
