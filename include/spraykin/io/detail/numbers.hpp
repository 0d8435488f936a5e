#pragma once
/// Numbers to and from text, the same in every locale.

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace spraykin::detail {

template <class Number>
std::optional<Number> parse_whole_text(std::string_view text) noexcept {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  Number value = 0;
  const char* const end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

/// Appends the shortest text that reads back as `value`.
inline void append_exact(std::string& text, double value) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, value).ptr);
}

/// The finite number that is all of `text`, such as -1, +.5 or 2.5E-3. Spaces, units, decimal
/// commas, NaN, infinity and values outside a double's range give nothing.
inline std::optional<double> parse_number(std::string_view text) noexcept {
  const auto value = parse_whole_text<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

/// The decimal integer that is all of `text`.
inline std::optional<std::int64_t> parse_integer(std::string_view text) noexcept {
  return parse_whole_text<std::int64_t>(text);
}

}  // namespace spraykin::detail
