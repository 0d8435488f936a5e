// The markup check, and the walk over what urdfdom makes of the markup that passes.

#include "spraykin/io/urdf.hpp"

#include "fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz::run(data, size, "arm.urdf", [&](auto& bytes) {
    const spraykin::UrdfEnds ends{size % 3 == 0 ? "side" : "", size % 2 == 0 ? "tool0" : ""};
    const std::string text = spraykin::detail::read_text(bytes);
    const auto limits = spraykin::detail::parse_urdf(text, bytes.name(), ends).chain.limits();
    fuzz::insist((limits.lower.array() <= limits.upper.array()).all());
    fuzz::insist((limits.velocity.array() > 0).all());
  });
}
