#pragma once
/// The file that a URDF's mesh address means.

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <system_error>

#include "spraykin/detail/require.hpp"
#include "spraykin/io/detail/words.hpp"

namespace spraykin::detail {

inline bool is_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored);
}

/// "%20" is a space, and Windows' backslash a slash.
inline std::string plain_address(std::string_view address) {
  std::string result;
  for (std::size_t i = 0; i < address.size(); ++i) {
    const char* digits = address.data() + i + 1;
    unsigned code = 0;
    const bool escaped = address[i] == '%' && i + 2 < address.size() &&
                         std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    result += escaped ? char(code) : address[i] == '\\' ? '/' : address[i];
    if (escaped) i += 2;
  }
  return result;
}

/// Looks for a folder of the package's name in each folder above the URDF. A package may have been
/// renamed, so the two nearest of those folders are then tried as the package itself; from further
/// up, a file of that name could be another robot's.
inline std::filesystem::path search_package(const std::string& package, const std::string& inside,
                                            const std::filesystem::path& folder) {
  for (std::filesystem::path above = folder;; above = above.parent_path()) {
    if (is_file(above / package / inside)) return above / package / inside;
    if (above == above.parent_path()) break;
  }
  for (const std::filesystem::path& root : {folder, folder.parent_path()}) {
    if (is_file(root / inside)) return root / inside;
  }
  reject("its mesh was not found in a package " + excerpt(package) +
         " in or above the URDF's folder; give that package's folder");
}

/// `folder` is the URDF's, and absolute. Throws std::invalid_argument if there is no telling.
inline std::filesystem::path mesh_path(
    const std::string& address, const std::filesystem::path& folder,
    const std::map<std::string, std::filesystem::path>& packages) {
  const std::string plain = plain_address(address);
  const std::size_t colon = plain.find("://");
  if (colon == std::string::npos)
    return is_file(folder / address) ? folder / address : folder / plain;
  const std::string scheme = lower_case(plain.substr(0, colon));
  std::string rest = plain.substr(colon + 3);
  if (scheme == "file" && begins_with(rest, "$(find ")) {
    rest = replace_all(rest.substr(7), ")/", "/");
  } else if (scheme == "file") {
    return folder / (begins_with(rest, "localhost/") ? rest.substr(9) : rest);
  } else if (scheme != "package" && scheme != "model") {
    reject("its mesh is at " + excerpt(address) + "; use package://, file:// or a path");
  }
  const std::string package = rest.substr(0, rest.find('/'));
  const std::string inside =
      rest.substr(std::min(rest.find_first_not_of('/', package.size()), rest.size()));
  const auto given = packages.find(package);
  return given != packages.end() ? given->second / inside : search_package(package, inside, folder);
}

}  // namespace spraykin::detail
