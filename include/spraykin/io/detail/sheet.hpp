#pragma once
/// A small table with named columns, as people type it and spreadsheets save it.

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/io/detail/csv_row.hpp"
#include "spraykin/io/detail/input.hpp"

namespace spraykin::detail {

class Sheet {
 public:
  using Cells = std::vector<std::string>;

  /// The header is the line that names the columns `first` and `second`. `wanted` is the mend for
  /// a file without one.
  Sheet(std::string_view text, std::string file, const std::string& first,
        const std::string& second, const std::string& wanted)
      : file_(std::move(file)), text_(text) {
    // What a word processor or a spreadsheet puts for a space and a minus.
    for (const char* space : {"\u00A0", "\u202F"}) text_ = replace_all(text_, space, " ");
    for (const char* mark : {"\u200B", "\uFEFF"}) text_ = replace_all(text_, mark, "");
    text_ = replace_all(text_, "\u2212", "-");
    if (trim_blanks(text_).empty()) reject(file_ + ": the file is empty; " + wanted);
    find_header(first, second, wanted);
  }

  [[nodiscard]] const std::string& file() const noexcept { return file_; }
  [[nodiscard]] const Cells& header() const noexcept { return header_; }

  /// Call it once. `visit` gets the cells of each row that has any, at least as many as the
  /// header's, and may `fail` them.
  template <class Visit>
  void each_row(const Visit& visit) {
    std::string_view rest = std::string_view(text_).substr(body_);
    for (std::size_t next_line = line_ + 1; !rest.empty();) {
      line_ = next_line++;
      if (begins_with(trim_blanks(rest.substr(0, rest.find('\n'))), "#") && !is_error_cell(rest)) {
        take_line(rest);
        continue;
      }
      const char* const start = rest.data();
      auto cells = take_row(rest, separator_);
      if (!cells) fail("a quote opens and never closes; remove it");
      next_line = line_ + std::size_t(std::count(start, rest.data(), '\n'));
      const auto empty = [](const std::string& cell) { return cell.empty(); };
      if (std::all_of(cells->begin(), cells->end(), empty)) continue;
      require_named(*cells);
      cells->resize(header_.size());
      visit(*cells);
    }
    if (doubt_ && !mark_is_sure_) {
      line_ = doubt_->first;
      fail(excerpt(doubt_->second) +
           " may hold a decimal mark or a thousands mark; add a decimal digit, or drop the mark");
    }
  }

  /// In metres, of which `per_metre` is the cell's unit.
  double read_length(const std::string& name, const std::string& cell, double per_metre) {
    const auto value = parse_number(replace_all(cell, ",", "."));
    if (!value) fail(name + number_fault(cell) + ", without unit or thousands marks");
    const std::size_t at = cell.find_first_of(".,");
    if (at == std::string::npos) return *value / per_metre;
    if (mark_ != 0 && mark_ != cell[at]) {
      fail(name + " is " + excerpt(cell) + ", but earlier numbers have '" + mark_ +
           "' as their decimal mark; use one mark throughout");
    }
    mark_ = cell[at];
    // Nobody means 1,250 m, but 1,250 mm is as likely as 1.25 mm.
    const bool like_thousands = cell.size() == at + 4 && std::abs(*value) >= 1 &&
                                std::abs(*value) < 1000 && (mark_ == ',' || separator_ == ';');
    if (!like_thousands) mark_is_sure_ = true;
    if (like_thousands && per_metre != 1 && !doubt_) doubt_ = {line_, cell};
    return *value / per_metre;
  }

  /// At the line of the header, or of the row that is being visited.
  [[noreturn]] void fail(const std::string& cause) const {
    reject(file_ + ", line " + std::to_string(line_) + ": " + cause);
  }

  /// "X (mm)", "x_mm" and "x [mm]" all give x and mm.
  static std::pair<std::string, std::string> name_and_unit(std::string_view cell) {
    std::string words = lower_case(cell);
    for (char& c : words) c = holds("()[]_/#", {&c, 1}) ? ' ' : c;
    std::string_view rest = words;
    const std::string_view name = take_word(rest);
    return {std::string(name), std::string(trim_blanks(rest))};
  }

