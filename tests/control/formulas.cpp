// The paper's sections II and III, one formula at a time.

#include "spraykin/control/clik.hpp"
#include "spraykin/control/mode_switcher.hpp"
#include "spraykin/control/tangent_cone.hpp"
#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace formulas_test {
using namespace spraykin;

TEST_CASE("the pseudo-inverse meets the four Moore-Penrose conditions at any shape and rank") {
  support::Random random(11);
  for (int trial = 0; trial < 1000; ++trial) {
    const int rows = random.integer(1, 8);
    const int columns = random.integer(1, 8);
    const int rank = random.integer(0, std::min(rows, columns));
    const Eigen::MatrixXd left = random.matrix(rows, rank);
    const Eigen::MatrixXd j = left * random.matrix(rank, columns);
    const Eigen::MatrixXd p = pseudo_inverse(j);
    const Eigen::MatrixXd jp = j * p;
    const Eigen::MatrixXd pj = p * j;
    const double tolerance = 1e-13 * (1 + p.squaredNorm());
    REQUIRE((jp * j - j).norm() < tolerance);
    REQUIRE((pj * p - p).norm() < tolerance);
    REQUIRE((jp - jp.transpose()).norm() < tolerance);
    REQUIRE((pj - pj.transpose()).norm() < tolerance);
    REQUIRE(jp.trace() == Approx(rank).margin(1e-6));
  }
}

TEST_CASE("damping is exact away from a singularity, and bounded and continuous through it") {
  double before = 0;
  for (int i = 0; i <= 1000; ++i) {
    const double sigma = 1e-4 * i;
    const double inverse =
        pseudo_inverse(Eigen::Matrix2d(Eigen::Vector2d(1, sigma).asDiagonal()), 0.02)(1, 1);
    REQUIRE(inverse <= 50 + 1e-9);
    REQUIRE(std::abs(inverse - before) < 0.26);
    if (sigma >= 0.02) REQUIRE(inverse == Approx(1 / sigma));
    before = inverse;
  }
}

TEST_CASE("CLIK gives the error the rate −Λe, with the least joint speed") {
  support::Random random(12);
  const Eigen::Matrix3d gain = Eigen::Vector3d(1, 2, 3).asDiagonal();
  for (int trial = 0; trial < 100; ++trial) {
    const TaskValue<double, 3, 6> task{random.vector(3), random.matrix(3, 6), random.vector(3)};
    const Eigen::Vector3d target = random.vector(3);
    const Eigen::Vector3d rate = random.vector(3);
    const Eigen::Matrix<double, 6, 3> inverse =
        task.jacobian.transpose() *
        Eigen::Matrix3d(task.jacobian * task.jacobian.transpose()).inverse();
    const Eigen::Vector3d error = target - task.value;
    REQUIRE((clik(task, target, rate, 0.4) - inverse * (rate - task.drift + 0.4 * error)).norm() <
            1e-10);
    REQUIRE((clik(task, target, rate, gain) - inverse * (rate - task.drift + gain * error)).norm() <
            1e-10);
  }
}

TEST_CASE("CLIK stays bounded at a singularity, and does not allocate") {
  TaskValue<double, 2, 3> task{{0, 0}, Jacobian<double, 2, 3>::Ones()};
  task.jacobian(1, 2) += 1e-9;
  Eigen::Vector3d velocity;
  CHECK(support::allocations_in([&] { velocity = clik(task, {0, 0}, {1, -1}, 1.0); }) == 0);
  CHECK(velocity.norm() < 1e-4);
}

TEST_CASE("in_T_C is Algorithm 1") {
  for (const double rate : {-1.0, 0.0, 1.0}) {
    CHECK(in_T_C(rate, 0.5, 0, 1));
    for (const double low : {0.0, -0.1}) CHECK(in_T_C(rate, low, 0, 1) == (rate >= 0));
    for (const double high : {1.0, 1.1}) CHECK(in_T_C(rate, high, 0, 1) == (rate <= 0));
  }
  CHECK_FALSE(in_T_C(0, std::nan(""), 0, 1));
}

TEST_CASE("the blend starts at 0.057, is a half after its delay, and never reaches 1") {
  const ArctanBlend blend;
  CHECK(blend(0) == Approx(0.057).margin(5e-4));
  CHECK(blend(0.05) == Approx(0.5));
  CHECK(blend(100) < 1);
  CHECK(blend(100) > 0.9999);
  CHECK_REJECTS(ArctanBlend(-1), "sharpness is -1");
}

TEST_CASE("a switch during a blend moves the weights no more than any other step") {
  support::Random random(13);
  ModeSwitcher<3> switcher(ArctanBlend{});
  auto before = switcher.select(0, 0.001);
  CHECK(before[0] == 1);
  std::size_t mode = 0;
  for (int step = 0; step < 5000; ++step) {
    if (random.chance(0.02)) mode = random.integer(0, 2);
    const auto weights = switcher.select(mode, 0.001);
    REQUIRE(weights[0] + weights[1] + weights[2] == Approx(1));
    for (std::size_t i = 0; i < 3; ++i) REQUIRE(std::abs(weights[i] - before[i]) < 0.058);
    before = weights;
  }

  ModeSwitcher<2> abrupt;
  abrupt.select(0, 0.001);
  CHECK(abrupt.select(1, 0.001)[1] == 1);
}

}  // namespace formulas_test
