#pragma once
/// Files that are other people's work stay outside the project, in ../shared.

#include <filesystem>
#include <string>

namespace support {

inline bool skipped_for_shared = false;

inline std::string shared(const std::string& name) { return SPRAYKIN_SHARED_DIR "/" + name; }

/// Begin a test with `if (!support::have_shared()) return;`. The run then reports a skip.
inline bool have_shared() {
  const bool there = std::filesystem::exists(shared("SOURCES.md"));
  if (!there) skipped_for_shared = true;
  return there;
}

}  // namespace support
