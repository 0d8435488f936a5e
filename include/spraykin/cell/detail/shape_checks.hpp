#pragma once
/// What makes a shape valid.

#include <string>

#include "spraykin/cell/shape.hpp"
#include "spraykin/detail/require.hpp"
#include "spraykin/surface/mesh_measures.hpp"

namespace spraykin::detail {

SPRAYKIN_COLD inline void require_shape(const Shape& shape, const std::string& body) {
  const std::string of = " of \"" + body + "\"";
  require_rigid("the pose of a shape" + of, shape.pose);
  const Triple3d size = shape.size;
  if (shape.kind == ShapeKind::mesh) {
    if (!shape.mesh || shape.mesh->faces.empty()) reject("a mesh" + of + " has no faces");
    require_mesh(*shape.mesh);
  } else if (shape.kind == ShapeKind::box) {
    for (const double edge : {size.x, size.y, size.z}) require_positive("a box's edge" + of, edge);
  } else {
    require_positive("the radius" + of, size.x / 2);
    require_positive("the length" + of, size.z);
    if (size.y != size.x || (shape.kind == ShapeKind::sphere && size.z != size.x)) {
      reject("a cylinder or sphere" + of + " has two diameters, but must be round");
    }
  }
}

}  // namespace spraykin::detail
