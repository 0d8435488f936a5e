#pragma once
/// Tells the format of a mesh file, and hands it to its reader.

#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "spraykin/io/detail/obj.hpp"
#include "spraykin/io/detail/ply.hpp"
#include "spraykin/io/detail/stl.hpp"

namespace spraykin::detail {

/// Names the files that get mistaken for a mesh.
inline void refuse_other_formats(const ByteInput& bytes, std::string_view start) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> formats{{
      {"ISO-10303", "a STEP model; export it from CAD as STL"},
      {"PK\3\4", "a ZIP archive or 3MF; unpack it, or export the part as STL"},
      {"\x1F\x8B", "compressed with gzip; unpack it"},
      {"glTF", "glTF; export the part as STL"},
      {"Kaydara FBX", "FBX; export the part as STL"},
      {"version https://git-lfs", "a Git LFS pointer; run \"git lfs pull\""},
      {"<", "XML or a web page; download the raw file, or export the part as STL"},
      {"{", "JSON or glTF; export the part as STL"},
  }};
  for (const auto& [mark, what] : formats) {
    if (!begins_with(start, mark)) continue;
    bytes.fail("it is no STL, OBJ or PLY mesh, but " + std::string(what));
  }
}

/// The content decides the format. The name's ending only chooses between error messages.
inline Mesh read_mesh(ByteInput& bytes, double scale) {
  if (bytes.size() == 0) bytes.fail(std::string("the file is empty") + export_again);
  if (has_binary_stl_size(bytes)) return read_binary_stl(bytes, scale);

  const std::string_view head = bytes.peek(1024);
  const Encoding encoding = detect_encoding(head);
  std::string start;
  if (encoding.unit == 1) {
    start = head.substr(encoding.mark);
  } else {
    append_wide(start, head.substr(encoding.mark), encoding);
  }
  refuse_other_formats(bytes, trim_blanks(start));
  std::string_view rest = start;
  const std::string_view first = take_word(rest);
  const std::string& name = bytes.name();
  const std::string ending = lower_case(name.substr(std::min(name.rfind('.'), name.size())));

  if (is_keyword(first, "ply")) return read_ply(bytes, scale);
  const bool text = start.find('\0') == std::string::npos;
  if (text && is_keyword(first, "solid")) return read_text_stl(bytes, scale);
  if (!text && ending == ".stl") return read_binary_stl(bytes, scale);
  const bool like_obj =
      first.empty() || first[0] == '#' || is_listed(first, "v f") || is_listed(first, obj_skipped);
  if (text && (like_obj || ending == ".obj")) return ObjReader(bytes, scale).read();
  bytes.fail("it begins with " + excerpt(first) +
             ", so it is truncated or no STL, OBJ or PLY mesh; export the part as one of these");
}

}  // namespace spraykin::detail
