#pragma once
/// A look at a URDF's markup before urdfdom gets it. urdfdom gives no line numbers, overflows the
/// stack on deep nesting, and passes over xacro and misspelt elements in silence.

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "spraykin/detail/require.hpp"
#include "spraykin/io/detail/words.hpp"

namespace spraykin::detail {

inline std::string xacro_advice(const std::string& file) {
  return "it is a xacro file, not yet a URDF; expand it with: xacro " +
         (holds(file, " ") ? '"' + file + '"' : file) + " > robot.urdf";
}

class UrdfMarkup {
 public:
  /// `text` must outlive this object.
  UrdfMarkup(std::string_view text, std::string file) : text_(text), file_(std::move(file)) {
    if (trim_blanks(text).empty()) reject(file_ + ": the file is empty; give a URDF");
    while ((at_ = text_.find('<', at_)) != std::string_view::npos) {
      if (!skip("<!--", "-->") && !skip("<![CDATA[", "]]>") && !skip("<?", "?>") &&
          !skip("<!", ">")) {
        read_tag();
      }
    }
    at_ = text_.size();
    if (!has_root_) reject(file_ + ": it holds no <robot> element, so it is no URDF; give one");
    if (!open_.empty()) fail_truncated();
  }

  /// The tags alone, which is all that a URDF means, in the plainest spelling.
  [[nodiscard]] const std::string& xml() const noexcept { return xml_; }
  [[nodiscard]] const std::vector<std::string>& notes() const noexcept { return notes_; }
  /// Whether a value holds "${" or "$(": harmless in a mesh's path, but not in a number.
  [[nodiscard]] bool has_substitution() const noexcept { return has_substitution_; }

 private:
  [[nodiscard]] std::string line() const {
    return "line " + std::to_string(1 + std::count(text_.begin(), text_.begin() + at_, '\n'));
  }
  [[noreturn]] void fail(const std::string& cause) const {
    reject(file_ + ", " + line() + ": " + cause);
  }
  [[noreturn]] void fail_truncated() const {
    fail("it is truncated, or a tag, quote or comment never closes; close it, or copy it again");
  }

  void note_ignored(const std::string& what) {
    if (notes_.size() < 10) notes_.push_back(line() + ": " + what + " is ignored");
  }

  bool take(std::string_view mark) {
    if (!begins_with(text_.substr(at_), mark)) return false;
    at_ += mark.size();
    return true;
  }

  std::string_view take_until(std::string_view end) {
    const std::size_t found = text_.find(end, at_);
    if (found == std::string_view::npos) fail_truncated();
    const std::size_t start = std::exchange(at_, found + end.size());
    return text_.substr(start, found - start);
  }

  bool skip(std::string_view start, std::string_view end) {
    if (!take(start)) return false;
    take_until(end);
    return true;
  }

  void skip_blanks() {
    while (at_ < text_.size() && is_blank(text_[at_])) ++at_;
    if (at_ == text_.size()) fail_truncated();
  }

  std::string_view take_name() {
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of(" \t\n\v\f<>/=\"'", at_), text_.size());
    const std::string_view name = text_.substr(start, at_ - start);
    skip_blanks();
    // TinyXML takes a tag that begins otherwise for text, and loses track of the nesting.
    const char first = name.empty() ? ' ' : to_lower(name[0]);
    if ((first < 'a' || first > 'z') && first != '_') fail_markup(start);
    return name;
  }

  [[noreturn]] void fail_markup(std::size_t from) const {
    fail("the XML is broken at " + excerpt(text_.substr(from, 20)) +
         "; write tags as <name key=\"value\">");
  }

  void read_tag() {
    if (take("</")) {
      const std::string_view name = take_name();
      if (!take(">")) fail_markup(at_);
      if (open_.empty() || open_.back() != name) {
        fail("the end tag " + excerpt(name) + " does not match " +
             (open_.empty() ? "any tag" : "the open tag " + excerpt(open_.back())) + "; mend it");
      }
      open_.pop_back();
      xml_.append("</").append(name) += '>';
      return;
    }
    ++at_;
    const std::string_view name = take_name();
    check_element(name);
    xml_.append("<").append(name);
    for (int count = 0; text_[at_] != '>' && text_[at_] != '/'; ++count) {
      if (count == 100) fail("a tag has over 100 attributes; give a URDF");
      read_attribute(name);
    }
    if (take("/>")) {
      xml_ += "/>";
    } else if (take(">")) {
      xml_ += '>';
      open_.push_back(name);
    } else {
      fail_markup(at_);
    }
  }

