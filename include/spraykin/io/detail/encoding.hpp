#pragma once
/// The encodings that editors and spreadsheets save text in, and their conversion to UTF-8.

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "spraykin/io/detail/words.hpp"

namespace spraykin::detail {

struct Encoding {
  int unit = 1;  ///< Bytes in a code unit: 1, 2 for UTF-16 or 4 for UTF-32.
  bool big_endian = false;
  std::size_t mark = 0;  ///< Bytes in the byte-order mark.
};

/// From the first bytes of a file. UTF-16 without a mark shows in that most characters are ASCII,
/// so that one byte of most pairs is 0, and never both.
inline Encoding detect_encoding(std::string_view head) {
  using namespace std::string_view_literals;
  if (begins_with(head, "\xEF\xBB\xBF")) return {1, false, 3};
  if (begins_with(head, "\xFF\xFE\0\0"sv)) return {4, false, 4};
  if (begins_with(head, "\0\0\xFE\xFF"sv)) return {4, true, 4};
  if (begins_with(head, "\xFF\xFE")) return {2, false, 2};
  if (begins_with(head, "\xFE\xFF")) return {2, true, 2};
  const std::size_t pairs = head.size() / 2;
  std::size_t first = 0;
  std::size_t second = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    if (head[2 * i] == 0 && head[2 * i + 1] == 0) return {};
    first += head[2 * i] == 0;
    second += head[2 * i + 1] == 0;
  }
  return 3 * std::max(first, second) > pairs ? Encoding{2, first > second, 0} : Encoding{};
}

/// The unsigned integer in `bytes`, of which there are at most 8.
inline std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) noexcept {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | std::uint8_t(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

inline void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(char(code));
  const int more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += char((0xFF80U >> more) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += char(0x80 | (code >> (6 * i) & 0x3F));
}

constexpr bool is_character(char32_t code) noexcept {
  return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF);
}

inline constexpr char32_t not_utf8 = 0xFFFFFFFF;

/// Takes one character off `text`, which is not empty; or one byte, giving `not_utf8`.
inline char32_t take_character(std::string_view& text) noexcept {
  const auto lead = std::uint8_t(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) return not_utf8;
  char32_t code = lead & (0x3FU >> more);
  for (const char c : text.substr(0, more)) {
    if ((std::uint8_t(c) & 0xC0) != 0x80) return not_utf8;
    code = code << 6 | (std::uint8_t(c) & 0x3F);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (code < least[more] || !is_character(code)) return not_utf8;
  text.remove_prefix(more);
  return code;
}

inline bool is_utf8(std::string_view text) noexcept {
  while (!text.empty()) {
    if (take_character(text) == not_utf8) return false;
  }
  return true;
}

inline std::string from_windows_1252(std::string_view text) {
  // Where it differs from Latin-1: the bytes 0x80 to 0x9F.
  constexpr std::u16string_view upper =
      u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(upper.size() == 32);
  std::string result;
  for (const char c : text) {
    const auto byte = std::uint8_t(c);
    append_utf8(result, byte >= 0x80 && byte < 0xA0 ? char32_t(upper[byte - 0x80]) : byte);
  }
  return result;
}

/// Converts the whole UTF-16 or UTF-32 characters in `bytes`, and returns how many bytes they
/// took. An invalid one becomes U+FFFD, which no number or keyword holds.
inline std::size_t append_wide(std::string& text, std::string_view bytes, const Encoding& wide) {
  const auto unit = std::size_t(wide.unit);
  const auto code_at = [&](std::size_t i) {
    return char32_t(unsigned_from(bytes.substr(i, unit), wide.big_endian));
  };
  std::size_t at = 0;
  for (; at + unit <= bytes.size(); at += unit) {
    char32_t code = code_at(at);
    if (unit == 2 && code >> 10 == 0xD800 >> 10) {
      if (at + 4 > bytes.size()) break;
      if (code_at(at + 2) >> 10 == 0xDC00 >> 10) {
        at += 2;
        code = 0x10000 + ((code & 0x3FF) << 10 | (code_at(at) & 0x3FF));
      }
    }
    append_utf8(text, is_character(code) ? code : 0xFFFD);
  }
  return at;
}

}  // namespace spraykin::detail
