// Text decoding and the waypoint table.

#include "fuzz.hpp"
#include "spraykin/io/detail/waypoint_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzz::run(data, size, "stroke.csv", [](auto& bytes) {
    const std::string text = spraykin::detail::read_text(bytes);
    fuzz::insist(spraykin::detail::is_utf8(text) && text.find('\r') == std::string::npos);
    const auto waypoints = spraykin::detail::WaypointTable(text, bytes.name()).read();
    fuzz::insist(waypoints.size() >= 2);
    for (const auto& waypoint : waypoints) fuzz::insist(waypoint.position.allFinite());
  });
}
