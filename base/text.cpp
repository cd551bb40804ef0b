#include "base/text.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <climits>
#include <cmath>
#include <map>
#include <numeric>

namespace erpmeter {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// An abbreviation counts as one.
std::size_t slips_between(std::string_view typed, std::string_view choice) {
  const std::string word = lower_ascii(trim(typed));
  const std::string candidate = lower_ascii(trim(choice));
  return word.size() >= 3 && candidate.starts_with(word) ? 1 : edit_distance(word, candidate);
}

// Those that are near enough to have been meant, the nearest first.
std::vector<std::string_view> near_choices(std::string_view typed,
                                           std::span<const std::string> choices) {
  std::multimap<std::size_t, std::string_view> by_slips;
  for (const std::string& choice : choices) {
    const std::size_t slips = slips_between(typed, choice);
    if (!trim(choice).empty() && slips <= std::max<std::size_t>(2, trim(typed).size() / 3))
      by_slips.emplace(slips, trim(choice));
  }
  std::vector<std::string_view> near;
  for (const auto& entry : by_slips) near.push_back(entry.second);
  return near;
}

// Removes the leading run of digits from `text`, and returns it without leading zeros.
std::string_view take_digits(std::string_view& text) {
  const auto length =
      static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
  std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), length));
  return digits;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  const auto is_blank = [](char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '\0';
  };
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

std::string lower_ascii(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower_case);
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    pieces.push_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::string replaced(std::string_view text, char from, char to) {
  std::string result(text);
  std::ranges::replace(result, from, to);
  return result;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t found = 0; (found = text.find(from)) != std::string_view::npos;) {
    result.append(text.substr(0, found)).append(to);
    text.remove_prefix(found + from.size());
  }
  return result.append(text);
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (std::size_t start = 0;
       (start = text.find_first_not_of(separators, start)) != std::string_view::npos;) {
    words.push_back(text.substr(start, text.find_first_of(separators, start) - start));
    start += words.back().size();
  }
  return words;
}

std::string one_line(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7F'; }, ' ');
  return result;
}

std::size_t character_count(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
}

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  if (character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF)) character = U'\uFFFD';
  int continuations = 1;
  if (character >= 0x800) continuations = character < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> continuations) | (character >> (6 * continuations)));
  while (continuations-- > 0) {
    text += static_cast<char>(0x80 | ((character >> (6 * continuations)) & 0x3F));
  }
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  // Text pasted from a paper or a word processor has a true minus sign.
  constexpr std::string_view minus_sign = "−";
  const bool is_negated = text.starts_with(minus_sign);
  if (is_negated || text.starts_with('+')) {
    text.remove_prefix(is_negated ? minus_sign.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const char* end = text.data() + text.size();
  const auto parsed = fast_float::from_chars(text.data(), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end || !std::isfinite(value)) return std::nullopt;
  return is_negated ? -value : value;
}

std::optional<int> parse_integer(std::string_view text) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value != std::floor(*value) || std::abs(*value) > INT_MAX) return std::nullopt;
  return static_cast<int>(*value);
}

bool natural_less(std::string_view a, std::string_view b) {
  std::string_view left = a;
  std::string_view right = b;
  while (!left.empty() && !right.empty()) {
    if (is_digit(left[0]) && is_digit(right[0])) {
      const std::string_view x = take_digits(left);
      const std::string_view y = take_digits(right);
      if (x != y) return std::pair(x.size(), x) < std::pair(y.size(), y);
      continue;
    }
    const auto key = [](char c) { return static_cast<unsigned char>(lower_case(c)); };
    if (key(left[0]) != key(right[0])) return key(left[0]) < key(right[0]);
    left.remove_prefix(1);
    right.remove_prefix(1);
  }
  return left.empty() == right.empty() ? a < b : left.empty();
}

bool is_made_of(std::string_view word, std::string_view signs) {
  return !word.empty() && std::ranges::all_of(word, [&](char c) {
    const bool is_ascii = static_cast<unsigned char>(c) < 0x80;
    return is_ascii && (std::isalnum(c) != 0 || signs.find(c) != std::string_view::npos);
  });
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string detail::suggest_nearest(std::string_view typed, std::span<const std::string> choices) {
  constexpr std::size_t most_named = 3;
  std::vector<std::string_view> near = near_choices(typed, choices);
  // As in "latency" for "include-latency", or "neighbours" for "neighborhood".
  const std::string part =
      lower_ascii(typed.substr(std::min(typed.find_first_not_of('-'), typed.size())));
  for (const std::string& choice : choices) {
    const bool starts_alike = part.size() > 5 && choice.starts_with(part.substr(0, 5));
    if (part.size() > 2 && (starts_alike || choice.find(part) != std::string::npos) &&
        std::ranges::count(near, choice) == 0)
      near.emplace_back(choice);
  }
  if (near.empty()) return "the command's help lists them all";
  near.resize(std::min(near.size(), most_named));
  std::string text = fmt::format("did you mean \"{}\"?", near.front());
  if (near.size() > 1)
    text += fmt::format(" Or {}?", fmt::join(near.begin() + 1, near.end(), " or "));
  return text;
}

std::string detail::suggest(std::string_view typed, std::span<const std::string> choices) {
  constexpr std::size_t most_listed = 40;
  const std::vector<std::string_view> near = near_choices(typed, choices);
  const std::string hint = near.empty() ? "" : fmt::format("did you mean \"{}\"? ", near.front());
  std::vector<std::string_view> listed;
  for (const std::string& choice : choices) {
    if (!trim(choice).empty() && listed.size() < most_listed) listed.push_back(trim(choice));
  }
  if (listed.empty()) return "there are no labels, so use a number";
  return fmt::format("{}{}hoose from: {}{}", hint, hint.empty() ? "c" : "C",
                     fmt::join(listed, ", "), choices.size() > most_listed ? ", ..." : "");
}

}  // namespace erpmeter
