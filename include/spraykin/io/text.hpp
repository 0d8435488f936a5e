#pragma once
/// A text file, however it was saved, and a number in it.

#include "spraykin/io/detail/input.hpp"
#include "spraykin/io/detail/numbers.hpp"

namespace spraykin {

/// The file as UTF-8, with '\n' for every line end and no byte-order mark. It may be UTF-8, UTF-16
/// or marked UTF-32; other text is taken as Windows-1252, which leaves numbers and keywords as they
/// are. Throws std::invalid_argument for a missing file, a folder, binary data or too many bytes.
inline std::string read_text_file(const std::filesystem::path& path,
                                  std::uint64_t max_bytes = 16 * detail::mebibyte) {
  detail::ByteInput bytes(path, max_bytes);
  return detail::read_text(bytes);
}

/// The finite number that is all of a text, in every locale; or nothing.
using detail::parse_number;

}  // namespace spraykin
