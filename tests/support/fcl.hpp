#pragma once
/// FCL as an independent judge of distances. Only fcl.cpp sees its headers, which are slow to
/// parse.

#include <memory>
#include <string>
#include <vector>

#include "spraykin/cell/shape.hpp"

namespace support {

class FclBodies {
 public:
  explicit FclBodies(const std::vector<spraykin::Body>& bodies);

  /// One pose for each body.
  void place(const std::vector<spraykin::Pose>& poses);

  /// FCL takes a mesh for its surface alone, so a winding number tells what lies wholly inside one.
  [[nodiscard]] bool touch(const std::string& one, const std::string& other) const;
  /// 0 if they touch.
  [[nodiscard]] double distance(const std::string& one, const std::string& other) const;

 private:
  struct Piece;
  [[nodiscard]] std::vector<const Piece*> pieces_of(const std::string& name) const;

  std::vector<std::shared_ptr<Piece>> pieces_;
};

/// The bodies' poses by the chain's own forward pass, for bodies on its links or on `fixed_link`.
template <class Chain>
std::vector<spraykin::Pose> body_poses(const Chain& chain, const typename Chain::Joints& q,
                                       const std::vector<spraykin::Body>& bodies) {
  const auto state = chain.forward(q);
  std::vector<spraykin::Pose> poses(bodies.size(), spraykin::Pose::Identity());
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    if (bodies[i].link != spraykin::fixed_link) poses[i] = chain.link_pose(state, bodies[i].link);
  }
  return poses;
}

}  // namespace support
