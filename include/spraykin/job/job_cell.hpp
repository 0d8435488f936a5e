#pragma once
/// The pieces of a `CellLayout` that follow from a job.

#include "spraykin/cell/layout.hpp"
#include "spraykin/robot/chain.hpp"
#include "spraykin/surface/cylinder.hpp"

namespace spraykin {

/// A whole cylinder, or else `mesh`: a part's own triangles, or those of a formula's sprayed area.
inline Shape part_shape(const std::optional<Cylinder>& cylinder, const Mesh& mesh) {
  return cylinder ? cylinder_shape(cylinder->radius(), cylinder->length(), cylinder->pose())
                  : mesh_shape(mesh);
}

/// Something holds the gun, so nothing may pass between it and the flange. This is the least that
/// it can be: a wire from the tool frame of `arm` to the back of a gun whose nozzle is at `tool`
/// from there. Nothing, if the gun reaches back that far.
template <class Scalar, int N>
std::optional<Body> gun_mount(const Chain<Scalar, N>& arm, const Pose& tool, const GunBody& gun) {
  using detail::Frame;
  const Frame nozzle = Frame::of(tool);
  const detail::Triple3d back = nozzle.origin - nozzle.z * gun.length;
  const detail::Triple3d flange = nozzle.local({0, 0, 0});
  if (norm(back) < 1e-3 ||
      (flange.z >= -gun.length && std::hypot(flange.x, flange.y) <= gun.radius))
    return std::nullopt;
  const detail::Triple3d along = normalized(back);
  const detail::Triple3d across = any_across(along);
  const Frame wire = Frame::of(arm.tool()) * Frame{across, cross(along, across), along, back / 2};
  return Body{"gun mount",
              {cylinder_shape(1e-3, norm(back), wire.pose())},
              int(arm.joints().size()) - 1,
              true};
}

}  // namespace spraykin
