#pragma once
/// A table of waypoints, as people type it and spreadsheets save it.

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/io/detail/csv_row.hpp"
#include "spraykin/io/detail/input.hpp"
#include "spraykin/path/waypoints.hpp"

namespace spraykin::detail {

class WaypointTable {
 public:
  WaypointTable(std::string_view text, std::string file) : file_(std::move(file)), text_(text) {
    // What a word processor or a spreadsheet puts for a space and a minus.
    for (const char* space : {"\u00A0", "\u202F"}) text_ = replace_all(text_, space, " ");
    for (const char* mark : {"\u200B", "\uFEFF"}) text_ = replace_all(text_, mark, "");
    text_ = replace_all(text_, "\u2212", "-");
  }

  std::vector<Waypoint> read() {
    std::string_view rest = text_;
    if (trim_blanks(rest).empty()) reject(file_ + ": the file is empty; " + wanted);
    find_header(rest);
    std::vector<Waypoint> waypoints;
    for (std::size_t next_line = line_ + 1; !rest.empty();) {
      line_ = next_line++;
      if (begins_with(trim_blanks(rest.substr(0, rest.find('\n'))), "#") && !is_error_cell(rest)) {
        take_line(rest);
        continue;
      }
      const char* const start = rest.data();
      const auto cells = take_row(rest, separator_);
      if (!cells) fail("a quote opens and never closes; remove it");
      next_line = line_ + std::size_t(std::count(start, rest.data(), '\n'));
      const auto empty = [](const std::string& cell) { return cell.empty(); };
      if (!std::all_of(cells->begin(), cells->end(), empty)) waypoints.push_back(read_row(*cells));
    }
    if (doubt_ && !mark_is_sure_) {
      line_ = doubt_->first;
      fail(excerpt(doubt_->second) +
           " may hold a decimal mark or a thousands mark; add a decimal digit, or drop the mark");
    }
    if (waypoints.size() < 2) {
      reject(file_ + ": it holds " + std::to_string(waypoints.size()) +
             " waypoints, but a stroke needs at least 2; add a row for each");
    }
    return waypoints;
  }

 private:
  static constexpr const char* wanted = "put the header x,y or x,y,gun above a row for each point";

  struct Column {
    std::size_t index = 0;
    double per_metre = 1;
  };

  [[noreturn]] void fail(const std::string& cause) const {
    reject(file_ + ", line " + std::to_string(line_) + ": " + cause);
  }

  static std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  }

  /// A spreadsheet's failed formula is a broken waypoint, and must not pass for a comment.
  static bool is_error_cell(std::string_view row) {
    const std::string_view cell = trim_blanks(row.substr(0, row.find_first_of(",;|\t\n")));
    if (cell.size() < 2 || holds(cell, " ")) return false;
    if (cell.find_first_not_of('#') == std::string_view::npos) {
      return row.substr(0, row.find('\n')).find_first_of("0123456789") != std::string_view::npos;
    }
    return cell.back() == '!' || cell.back() == '?' || is_listed(cell, "#n/a #nv");
  }

  /// "X (mm)", "x_mm" and "x [mm]" all give x and mm.
  static std::pair<std::string, std::string> name_and_unit(std::string_view cell) {
    std::string words = lower_case(cell);
    for (char& c : words) c = holds("()[]_/#", {&c, 1}) ? ' ' : c;
    std::string_view rest = words;
    const std::string_view name = take_word(rest);
    return {std::string(name), std::string(trim_blanks(rest))};
  }

