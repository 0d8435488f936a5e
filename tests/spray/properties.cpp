// Random jobs, through random sequences of events. SPRAYKIN_STEPS in the environment sets the
// length.

#include <cstdlib>
#include <numeric>

#include "support/allocations.hpp"
#include "support/catch.hpp"
#include "support/random_job.hpp"
#include "support/watch.hpp"

namespace properties_test {
using namespace spraykin;
using support::Sprayer;
using Player = PlanPlayer<Chain<>, AnySurface>;
using Counts = std::array<long, 8>;

struct Shifted {
  LawnMower path;
  Eigen::Vector2d offset;

  [[nodiscard]] double length() const { return path.length(); }
  [[nodiscard]] PathPoint at(double s) const {
    PathPoint point = path.at(s);
    point.position += offset;
    return point;
  }
};

/// One job from its start to its end. `play` names the first property that breaks.
template <class Controller>
class Run {
 public:
  Run(Controller controller, const support::RandomJob& job, support::Random& random, bool feasible)
      : controller_(std::move(controller)),
        job_(job),
        random_(random),
        watch_(job.arm.limits(), controller_.position()),
        smoothing_(detail::smoothing_time(job.arm.limits())),
        jitter_(random.chance(0.3) ? 0.5 : 0),
        eventful_(random.chance(0.7)),
        feasible_(feasible) {
    if (steers && random.chance(0.25)) belt_ = random.vector(3, 0.006);
    if (!belt_.isZero() && random.chance(0.5)) noise_ = random(0, 1e-3);
  }

  /// `length` is the parameter that there is to spray, and `rate` its rate at full speed.
  const char* play(Counts& counts, double length, double rate) {
    for (int step = 0; !controller_.finished(); ++step) {
      const double period = job_.settings.period * (1 + random_(-jitter_, jitter_));
      typename Controller::Command command;
      const double from = controller_.parameter();
      if (eventful_ && random_.chance(period * 0.7)) happen();
      if (!feasible_ && step == 1500) stop();
      if (support::allocations_in([&] {
            drive();
            command = controller_.step(period);
          }) > 0) {
        return "allocation";
      }
      time_ += period;
      if (const char* fault = check(command, period)) return fault;
      ++counts[std::size_t(command.status)];
      if (command.gun) painted_ += controller_.parameter() - from;
      if (feasible_ && time_ > 4 * length / rate + 1 + 5 * events_) return "a feasible path ends";
    }
    if (!watch_.velocity().isZero()) return "it ends at rest";
    if (switches_ > 2 + 4 * events_ && feasible_) return "the gun does not chatter";
    if (!feasible_ || stopping_) return nullptr;
    if (controller_.parameter() < length) return "a feasible path is done";
    // Each seam is as fine as a period.
    const double slack = (2 + events_) * 1.5 * job_.settings.period * rate;
    return jumped_ || std::abs(painted_ - length) < slack ? nullptr : "all of it is sprayed once";
  }

 private:
  static constexpr bool steers = std::is_same_v<Controller, Sprayer>;

  void happen() {
    ++events_;
    switch (random_.integer(0, 9)) {
      case 0:
        return stop();
      case 1:
      case 2:
      case 3:
        resume_at_ = time_ + random_(0, 1);
        expect_rest();
        return controller_.pause();
      case 4:
      case 5:
      case 6:
        full_speed_at_ = time_ + random_(0, 1);
        return controller_.set_speed_override(random_(-0.3, 1));
      case 7:
        if (stopping_) return;
        watch_.restart(controller_.position(), Sprayer::Joints::Zero(job_.arm.size()));
        rest_by_ = unlimited;
        return controller_.restart(controller_.position());
      default:
        if constexpr (steers) jump();
    }
  }

  void jump() {
    jumped_ = true;
    if (random_.chance(0.5)) {
      shift_ += random_.vector(3, 0.02);
    } else {
      const Eigen::Vector2d offset = random_.vector(2, 0.02);
      controller_.path() = Shifted{job_.path, offset};
    }
  }

  /// What the caller does in every period.
  void drive() {
    if (time_ > full_speed_at_) controller_.set_speed_override(1);
    if (time_ > resume_at_) {
      controller_.resume();
      if (!stopping_) rest_by_ = unlimited;
    }
    if constexpr (steers) {
      if (belt_.isZero() && shift_.isZero()) return;
      const Eigen::Vector3d noise(0, noise_ * (random_(-1, 1) + random_(-1, 1) + random_(-1, 1)),
                                  0);
      controller_.move_part(make_pose(shift_ + time_ * belt_ + noise), {belt_});
    }
  }

  void stop() {
    stopping_ = true;
    expect_rest();
    controller_.request_stop();
  }

