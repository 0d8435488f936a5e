#pragma once
/// What the readers of YAML files share.

#include <string>
#include <yaml-cpp/yaml.h>

#include "spraykin/detail/require.hpp"

namespace spraykin::detail {

inline std::string yaml_place(const std::string& file, const YAML::Mark& mark) {
  return file + (mark.is_null() ? "" : ", line " + std::to_string(mark.line + 1)) + ": ";
}

inline YAML::Node parse_yaml(const std::string& text, const std::string& file,
                             const std::string& mend) {
  try {
    return YAML::Load(text);
  } catch (const YAML::Exception& error) {
    const bool odd_blanks =
        text.find('\t') != std::string::npos || text.find("\xC2\xA0") != std::string::npos;
    reject(yaml_place(file, error.mark) + "it is no valid YAML (" + error.msg + "); " +
           (odd_blanks ? "replace its tabs and no-break spaces by plain spaces" : mend));
  }
}

}  // namespace spraykin::detail
