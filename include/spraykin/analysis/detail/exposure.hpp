#pragma once
/// How much of the puffs reaches one face of a part, past the shadows of the others.

#include <utility>
#include <vector>

#include "spraykin/analysis/detail/puffs.hpp"
#include "spraykin/surface/mesh_index.hpp"

namespace spraykin::detail {

inline bool in_shadow(const MeshIndex& part, const Triple3d& point, const Triple3d& direction,
                      double range) noexcept {
  // A face that a CAD file holds twice must not shade itself.
  constexpr double gap = 1e-5;
  return part.intersect((point + gap * direction).vector(), direction.vector(), range - gap).ok();
}

/// Shadows change slowly from one puff to the next, so only every eighth ray is cast, and those
/// between two that disagree.
class Exposure {
 public:
  Exposure(const MeshIndex& part, const Fan& fan, const std::vector<const Puff*>& puffs)
      : part_(part), fan_(fan), puffs_(puffs) {}

  double thickness(const Facet& facet) {
    hits_.clear();
    for (const Puff* puff : puffs_) {
      const double deposit = fan_.deposit(*puff, facet.centre, facet.normal);
      if (deposit > 0) hits_.emplace_back(puff, deposit);
    }
    const auto lit = [&](std::size_t i) {
      const Triple3d ray = hits_[i].first->nozzle - facet.centre;
      return !in_shadow(part_, facet.centre, normalized(ray), norm(ray));
    };
    if (hits_.empty()) return 0;
    bool last = lit(0);
    double sum = last ? hits_[0].second : 0;
    for (std::size_t i = 0; i + 1 < hits_.size();) {
      std::size_t end = i + 1;
      while (end + 1 < hits_.size() && end < i + 8 &&
             hits_[end + 1].first - hits_[i].first == std::ptrdiff_t(end + 1 - i))
        ++end;
      const bool next = lit(end);
      for (++i; i < end; ++i) sum += (next == last ? next : lit(i)) ? hits_[i].second : 0;
      sum += next ? hits_[end].second : 0;
      last = next;
    }
    return sum;
  }

 private:
  const MeshIndex& part_;
  const Fan& fan_;
  const std::vector<const Puff*>& puffs_;
  std::vector<std::pair<const Puff*, double>> hits_;
};

}  // namespace spraykin::detail
