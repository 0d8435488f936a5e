#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spraykin/io/detail/words.hpp"

namespace spraykin::detail {

/// The cells of the row that `text` begins with, trimmed and unquoted; the row is taken off `text`.
/// A space as `separator` stands for any run of blanks. Gives nothing if a quote is left open.
inline std::optional<std::vector<std::string>> take_row(std::string_view& text, char separator) {
  std::vector<std::string> cells;
  std::string cell;
  bool quoted = false;
  bool blank = true;
  const auto end_cell = [&] {
    if (separator != ' ' || !blank) cells.emplace_back(trim_blanks(cell));
    cell.clear();
    blank = true;
  };
  while (!text.empty()) {
    const char c = text.front();
    text.remove_prefix(1);
    if (c == '"' && (quoted || blank)) {
      const bool doubled = quoted && begins_with(text, "\"");
      if (doubled) {
        cell += c;
        text.remove_prefix(1);
      }
      quoted = doubled || !quoted;
      blank = false;
    } else if (!quoted && c == '\n') {
      break;
    } else if (!quoted && (c == separator || (separator == ' ' && is_blank(c)))) {
      end_cell();
    } else {
      cell += c;
      blank = blank && is_blank(c);
    }
  }
  if (quoted) return std::nullopt;
  end_cell();
  return cells;
}

}  // namespace spraykin::detail
