#pragma once
/// A text file, however it was saved.

#include <cstdint>
#include <filesystem>
#include <string>

#include "spraykin/io/detail/input.hpp"

namespace spraykin::detail {

inline constexpr std::uint64_t max_text_file_bytes = 16 * mebibyte;

/// The file as UTF-8, with '\n' for every line end and no byte-order mark. It may be UTF-8, UTF-16
/// or marked UTF-32; other text is taken as Windows-1252, which leaves numbers and keywords as they
/// are. Throws std::invalid_argument for a missing file, a folder, binary data or too many bytes.
inline std::string read_text_file(const std::filesystem::path& path,
                                  std::uint64_t max_bytes = max_text_file_bytes) {
  ByteInput bytes(path, max_bytes);
  return read_text(bytes);
}

}  // namespace spraykin::detail
