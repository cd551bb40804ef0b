#include "engine/continuous/events/descriptors.hpp"

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/limits.hpp"

namespace erpmeter::engine {
namespace {

constexpr std::size_t description_width = 100;
constexpr std::size_t most_items = 100;

enum class Side : std::uint8_t { before, home, after };

// One line. Blanks between its tokens mean nothing.
class DescriptorParser {
 public:
  DescriptorParser(std::string_view line, std::size_t number)
      : line_(line), rest_(line), number_(number) {}

  void parse_into(BinDescriptor& descriptor) {
    while (!take(".")) {
      if (!trim(rest_).starts_with('{')) expected("\".\" before the time-locking event");
      add(descriptor.before, Side::before);
    }
    std::ranges::reverse(descriptor.before);
    descriptor.home = item(Side::home);
    while (!trim(rest_).empty()) add(descriptor.after, Side::after);
    check_windows(descriptor.before);
    check_windows(descriptor.after);
    descriptor.bin.expression = unpadded(line_);
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    refuse_usage("line {}, column {}: {}, in `{:.200}`", number_,
                 character_count(line_.substr(0, line_.size() - rest_.size())) + 1, fault, line_);
  }
  [[noreturn]] void expected(std::string_view what) const {
    refuse(fmt::format("expected {}", what));
  }

  bool take(std::string_view token) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }
  void require(std::string_view token, std::string_view what) {
    if (!take(token)) expected(what);
  }

  int whole_number(std::string_view what) {
    rest_ = trim(rest_);
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
    const std::optional<int> number = parse_integer(digits);
    if (!number) expected(digits.empty() ? what : "a number below 2147483648");
    rest_.remove_prefix(digits.size());
    return *number;
  }

  void add(std::vector<DescriptorItem>& items, Side side) {
    if (items.size() == most_items) expected(fmt::format("{} items at most", most_items));
    items.push_back(item(side));
  }

  DescriptorItem item(Side side) {
    DescriptorItem made;
    require("{",
            side == Side::home ? "\"{\" and the time-locking codes" : "\"{\" or the line's end");
    if (take("t")) {
      if (side == Side::home) refuse("the time-locking event cannot have a time window");
      made.window_ms = window();
    }
    made.is_negated = take("~");
    if (side != Side::home || !take("*")) entries(made);
    require("}", "\";\" or \",\" between codes, \"-\" in a range, or \"}\"");
    if (made.reaction_name && (side != Side::after || made.is_absence()))
      refuse("rt needs an event that follows the time-locking one");
    if (made.write.mask != 0 && made.is_absence())
      refuse("an absent event has no flags to write; move the w to another item");
    return made;
  }

  DescriptorItem::Range window() {
    constexpr std::string_view form = "a window in whole ms, such as t<200-1000>";
    require("<", form);
    const int start_ms = whole_number(form);
    require("-", form);
    const int end_ms = whole_number(form);
    if (start_ms >= end_ms) expected("the shorter distance first, as in t<200-1000>");
    require(">", form);
    return {start_ms, end_ms};
  }

  void entries(DescriptorItem& item) {
    do {
      if (!item.codes.empty() && take("~") && !item.is_negated)
        refuse("~ negates the whole list, so it must stand before the first code");
      const int first = whole_number("an event code, which is a whole number from 0");
      const int last = take("-") ? whole_number("the last code of the range") : first;
      if (last < first) expected("the lower code first, as in 11-15");
      item.codes.emplace_back(first, last);
      while (take(":")) suffix(item);
    } while (take(";") || take(","));
  }

  void suffix(DescriptorItem& item) {
    if (take("rt")) return reaction_name(item);
    const bool is_test = take("f");
    if (!is_test) require("w", "f, w or rt after \":\" (a range is written 10-20)");
    const unsigned byte = take("a") ? artifact_byte : take("b") ? user_byte : 0;
    const FlagPattern pattern = flag_pattern(byte == 0 ? 16 : 8, byte == user_byte ? 8 : 0);
    FlagPattern& all = is_test ? item.test : item.write;
    if (((all.bits ^ pattern.bits) & all.mask & pattern.mask) != 0)
      refuse("this pattern contradicts an earlier one, and each holds for the whole item");
    all = {all.mask | pattern.mask, all.bits | pattern.bits};
  }

