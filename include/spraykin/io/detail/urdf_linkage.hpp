#pragma once
/// Which link of a chain carries each link of a URDF, those beside the chain too.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "spraykin/cell/arm_bodies.hpp"
#include "spraykin/io/detail/urdf_chain.hpp"

namespace spraykin::detail {

class UrdfLinkage {
 public:
  struct Place {
    int carrier = fixed_link;
    Frame frame;  ///< In the carrier's.
  };

  /// Walks outwards from the base, which need not be the root.
  UrdfLinkage(const UrdfTree& tree, const UrdfChain& chain, std::size_t base)
      : tree_(tree), chain_(chain), places_(tree[0].end), moves_(tree[0].end, false) {
    for (std::size_t link = base; link != 0; link = tree[link].parent) {
      places_[tree[link].parent] = cross(link, places_[link], true);
    }
    for (std::size_t link = 1; link < places_.size(); ++link) {
      if (!tree.carries(link, base)) places_[link] = cross(link, places_[tree[link].parent], false);
    }
  }

  [[nodiscard]] const Place& operator[](std::size_t link) const { return places_[link]; }
  /// Whether a posture moves the joint between `link` and its parent.
  [[nodiscard]] bool moves(std::size_t link) const { return moves_[link]; }
  [[nodiscard]] const std::vector<SideLink>& side_links() const noexcept { return side_links_; }
  /// The links whose joints could move, but not with the chain.
  [[nodiscard]] const std::vector<std::size_t>& held() const noexcept { return held_; }

 private:
  /// Passes the joint between `link` and its parent.
  Place cross(std::size_t link, Place place, bool upwards) {
    const urdf::Joint& from = *tree_[link].joint;
    const Frame origin = Frame::of(to_pose(from.parent_to_joint_origin_transform));
    if (!upwards) place.frame = place.frame * origin;
    if (from.type != urdf::Joint::FIXED) place = through(link, place, upwards ? -1 : 1);
    if (upwards) place.frame = place.frame * origin.inverse();
    return place;
  }

  Place through(std::size_t link, const Place& before, double sense) {
    const urdf::Joint& from = *tree_[link].joint;
    const bool slides = from.type == urdf::Joint::PRISMATIC;
    const bool bounded = slides || from.type == urdf::Joint::REVOLUTE;
    const Triple3d axis = normalized({from.axis.x, from.axis.y, from.axis.z}) * sense;
    if (const std::optional<int> index = chain_.index_of(from.name)) {
      moves_[link] = true;
      return {*index, {}};
    }
    const bool has_axis = (bounded || from.type == urdf::Joint::CONTINUOUS) && norm(axis) > 0;
    if (const std::optional<Mimic> tie = has_axis ? chain_.tie_of(link) : std::nullopt) {
      moves_[link] = true;
      Joint joint;
      joint.name = from.name;
      joint.type = slides ? JointType::prismatic : JointType::revolute;
      joint.origin = before.frame.pose();
      joint.axis = axis.vector();
      joint.mimic = tie;
      side_links_.push_back({before.carrier, std::move(joint)});
      return {int(chain_.joints().size() + side_links_.size()) - 1, {}};
    }
    held_.push_back(link);
    if (!has_axis || !bounded || !from.limits) return before;
    const double value = std::min(std::max(0.0, from.limits->lower), from.limits->upper);
    Frame motion = Frame::turn(axis, slides ? 0 : value);
    motion.origin = axis * (slides ? value : 0);
    return {before.carrier, before.frame * motion};
  }

  const UrdfTree& tree_;
  const UrdfChain& chain_;
  std::vector<Place> places_;
  std::vector<bool> moves_;
  std::vector<SideLink> side_links_;
  std::vector<std::size_t> held_;
};

}  // namespace spraykin::detail