  /// The header is the last line that names x and y before the first row of numbers, since a
  /// title may name them too.
  void find_header(std::string_view& rest) {
    std::vector<std::string> header;
    std::size_t number = 0;
    for (std::string_view ahead = rest; !ahead.empty();) {
      ++number;
      const std::string_view line = take_line(ahead);
      const bool comment = begins_with(trim_blanks(line), "#");
      if (comment && !header.empty()) continue;
      bool numbers = false;
      for (const char separator : {',', ';', '\t', '|', ' '}) {
        std::string_view row = comment && separator == ' ' ? trim_blanks(line).substr(1) : line;
        auto cells = take_row(row, separator).value_or(std::vector<std::string>());
        if (names_column(cells, "x") && names_column(cells, "y")) {
          header = std::move(cells);
          separator_ = separator;
          line_ = number;
          rest = ahead;
          numbers = false;
          break;
        }
        numbers = numbers || (!comment && is_data(cells, !header.empty()));
      }
      if (numbers && header.empty()) {
        line_ = number;
        fail(std::string("numbers come before any header with the columns x and y; ") + wanted);
      }
      if (numbers) break;
    }
    if (header.empty()) reject(file_ + ": no header names the columns x and y; " + wanted);
    for (const std::string& cell : header) add_column(cell);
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

  /// An unknown column is refused: it may be a misspelt gun, or a z that the user counts on.
  void add_column(const std::string& cell) {
    const auto [name, unit] = name_and_unit(cell);
    const std::size_t index = named_.size();
    // A first column without a name holds row numbers, as pandas and R write them.
    named_.push_back(!cell.empty() || index == 0);
    const bool label =
        is_listed(name, "id index no nr n point name label note notes comment comments");
    if (name.empty() || label) return;
    if (!is_listed(name, "x y gun speed")) {
      fail("the column " + excerpt(cell) +
           " is none of x, y, gun and speed; remove it, or name it \"note\" to have it skipped");
    }
    std::optional<Column>& column = columns_[name == "x"     ? 0
                                             : name == "y"   ? 1
                                             : name == "gun" ? 2
                                                             : 3];
    if (column) fail("the column " + name + " comes twice; remove one");
    const double per_metre = name == "gun"     ? 1
                             : name == "speed" ? speed_unit(unit)
                                               : length_unit(unit);
    if (per_metre == 0) {
      fail("the unit of " + excerpt(cell) + " must be " +
           (name == "speed" ? "m, cm, mm or in, per s or min, as in mm/s" : "m, cm, mm or in"));
    }
    column = Column{index, per_metre};
  }

  /// How many make a metre, or 0 if it is none.
  static double length_unit(std::string_view unit) {
    return unit.empty() || unit == "m" ? 1
           : unit == "mm"              ? 1000
           : unit == "cm"              ? 100
           : unit == "in"              ? 1 / 0.0254
                                       : 0;
  }

  static double speed_unit(std::string_view unit) {
    const double length = length_unit(take_word(unit));
    std::string_view time = take_word(unit);
    if (time == "per") time = take_word(unit);
    if (!unit.empty()) return 0;
    return time == "min" ? 60 * length : time == "s" || (time.empty() && length == 1) ? length : 0;
  }

  Waypoint read_row(const std::vector<std::string>& cells) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].empty() || (i < named_.size() && named_[i])) continue;
      fail("the cell " + excerpt(cells[i]) +
           " has no column in the header; with decimal commas, separate the cells with semicolons");
    }
    Waypoint waypoint{Eigen::Vector2d::Zero(), true};
    for (int i = 0; i < 4; ++i) {
      const std::optional<Column>& column = columns_[std::size_t(i)];
      if (!column) continue;
      const std::string cell = column->index < cells.size() ? cells[column->index] : "";
      if (i < 2) {
        waypoint.position[i] = read_length(i == 0 ? "x" : "y", cell, column->per_metre);
      } else if (i == 2) {
        waypoint.gun = read_gun(cell);
      } else if (!cell.empty()) {
        waypoint.speed = read_speed(cell, column->per_metre);
      }
    }
    return waypoint;
  }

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

  double read_speed(const std::string& cell, double per_metre) {
    const double speed = read_length("speed", cell, per_metre);
    if (speed >= 1e-3 && speed <= 10) return speed;
    fail("speed is " + to_text(speed) +
         " m/s, but must be from 0.001 to 10, or empty for the job's; " +
         "name another unit in the header, as in \"speed (mm/s)\"");
  }

  [[nodiscard]] bool read_gun(const std::string& cell) const {
    const auto number = parse_number(replace_all(cell, ",", "."));
    if (number == 1.0 || is_listed(cell, "on true yes")) return true;
    if (number == 0.0 || is_listed(cell, "off false no")) return false;
    fail("gun is " + (cell.empty() ? "missing" : excerpt(cell)) +
         ", but must be 1 or 0, on or off, true or false, yes or no");
  }

  std::string file_;
  std::string text_;
  std::size_t line_ = 0;
  char separator_ = ',';
  std::array<std::optional<Column>, 4> columns_;  ///< x, y, gun and speed.
  std::vector<bool> named_;                       ///< Whether each column may hold values.
  char mark_ = 0;                                 ///< The decimal mark, once one has been seen.
  bool mark_is_sure_ = false;
  std::optional<std::pair<std::size_t, std::string>> doubt_;  ///< A line and its number's text.
};

}  // namespace spraykin::detail
