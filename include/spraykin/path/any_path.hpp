#pragma once

#include <functional>
#include <type_traits>
#include <utility>

#include "spraykin/detail/members.hpp"
#include "spraykin/path/path_point.hpp"

namespace spraykin {

/// Holds a path whose type is chosen at run time. It cannot hold a timed one.
class AnyPath {
 public:
  template <class Path, class = std::enable_if_t<!std::is_same_v<Path, AnyPath>>>
  AnyPath(Path path)
      : length_(path.length()), at_([held = std::move(path)](double s) { return held.at(s); }) {
    static_assert(detail::check_path<Path>());
    static_assert(!detail::has<detail::TimedMember, Path>, "AnyPath cannot hold a timed path");
  }

  [[nodiscard]] double length() const noexcept { return length_; }
  [[nodiscard]] PathPoint at(double s) const noexcept { return at_(s); }

 private:
  double length_;
  std::function<PathPoint(double)> at_;
};

}  // namespace spraykin
