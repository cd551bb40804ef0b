#include "engine/data/choices.hpp"

#include <algorithm>
#include <cstdint>

#include "base/errors.hpp"
#include "base/folded.hpp"

namespace erpmeter::engine {
namespace {

struct NumberRange {
  int first;
  int step;
  int last;
};

// "3", "1:4", "2:2:8" or "1-4".
std::optional<NumberRange> parse_range(std::string_view typed) {
  std::string text = replaced(typed, "–", "-");
  if (const std::size_t dash = text.find('-', 1);
      dash != std::string::npos && !parse_integer(text)) {
    if (text.find(':') != std::string::npos) return std::nullopt;
    text[dash] = ':';
  }
  std::vector<int> numbers;
  for (const std::string_view piece : split(text, ':')) {
    const std::optional<int> number = parse_integer(piece);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  if (numbers.size() > 3) return std::nullopt;
  return NumberRange{numbers.front(), numbers.size() == 3 ? numbers[1] : 1, numbers.back()};
}

// One range, or several between blanks as in MATLAB. Empty if the text is anything else.
std::vector<NumberRange> parse_ranges(std::string_view text) {
  if (const auto range = parse_range(text)) return {*range};
  if (text.starts_with('[')) text.remove_prefix(1);
  if (text.ends_with(']')) text.remove_suffix(1);
  std::vector<NumberRange> ranges;
  for (const std::string_view word : words_of(text)) {
    const auto range = parse_range(word);
    if (!range) return {};
    ranges.push_back(*range);
  }
  return ranges;
}

// The text from the start of one piece of a list to the end of a later one.
std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.data(), static_cast<std::size_t>(last.data() + last.size() - first.data())};
}

}  // namespace

Chooser::Chooser(std::string_view noun, std::vector<std::string> labels)
    : noun_(noun), labels_(std::move(labels)) {
  for (const std::string& label : labels_) keys_.push_back(folded(label));
}

bool Chooser::means_all(std::string_view list) const {
  return trim(list).empty() || (folded(list) == "all" && !find_label(list));
}

std::optional<int> Chooser::find_label(std::string_view label) const {
  const std::string key = folded(label);
  std::vector<int> numbers;
  for (int i = 0; i < std::ssize(keys_); ++i) {
    if (!key.empty() && keys_[i] == key) numbers.push_back(i + 1);
  }
  if (numbers.size() > 1) {
    refuse_data("{0} \"{1}\" is ambiguous: {0}s {2} have that label; choose one by number", noun_,
                trim(label), fmt::join(numbers, ", "));
  }
  return numbers.empty() ? std::nullopt : std::optional(numbers.front() - 1);
}

int Chooser::index_of_label(std::string_view label) const {
  const std::optional<int> index = find_label(label);
  const auto has_tag = [&](const std::string& key) {
    return std::ranges::count(split(key, '/'), folded(label)) > 0;
  };
  if (!index && noun_ == "bin" && std::ranges::count_if(keys_, has_tag) > 1) {
    refuse_data(
        "there is no bin \"{0}\", but several have that tag; for epochs, list the conditions in "
        "--events, as in --events {0}",
        trim(label));
  }
  if (!index) {
    refuse_data("there is no {} \"{}\"; {} (numbers and ranges also work: 1:{})", noun_,
                trim(label), suggest(label, labels_), labels_.size());
  }
  return *index;
}

void Chooser::check_number(int number) const {
  if (number >= 1 && number <= std::ssize(labels_)) return;
  const bool is_label = std::ranges::count(keys_, std::to_string(number)) > 0;
  refuse_data("there is no {} {}; choose from 1 to {}{}", noun_, number, labels_.size(),
              is_label ? fmt::format(", or write {}{} for that label", label_prefix, number) : "");
}

bool Chooser::choose_numbers(std::string_view item, std::vector<Choice>& choices,
                             std::vector<std::string>& warnings) const {
  const std::vector<NumberRange> ranges = parse_ranges(item);
  for (const NumberRange& range : ranges) {
    if (range.step < 1 || range.first > range.last) {
      refuse_usage("{} range \"{}\" is empty; write the lower number first, as in 1:4{}", noun_,
                   item, noun_ == "bin" ? ", or for a difference use --contrast" : "");
    }
    for (std::int64_t next = range.first; next <= range.last; next += range.step) {
      const auto number = static_cast<int>(next);
      check_number(number);
      choices.push_back({number - 1, true});
      const std::string key = std::to_string(number);
      if (range.first == range.last && keys_[number - 1] != key &&
          std::ranges::count(keys_, key) > 0) {
        warnings.push_back(fmt::format("{0} {1} is \"{2}\"; for the {0} labelled {1}, write {3}{1}",
                                       noun_, number, trim(labels_[number - 1]), label_prefix));
      }
    }
  }
  return !ranges.empty();
}

// Several between blanks, as in MATLAB. Anything else is refused as one.
void Chooser::choose_labels(std::string_view item, std::vector<Choice>& choices) const {
  std::vector<std::string_view> words = words_of(item, " []");
  const auto is_label = [&](std::string_view word) {
    return !parse_integer(word) && find_label(word);
  };
  if (words.empty() || !std::ranges::all_of(words, is_label)) words = {item};
  for (const std::string_view word : words) choices.push_back({index_of_label(word), false});
}

bool has_numbers(std::string_view list) {
  return std::ranges::any_of(split(list, ','),
                             [](std::string_view item) { return !parse_ranges(item).empty(); });
}

std::vector<Choice> Chooser::choose(std::string_view list,
                                    std::vector<std::string>& warnings) const {
  std::vector<Choice> choices;
  if (means_all(list)) {
    for (int i = 0; i < std::ssize(labels_); ++i) choices.push_back({i, false});
    return choices;
  }

  const std::vector<std::string_view> pieces = split(list, ',');
  for (std::size_t first = 0; first < pieces.size(); ++first) {
    // A label may hold commas, so the longest run of pieces that is a label comes first.
    std::size_t last = pieces.size() - 1;
    while (last > first && !find_label(spanning(pieces[first], pieces[last]))) --last;
    const std::string_view item = spanning(pieces[first], pieces[last]);
    first = last;

    if (item.empty()) continue;
    if (const auto index = parse_integer(item) ? std::nullopt : find_label(item)) {
      choices.push_back({*index, false});
    } else if (folded(item).starts_with(label_prefix)) {
      choices.push_back({index_of_label(item.substr(label_prefix.size())), false});
    } else if (!choose_numbers(item, choices, warnings)) {
      choose_labels(item, choices);
    }
  }
  if (choices.empty()) refuse_usage("\"{}\" names no {}; give numbers or labels", list, noun_);
  return choices;
}

}  // namespace erpmeter::engine
