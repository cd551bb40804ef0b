#include "engine/equations/scanner.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"

namespace erpmeter::engine {
namespace {

constexpr int highest_number = 100'000;
constexpr std::string_view digits = "0123456789";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

bool is_in_label(char c) {
  return is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) > 127;
}

// Word processors curl them.
constexpr auto quotes = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}});

struct Prefix {
  std::string_view text;
  Subject subject;
  bool is_new;
};

constexpr auto prefixes = std::to_array<Prefix>({
    {"b", Subject::bin, false},
    {"bin", Subject::bin, false},
    {"nb", Subject::bin, true},
    {"nbin", Subject::bin, true},
    {"newbin", Subject::bin, true},
    {"ch", Subject::channel, false},
    {"chan", Subject::channel, false},
    {"nch", Subject::channel, true},
    {"nchan", Subject::channel, true},
    {"newchan", Subject::channel, true},
});

}  // namespace

Scanner::Scanner(std::string_view line, std::string_view place)
    : line_(line), place_(place), rest_(line) {
  advance(0);
}

void Scanner::advance(std::size_t bytes) {
  const std::string_view after = rest_.substr(bytes);
  rest_ = trim(after).empty() ? after.substr(0, 0) : trim(after);
}

int Scanner::column() const {
  return static_cast<int>(character_count(line_.substr(0, rest_.data() - line_.data()))) + 1;
}

bool Scanner::starts_with(std::string_view text) const {
  return lower_ascii(rest_.substr(0, text.size())) == text;
}

bool Scanner::take(std::string_view text) {
  const bool is_there = starts_with(text);
  if (is_there) advance(text.size());
  return is_there;
}

bool Scanner::take_call(std::string_view name) {
  Scanner ahead = *this;
  const bool is_there = ahead.take(name) && ahead.take("(");
  if (is_there) *this = ahead;
  return is_there;
}

std::string_view Scanner::take_name() {
  std::size_t size = 0;
  while (size < rest_.size() && (is_letter(rest_[size]) || (size > 0 && is_digit(rest_[size]))))
    ++size;
  const std::string_view name = rest_.substr(0, size);
  advance(size);
  return name;
}

std::optional<double> Scanner::take_number() {
  const auto end_of = [&](std::string_view characters, std::size_t start) {
    return std::min(rest_.find_first_not_of(characters, start), rest_.size());
  };
  std::size_t size = end_of("0123456789.", 0);
  if (size > 0 && size < end_of("eE", size)) size = end_of(digits, end_of("+-", size + 1));
  const std::optional<double> number = parse_number(rest_.substr(0, size));
  if (number) advance(size);
  return number;
}

int Scanner::take_digits() {
  const std::string_view text = rest_.substr(0, rest_.find_first_not_of(digits));
  const int number = parse_integer(text).value_or(0);
  if (number < 1 || number > highest_number)
    expected(fmt::format("a number from 1 to {}", highest_number));
  advance(text.size());
  return number;
}

std::optional<NumberedName> Scanner::take_numbered_name() {
  for (const Prefix& prefix : prefixes) {
    const std::size_t size = prefix.text.size();
    if (!starts_with(prefix.text) || rest_.size() == size || !is_digit(rest_[size])) continue;
    const int start = column();
    advance(size);
    return NumberedName{prefix.subject, prefix.is_new, {take_digits(), start}};
  }
  return std::nullopt;
}

std::optional<Mention> Scanner::take_label() {
  const int start = column();
  for (const auto& [opening, closing] : quotes) {
    if (!rest_.starts_with(opening)) continue;
    const std::size_t end = rest_.find(closing, opening.size());
    if (end == std::string_view::npos)
      refuse_at(start, fmt::format("the label's quotes are not closed; end it with {}", closing));
    const std::string_view label = trim(rest_.substr(opening.size(), end - opening.size()));
    if (label.empty()) refuse_at(start, "expected a label between the quotes");
    advance(end + closing.size());
    return Mention{0, start, std::string(label)};
  }
  const std::string word(rest_.begin(), std::ranges::find_if_not(rest_, is_in_label));
  if (word.empty() || is_digit(word.front()) || lower_ascii(word) == "label") return std::nullopt;
  advance(word.size());
  return Mention{0, start, word};
}

void Scanner::require(std::string_view text) {
  if (!take(text)) expected(fmt::format("\"{}\"", text));
}

Mention Scanner::require_mention(Subject subject) {
  const int start = column();
  if (!rest_.empty() && is_digit(rest_.front())) return {take_digits(), start};
  Scanner ahead = *this;
  const std::optional<NumberedName> name = ahead.take_numbered_name();
  if (name && (name->subject != subject || name->is_new)) refuse_name(subject);
  const std::optional<Mention> mention = name ? name->mention : ahead.take_label();
  if (!mention) expected(fmt::format("the number or label of a {}", noun_of(subject)));
  *this = ahead;
  return *mention;
}

std::vector<Mention> Scanner::require_list(Subject subject) {
  const bool has_brackets = take("[");
  std::vector<Mention> list;
  do {
    const Mention first = require_mention(subject);
    int step = 1;
    const bool is_range = take(":");
    int last = is_range ? require_mention(subject).number : first.number;
    if (take(":")) step = std::exchange(last, require_mention(subject).number);
    if (is_range && std::min({first.number, step, last}) == 0)
      refuse_at(first.column, "a range needs numbers; list the labels with commas between them");
    if (last < first.number)
      refuse_at(first.column, "the range is empty; write the lower number first");
    for (int number = first.number; number <= last; number += step)
      list.push_back({number, first.column, first.label});
    if (list.size() > highest_number) refuse_at(first.column, "the list is too long; shorten it");
    take(",");
  } while (!rest_.empty() && std::string_view("]);").find(rest_.front()) == std::string_view::npos);
  if (has_brackets) require("]");
  return list;
}

void Scanner::expected(std::string_view what) const {
  const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
  refuse_at(column(),
            fmt::format("expected {}, but found {}", what,
                        word.empty() ? "the end of the line" : fmt::format("\"{:.30}\"", word)));
}

void Scanner::refuse_name(Subject subject) const {
  Scanner ahead = *this;
  refuse_at(
      column(),
      fmt::format("expected an existing {}, such as {}1; if \"{}\" is a label, put it in quotes",
                  noun_of(subject), subject == Subject::bin ? "b" : "ch", ahead.take_name()));
}

void Scanner::refuse_at(int column, std::string_view message) const {
  refuse_usage("{}, column {}: {}", place_, column, message);
}

}  // namespace erpmeter::engine