  [[nodiscard]] bool in_joint() const { return open_.size() == 2 && open_[1] == "joint"; }

  void check_element(std::string_view name) {
    if (begins_with(name, "xacro:")) fail(xacro_advice(file_));
    if (open_.size() > 100) fail("tags nest over 100 deep; give a URDF");
    if (open_.empty() && (name != "robot" || std::exchange(has_root_, true))) {
      fail("the top element is " + excerpt(name) + ", but a URDF has one, <robot>; give a URDF");
    }
    if (open_.size() == 1) {
      in_this_joint_.clear();
      first_end_.reset();
    }
    if (!in_joint() || holds(name, ":")) return;
    if (name != lower_case(name) || !is_listed(name, "origin parent child axis limit mimic")) {
      if (is_listed(name, "dynamics calibration safety_controller")) return;
      return note_ignored("the unknown element " + excerpt(name) + " in a joint");
    }
    if (std::find(in_this_joint_.begin(), in_this_joint_.end(), name) != in_this_joint_.end()) {
      fail("a joint has a second " + excerpt(name) + "; remove one");
    }
    in_this_joint_.push_back(name);
  }

  void read_attribute(std::string_view element) {
    const std::string_view key = take_name();
    if (!take("=")) fail_markup(at_);
    skip_blanks();
    const std::string_view quote = text_.substr(at_, 1);
    if (!take("\"") && !take("'")) fail_markup(at_);
    std::string value(take_until(quote));
    has_substitution_ = has_substitution_ || holds(value, "${") || holds(value, "$(");
    if (in_joint() && !holds(key, ":")) check_joint_attribute(element, key);
    // XML reads tabs and line ends in a value as spaces; urdfdom's numbers take neither those
    // nor a space at the end.
    std::replace_if(value.begin(), value.end(), is_blank, ' ');
    if (in_joint() && key == "link" && (element == "parent" || element == "child")) {
      join(std::string(trim_blanks(value)));
    }
    xml_.append(" ").append(key).append("=").append(quote).append(trim_blanks(value)).append(quote);
    skip_blanks();
  }

  /// urdfdom leaks the links of a loop, so loops are found here: a joint must not join two links
  /// that other joints already connect.
  void join(const std::string& link) {
    std::string root = link;
    for (auto next = connected_.find(root); next != connected_.end();
         next = connected_.find(root)) {
      const auto further = connected_.find(next->second);
      if (further != connected_.end()) next->second = further->second;  // Keeps the chains short.
      root = next->second;
    }
    if (!first_end_) {
      first_end_ = root;
    } else if (*first_end_ == root) {
      fail("joints form a loop at link " + excerpt(link) + "; give each link one parent");
    } else {
      connected_[root] = *first_end_;
    }
  }

  void check_joint_attribute(std::string_view element, std::string_view key) {
    const auto among = [&](std::string_view keys) {
      return key == lower_case(key) && is_listed(key, keys);
    };
    if (element == "limit" && !among("lower upper velocity effort")) {
      note_ignored("the limit " + excerpt(key));
    }
    const std::string_view known = element == "origin"  ? "xyz rpy"
                                   : element == "mimic" ? "joint multiplier offset"
                                                        : "";
    if (known.empty() || among(known)) return;
    fail("a joint's " + std::string(element) + " has the unknown attribute " + excerpt(key) +
         "; use only " + replace_all(known, " ", ", "));
  }

  std::string_view text_;
  std::string file_;
  std::size_t at_ = 0;
  std::vector<std::string_view> open_;
  std::vector<std::string_view> in_this_joint_;
  std::map<std::string, std::string> connected_;  // Each leads towards one link of its group.
  std::optional<std::string> first_end_;          // That link, for the first end of this joint.
  bool has_root_ = false;
  bool has_substitution_ = false;
  std::string xml_ = "<?xml version=\"1.0\"?>";  // It makes TinyXML read entities as UTF-8.
  std::vector<std::string> notes_;
};

}  // namespace spraykin::detail
