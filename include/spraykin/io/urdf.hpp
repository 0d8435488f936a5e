#pragma once
/// A chain from a URDF file. Link with urdfdom_model and console_bridge.

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/io/detail/unit_checks.hpp"
#include "spraykin/io/detail/urdf_chain.hpp"
#include "spraykin/io/limits.hpp"
#include "spraykin/io/text.hpp"
#include "spraykin/robot/chain.hpp"

namespace spraykin {

/// The links at the two ends of a chain.
struct UrdfEnds {
  std::string base{};  ///< Left empty, the root.
  std::string tip{};   ///< Left empty, the only end link that moves, or else a bare tool0.
};

struct UrdfRobot {
  Chain<double, dynamic> chain;  ///< In the base link's frame, with the tip link as its tool.
  std::string base;
  std::string tip;
  std::vector<std::string> notes;  ///< What was missing or assumed; show these to the user.
  LimitSources sources{};          ///< "the URDF", or "the URDF's soft limits".
};

namespace detail {

/// The base and the tip.
inline std::pair<std::size_t, std::size_t> find_ends(const UrdfTree& tree, const UrdfEnds& ends) {
  const std::size_t base = ends.base.empty() ? 0 : tree.named(ends.base, "base");
  return {base, ends.tip.empty() ? tree.default_tip(base) : tree.named(ends.tip, "tip")};
}

inline UrdfRobot parse_urdf(std::string_view text, const std::string& file, const UrdfEnds& ends) {
  const UrdfTree tree(text, file);
  const auto [base, tip] = find_ends(tree, ends);
  const UrdfChain path(tree, base, tip);
  const Chain<> hard = path.chain(false);
  UrdfRobot robot{
      path.chain(true), tree[base].name, tree[tip].name, path.notes(), {hard, "the URDF"}};
  robot.sources.update(hard.limits(), robot.chain.limits(), "the URDF's soft limits");
  require_metres(hard.joints(), hard.tool(), file);
  require_radians(hard.joints(), file, robot.notes);
  robot.notes.insert(robot.notes.end(), tree.markup().notes().begin(), tree.markup().notes().end());

  const auto pendant = tree.find("base");
  if (ends.base.empty() && pendant && tree[*pendant].body == 0 &&
      !tree[*pendant].at_zero.isApprox(Pose::Identity(), 1e-9)) {
    robot.notes.push_back("poses are in the frame of " + robot.base +
                          "; the link \"base\", usually the pendant's frame, differs from it: set "
                          "base to choose");
  }
  return robot;
}

}  // namespace detail

/// Reads URDF 1.0 to 1.2. Joints come with their names, limits, mimics and inertias, and with the
/// friction and damping of their <dynamics> where those are above 0. The limits
/// include drake:acceleration, and are narrowed to those of a <safety_controller>. Links behind
/// fixed joints, and side branches at their zero position, add their inertia to the link that
/// carries them. Throws std::invalid_argument with the file, the cause and the mend; also for a
/// file in millimetres or degrees.
///
/// urdfdom's messages go into that exception and not to the terminal: during the call,
/// console_bridge has another handler, so do not change the handler on another thread meanwhile.
inline UrdfRobot read_urdf(const std::filesystem::path& path, const UrdfEnds& ends = {}) {
  return detail::parse_urdf(read_text_file(path), path.string(), ends);
}

}  // namespace spraykin