  FlagPattern flag_pattern(int most_bits, int shift) {
    const std::string form = fmt::format("up to {} of 0, 1 and x, as in <0x1>", most_bits);
    require("<", form);
    FlagPattern pattern;
    for (int bits = 0; !take(">"); ++bits) {
      const bool is_one = take("1");
      const bool matters = is_one || take("0");
      if (bits == most_bits || (!matters && !take("x"))) expected(form);
      pattern = {pattern.mask << 1 | (matters ? 1 : 0), pattern.bits << 1 | (is_one ? 1 : 0)};
    }
    if (pattern.mask == 0) expected("a pattern with a 0 or a 1");
    return {pattern.mask << shift, pattern.bits << shift};
  }

  void reaction_name(DescriptorItem& item) {
    constexpr std::string_view form = "a name in straight quotes, as in rt<\"Target\">";
    require("<", form);
    require("\"", form);
    const std::size_t end = rest_.find('"');
    if (end == std::string_view::npos || trim(rest_.substr(0, end)).empty()) expected(form);
    const std::string name = replaced(one_line(rest_.substr(0, end)), ' ', '_');
    if (item.reaction_name.value_or(name) != name) refuse("an item can have only one rt name");
    item.reaction_name = name;
    rest_.remove_prefix(end + 1);
    require(">", form);
  }

  void check_windows(const std::vector<DescriptorItem>& outward) const {
    DescriptorItem::Range inner{0, 0};
    for (const DescriptorItem& one : outward) {
      const DescriptorItem::Range outer = one.window_ms.value_or(inner);
      if (outer.first < inner.first || outer.second < inner.second)
        refuse_usage(
            "line {}: expected t<{}-{}> to start and end no nearer than t<{}-{}>, as each window "
            "counts from the time-locking event, in `{:.200}`",
            number_, outer.first, outer.second, inner.first, inner.second, line_);
      inner = outer;
    }
  }

  std::string_view line_;
  std::string_view rest_;
  std::size_t number_;
};

// Of a line such as "Bin 01".
std::optional<int> bin_number_in(std::string_view line) {
  const std::string_view digits = trim(line.substr(std::min<std::size_t>(3, line.size())));
  if (lower_ascii(line.substr(0, 3)) != "bin" || digits.empty() ||
      digits.find_first_not_of("0123456789") != std::string_view::npos)
    return std::nullopt;
  return parse_integer(digits).value_or(0);
}

bool is_descriptor(std::string_view line) {
  return line.starts_with('{') || (line.starts_with('.') && trim(line.substr(1)).starts_with('{'));
}

std::string padded_description(std::string_view line) {
  std::u32string text = decode_utf8_or_windows(one_line(line));
  if (text.size() > description_width) text = text.substr(0, description_width - 3) + U"...";
  text.resize(description_width, U' ');
  return encode_utf8(text);
}

[[noreturn]] void refuse_open_bin(std::size_t line, std::size_t bin) {
  refuse_usage("line {}: bin {} has no descriptor; expected a line such as .{{11;12}} below it",
               line, bin);
}

}  // namespace

bool DescriptorItem::lists(double code) const {
  const auto holds = [&](Range range) { return code >= range.first && code <= range.second; };
  return codes.empty() || (std::ranges::any_of(codes, holds) && code == std::floor(code));
}

std::vector<BinDescriptor> parse_descriptors(std::string_view text) {
  std::vector<BinDescriptor> descriptors;
  std::size_t open_since = 0;  // the line of a bin that still lacks its descriptor
  const std::vector<std::string_view> lines = split(text, '\n');
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    const std::string_view line = lines[number - 1];
    const auto next = std::ssize(descriptors) + 1;
    if (const std::optional<int> bin = bin_number_in(line)) {
      if (open_since > 0) refuse_open_bin(open_since, descriptors.size());
      if (*bin != next || next > most_listed_bins)
        refuse_usage("line {}: expected bin {}, not `{:.200}`; number them in order, up to {}",
                     number, next, line, most_listed_bins);
      descriptors.push_back({{padded_description("")}});
      open_since = number;
    } else if (is_descriptor(line)) {
      if (open_since == 0)
        refuse_usage("line {}: expected a line with only \"bin {}\" before `{:.200}`", number, next,
                     line);
      DescriptorParser(line, number).parse_into(descriptors.back());
      open_since = 0;
    } else if (open_since > 0 && !line.empty() && !line.starts_with('#')) {
      descriptors.back().bin.description = padded_description(line);
    }
  }
  if (open_since > 0) refuse_open_bin(open_since, descriptors.size());
  if (descriptors.empty())
    refuse_usage(
        "line 1: there is no bin; expected \"bin 1\", a description and a line like .{{11}}");
  return descriptors;
}

}  // namespace erpmeter::engine