  /// How many make a metre, or 0 if it is none.
  static double length_unit(std::string_view unit) {
    return unit.empty() || unit == "m" ? 1
           : unit == "mm"              ? 1000
           : unit == "cm"              ? 100
           : unit == "in"              ? 1 / 0.0254
                                       : 0;
  }

 private:
  static std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  }

  /// A spreadsheet's failed formula is a broken row, and must not pass for a comment.
  static bool is_error_cell(std::string_view row) {
    const std::string_view cell = trim_blanks(row.substr(0, row.find_first_of(",;|\t\n")));
    if (cell.size() < 2 || holds(cell, " ")) return false;
    if (cell.find_first_not_of('#') == std::string_view::npos) {
      return row.substr(0, row.find('\n')).find_first_of("0123456789") != std::string_view::npos;
    }
    return cell.back() == '!' || cell.back() == '?' || is_listed(cell, "#n/a #nv");
  }

  /// The header is the last line that names both before the first row of numbers, since a
  /// title may name them too.
  void find_header(const std::string& first, const std::string& second, const std::string& wanted) {
    const std::string columns = "the columns " + first + " and " + second + "; " + wanted;
    std::size_t number = 0;
    for (std::string_view ahead = text_; !ahead.empty();) {
      ++number;
      const std::string_view line = take_line(ahead);
      const bool comment = begins_with(trim_blanks(line), "#");
      if (comment && !header_.empty()) continue;
      bool numbers = false;
      for (const char separator : {',', ';', '\t', '|', ' '}) {
        std::string_view row = comment && separator == ' ' ? trim_blanks(line).substr(1) : line;
        auto cells = take_row(row, separator).value_or(std::vector<std::string>());
        if (names_column(cells, first) && names_column(cells, second)) {
          header_ = std::move(cells);
          separator_ = separator;
          line_ = number;
          body_ = text_.size() - ahead.size();
          numbers = false;
          break;
        }
        numbers = numbers || (!comment && is_data(cells, !header_.empty()));
      }
      if (numbers && header_.empty()) {
        line_ = number;
        fail("numbers come before any header with " + columns);
      }
      if (numbers) break;
    }
    if (header_.empty()) reject(file_ + ": no header names " + columns);
  }

  /// Above the header a title may hold numbers, but does not begin with two. Below it, one number
  /// ends the search, so that no row is ever skipped.
  static bool is_data(const std::vector<std::string>& cells, bool below_header) {
    const auto numeric = [](const std::string& cell) {
      return parse_number(replace_all(cell, ",", ".")).has_value();
    };
    if (below_header) return std::any_of(cells.begin(), cells.end(), numeric);
    return cells.size() >= 2 && numeric(cells[0]) && numeric(cells[1]);
  }

  static bool names_column(const std::vector<std::string>& cells, std::string_view name) {
    return std::any_of(cells.begin(), cells.end(),
                       [&](const std::string& cell) { return name_and_unit(cell).first == name; });
  }

  /// A first column without a name holds row numbers, as pandas and R write them.
  void require_named(const Cells& cells) const {
    for (std::size_t i = 1; i < cells.size(); ++i) {
      if (cells[i].empty() || (i < header_.size() && !header_[i].empty())) continue;
      fail("the cell " + excerpt(cells[i]) +
           " has no column in the header; with decimal commas, separate the cells with semicolons");
    }
  }

  std::string file_;
  std::string text_;
  Cells header_;
  std::size_t body_ = 0;  ///< Where the rows begin in `text_`.
  std::size_t line_ = 0;
  char separator_ = ',';
  char mark_ = 0;  ///< The decimal mark, once one has been seen.
  bool mark_is_sure_ = false;
  std::optional<std::pair<std::size_t, std::string>> doubt_;  ///< A line and its number's text.
};

}  // namespace spraykin::detail