  /// Within twice the least braking time, and 0.2 s. A jerk limit lengthens that time.
  void expect_rest() {
    const auto limits = detail::reference_limits(job_.arm.limits());
    double least = 0;
    for (int j = 0; j < limits.size(); ++j) {
      const double most =
          limits.acceleration[j] < unlimited ? limits.acceleration[j] : default_acceleration;
      least = std::max(least, std::abs(watch_.velocity()[j]) / most);
    }
    rest_by_ = std::min(rest_by_, time_ + 2 * (least + smoothing_) + 0.2);
  }

  const char* check(const typename Controller::Command& command, double period) {
    const Sprayer::Joints before = watch_.acceleration();
    if (const char* limit = watch_.broken(command.position, period)) return limit;
    if (!std::isfinite(command.velocity.sum()) || !(command.progress >= 0 && command.progress <= 1))
      return "finite";
    if (time_ > rest_by_ && !watch_.velocity().isZero()) return "a stop ends in time";
    if (stopping_ && time_ > rest_by_ && !controller_.finished()) return "a stop finishes";
    if (command.gun && (stopping_ || time_ < resume_at_)) return "the gun is off in a stop";
    if (command.gun && controller_.error() > job_.settings.tolerance)
      return "the gun is on the path";
    if ((command.ok() || command.gun) && noise_ == 0) {
      const auto tool = job_.arm.forward(command.position);
      const Eigen::Vector3d nozzle = tool.position - shift_ - time_ * belt_;
      const double tilt =
          tilt_angle(tool.axis(), job_.surface.intersect(nozzle, tool.axis()).point.normal);
      if (!(tilt <= std::max(job_.settings.max_tilt, radians(0.05)) + (jumped_  ? 1e-2
                                                                       : steers ? 1e-9
                                                                                : 1e-6)))
        return "tilt";
    }
    switches_ += command.gun != std::exchange(gun_, command.gun) ? 1 : 0;
    bool turns_round = false;
    for (int j = 0; j < before.size(); ++j) {
      const double most = std::min(job_.arm.limits().acceleration[j], default_acceleration);
      turns_round = turns_round || before[j] * watch_.acceleration()[j] < -0.25 * most * most;
    }
    chatter_ += (turns_round ? 1 : 0) - chatter_ / 200;
    return chatter_ > 100 ? "the joints do not chatter" : nullptr;
  }

  Controller controller_;
  const support::RandomJob& job_;
  support::Random& random_;
  support::LimitWatch watch_;
  Eigen::Vector3d belt_{0, 0, 0}, shift_{0, 0, 0};
  double smoothing_, jitter_, noise_ = 0;
  double time_ = 0, painted_ = 0, chatter_ = 0;
  double resume_at_ = 0, full_speed_at_ = 0, rest_by_ = unlimited;
  int events_ = 0, switches_ = 0;
  bool eventful_, feasible_, stopping_ = false, jumped_ = false, gun_ = false;
};

const char* play(int trial, Counts& counts) {
  support::Random random(1000 + trial);
  const bool feasible = trial % 3 != 0;
  support::RandomJob job = feasible ? support::jobs::feasible(random) : support::jobs::wild(random);
  const Sprayer sprayer(job.arm, job.surface, job.path, job.settings, job.start);
  if (!feasible || random.chance(0.7)) {
    return Run(sprayer, job, random, feasible).play(counts, job.path.length(), job.settings.speed);
  }
  // The run as a plan, on an arm that may be slower.
  const Trajectory plan = simulate(sprayer).trajectory;
  const auto sprays = [](const Sample& sample) { return sample.gun; };
  const double length =
      job.settings.period * double(std::count_if(plan.begin(), plan.end(), sprays));
  if (random.chance(0.3)) job.arm = job.arm.with_acceleration_limit(random(2, 5));
  job.settings.max_tilt += radians(0.1);
  return Run(Player(job.arm, job.surface, plan, job.settings, job.start), job, random, true)
      .play(counts, length, 1);
}

TEST_CASE("no random job or event breaks a limit, chatters, or fails to end") {
  const char* asked = std::getenv("SPRAYKIN_STEPS");
  const long total = asked != nullptr ? std::atol(asked) : 150'000;
  Counts counts{};
  const auto steps = [&] { return std::accumulate(counts.begin(), counts.end(), 0L); };
  int trial = 0;
  for (; steps() < total; ++trial) {
    if (const char* fault = play(trial, counts)) FAIL_CHECK("trial " << trial << ": " << fault);
  }
  // The jobs must be neither all easy nor all hopeless.
  for (std::size_t status = 0; status < counts.size(); ++status) {
    INFO(to_string(Status(status)));
    CHECK(counts[status] > (Status(status) == Status::ok ? steps() / 2 : 0));
    if (asked != nullptr)
      WARN(trial << " jobs; " << to_string(Status(status)) << ": " << counts[status]);
  }
}

}  // namespace properties_test
