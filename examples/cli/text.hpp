#pragma once
/// Numbers and tables for a terminal.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

namespace cli {

inline std::string fixed(double value, int decimals) {
  if (std::abs(value) < 0.5 * std::pow(10, -decimals)) value = 0;  // Never "-0.00".
  std::array<char, 400> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::fixed, decimals)
                           .ptr};
}

inline std::string percent(double share, int decimals = 0) {
  return fixed(100 * share, decimals) + "%";
}

/// A name from a file must not steer the terminal.
inline std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return (c >= 0 && c < ' ' && c != '\n') || c == 127; },
      '?');
  return text;
}

inline void print_table(const std::vector<std::vector<std::string>>& rows) {
  const auto width = [](const std::string& cell) {
    return std::size_t(
        std::count_if(cell.begin(), cell.end(), [](char c) { return (c & 0xC0) != 0x80; }));
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width(row[i]));
  }
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      std::cout << "  " << printable(row[i])
                << std::string(i + 1 < row.size() ? widths[i] - width(row[i]) : 0, ' ');
    }
    std::cout << '\n';
  }
}

inline void print_notes(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) std::cout << "Note: " << printable(note) << ".\n";
}

}  // namespace cli
