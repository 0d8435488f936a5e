#pragma once
/// What the energy of a job assumes, for its notes.

#include <spraykin/analysis/energy.hpp>

#include "text.hpp"

namespace cli {

/// Where each joint's friction comes from. Nothing for a robot that has no energy estimate.
inline void note_friction(const spraykin::Chain<>& robot, const spraykin::EnergySettings& energy,
                          std::vector<std::string>& notes) {
  if (!has_inertia(robot)) return;
  const auto describe = [&](bool dry, const std::string& by_default) {
    const std::array<std::string, 3> sources{"the URDF's", by_default,
                                             "left out, for lack of a limit to scale it by"};
    std::array<std::vector<std::string>, 3> joints;
    for (std::size_t i = 0; i < robot.joints().size(); ++i) {
      const spraykin::Joint& joint = robot.joints()[i];
      if (joint.mimic) continue;
      const bool scaled = std::isfinite(joint.effort + (dry ? 0 : joint.velocity));
      joints[(dry ? joint.friction : joint.damping) ? 0
             : scaled                               ? 1
                                                    : 2]
          .push_back(std::to_string(robot.driver(int(i)) + 1));
    }
    std::string text;
    for (std::size_t i = 0; i < sources.size(); ++i) {
      if (joints[i].empty()) continue;
      text += (text.empty() ? "" : ", and ") + sources[i];
      if (int(joints[i].size()) < robot.size()) text += " (joint " + joined(joints[i]) + ")";
    }
    return text;
  };
  const auto assumed = [](double share) {
    return "assumed as " + brief(100 * share) + "% of the effort limit";
  };
  notes.push_back("the joints' dry friction is " +
                  describe(true, assumed(energy.default_friction)) + "; their damping is " +
                  describe(false, assumed(energy.default_damping) + " at full speed"));
}

/// For one run, once its method is settled.
inline void note_minimise(const spraykin::SpraySettings& settings,
                          std::vector<std::string>& notes) {
  if (settings.minimise == spraykin::Minimise::energy &&
      settings.method != spraykin::Method::planned) {
    notes.push_back(std::string("spray.minimise has no effect with ") + to_string(settings.method) +
                    "; set spray.method to planned");
  }
}

}  // namespace cli
