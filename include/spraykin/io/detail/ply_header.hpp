#pragma once
/// The header of a PLY file, which describes the layout of the rest.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spraykin/io/detail/mesh_builder.hpp"

namespace spraykin::detail {

struct PlyType {
  enum Kind { signed_integer, unsigned_integer, real };
  std::string_view names;
  Kind kind;
  std::size_t bytes;
};

struct PlyProperty {
  enum Role { x, y, z, corners, other };
  Role role = other;
  PlyType type;
  std::optional<PlyType> length;  ///< Of a list.
};

struct PlyElement {
  std::string name;
  std::uint64_t count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  bool binary = false;
  bool big_endian = false;
  std::vector<PlyElement> elements;

  [[nodiscard]] std::uint64_t count_of(std::string_view name) const {
    for (const PlyElement& element : elements) {
      if (element.name == name) return element.count;
    }
    return 0;
  }
};

inline PlyType ply_type(const LineInput& lines, std::string_view name) {
  constexpr std::array<PlyType, 10> types{{{"char int8", PlyType::signed_integer, 1},
                                           {"uchar uint8", PlyType::unsigned_integer, 1},
                                           {"short int16", PlyType::signed_integer, 2},
                                           {"ushort uint16", PlyType::unsigned_integer, 2},
                                           {"int int32", PlyType::signed_integer, 4},
                                           {"uint uint32", PlyType::unsigned_integer, 4},
                                           {"int64", PlyType::signed_integer, 8},
                                           {"uint64", PlyType::unsigned_integer, 8},
                                           {"float float32", PlyType::real, 4},
                                           {"double float64", PlyType::real, 8}}};
  for (const PlyType& type : types) {
    if (is_listed(name, type.names)) return type;
  }
  lines.fail(excerpt(name) + " is no PLY type" + export_again);
}

inline PlyProperty read_ply_property(const LineInput& lines, std::string_view rest,
                                     const std::string& element) {
  std::optional<PlyType> length;
  std::string_view type = take_word(rest);
  if (is_keyword(type, "list")) {
    length = ply_type(lines, take_word(rest));
    type = take_word(rest);
  }
  PlyProperty property{PlyProperty::other, ply_type(lines, type), length};
  const std::string_view name = take_word(rest);
  if (element == "vertex" && !length && is_listed(name, "x y z")) {
    property.role = PlyProperty::Role(to_lower(name[0]) - 'x');
  } else if (element == "face" && length && is_listed(name, "vertex_indices vertex_index")) {
    property.role = PlyProperty::corners;
  }
  return property;
}

inline PlyElement read_ply_element(const LineInput& lines, std::string_view rest,
                                   const PlyHeader& header) {
  const std::string name = lower_case(take_word(rest));
  const std::string_view word = take_word(rest);
  const auto count = parse_integer(word);
  if (!count || *count < 0 || !take_word(rest).empty()) {
    lines.fail("the count of " + excerpt(name) + " is " + excerpt(word) +
               ", but must be one whole number from 0" + export_again);
  }
  for (const PlyElement& before : header.elements) {
    if (before.name == name) lines.fail("element " + excerpt(name) + " comes twice" + export_again);
  }
  if (name == "tristrips" && *count > 0) {
    lines.fail("it holds triangle strips; export the mesh with plain faces");
  }
  return {name, std::uint64_t(*count), {}};
}

inline void require_ply_roles(const LineInput& lines, const PlyElement& element) {
  std::array<int, 5> found{};
  for (const PlyProperty& property : element.properties) ++found[property.role];
  if (element.name == "vertex" && (found[0] != 1 || found[1] != 1 || found[2] != 1)) {
    lines.fail(std::string("the header must give a vertex one x, y and z") + export_again);
  }
  if (element.name == "face" && element.count > 0 && found[PlyProperty::corners] != 1) {
    lines.fail(std::string("the header must give a face one list vertex_indices") + export_again);
  }
}

inline PlyHeader read_ply_header(LineInput& lines) {
  constexpr std::uint64_t longest_header = 10'000;
  PlyHeader header;
  bool has_format = false;
  for (std::string_view rest; lines.next(rest);) {
    if (lines.number() > longest_header) {
      lines.fail(std::string("the header does not end") + export_again);
    }
    const std::string_view keyword = take_word(rest);
    if (is_keyword(keyword, "end_header")) {
      if (!has_format) lines.fail(std::string("the header has no format line") + export_again);
      for (const PlyElement& element : header.elements) require_ply_roles(lines, element);
      return header;
    }
    if (is_keyword(keyword, "format")) {
      const std::string_view format = take_word(rest);
      has_format = is_listed(format, "ascii binary_little_endian binary_big_endian");
      if (!has_format) lines.fail(excerpt(format) + " is no PLY format" + export_again);
      header.binary = !is_keyword(format, "ascii");
      header.big_endian = is_keyword(format, "binary_big_endian");
    } else if (is_keyword(keyword, "element")) {
      header.elements.push_back(read_ply_element(lines, rest, header));
    } else if (is_keyword(keyword, "property") && !header.elements.empty()) {
      PlyElement& element = header.elements.back();
      element.properties.push_back(read_ply_property(lines, rest, element.name));
    } else if (!lines.ended()) {
      break;
    } else if (!keyword.empty() && !is_listed(keyword, "ply comment obj_info created")) {
      // "Created by Blender" stands in old exports without the word "comment".
      lines.fail(excerpt(keyword) + " does not belong here in a PLY header" + export_again);
    }
  }
  lines.fail(std::string("it is truncated before \"end_header\"") + export_again);
}

/// How many bytes the header takes if the file is a binary PLY, and otherwise 0. Exactly one line
/// end follows "end_header": the data may well begin with a byte that looks like another.
inline std::size_t binary_ply_header_size(std::string_view head) {
  const std::size_t first_end = head.find_first_of("\r\n");
  if (first_end == std::string_view::npos) return 0;
  const char line_end =
      head[first_end] == '\r' && head.substr(first_end + 1, 1) != "\n" ? '\r' : '\n';
  bool binary = false;
  for (std::size_t at = 0, end = 0; (end = head.find(line_end, at)) != std::string_view::npos;) {
    std::string_view line = head.substr(at, end - at);
    at = end + 1;
    const std::string_view keyword = take_word(line);
    if (is_keyword(keyword, "format")) binary = !is_keyword(take_word(line), "ascii");
    if (is_keyword(keyword, "end_header")) return binary ? at : 0;
  }
  return 0;
}

}  // namespace spraykin::detail
