#include "engine/data/contrast.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

using Terms = std::vector<ContrastTerm>;

constexpr double weight_rounding = 1e-12;

// The 3 of "b3" or "bin3".
std::optional<int> number_after(std::string_view name, std::string_view brief,
                                std::string_view whole) {
  const std::string word = lower_ascii(name);
  if (!word.starts_with(brief)) return std::nullopt;
  const std::string digits = word.substr(word.starts_with(whole) ? whole.size() : brief.size());
  const bool has_only_digits = digits.find_first_not_of("0123456789") == std::string::npos;
  return has_only_digits ? parse_integer(digits) : std::nullopt;
}

// The "1-1" of the weights "2-1-1" would pass for a range of one bin.
bool is_one_bin(std::string_view side, const std::vector<Choice>& chosen) {
  return chosen.size() == 1 && !(chosen[0].by_number && side.find('-') != std::string_view::npos);
}

bool is_list_of_numbers(std::string_view contrast) {
  constexpr std::string_view separators = " ,+-[]";
  const std::vector<std::string_view> words = words_of(contrast, separators);
  return words.size() + std::ranges::count(contrast, ',') > 2 &&
         std::ranges::all_of(words, [](auto word) { return parse_number(word).has_value(); });
}

// Labels may hold hyphens too, so every one is tried as the minus.
std::vector<Terms> readings_as_pair(std::string_view contrast, const Chooser& bins) {
  std::vector<Terms> readings;
  std::vector<std::string> unused_warnings;
  for (std::size_t minus = contrast.find('-'); minus != std::string_view::npos;
       minus = contrast.find('-', minus + 1)) {
    const std::string_view left = trim(contrast.substr(0, minus));
    const std::string_view right = trim(contrast.substr(minus + 1));
    if (left.empty() || right.empty()) continue;
    try {
      const std::vector<Choice> a = bins.choose(left, unused_warnings);
      const std::vector<Choice> b = bins.choose(right, unused_warnings);
      if (is_one_bin(left, a) && is_one_bin(right, b) && a[0].index != b[0].index) {
        readings.push_back({{static_cast<std::size_t>(a[0].index), 1},
                            {static_cast<std::size_t>(b[0].index), -1}});
      }
    } catch (const Error&) {
      continue;  // another minus may do, or the whole may be a weighted sum
    }
  }
  return readings;
}

class WeightedSumParser {
 public:
  WeightedSumParser(std::string_view contrast, const Chooser& bins, const Chooser& channels,
                    std::vector<std::string>& warnings)
      : typed_(contrast), text_(contrast), bins_(bins), channels_(channels), warnings_(warnings) {
    for (const auto& [fancy, plain] :
         {std::pair{"−", "-"}, {"–", "-"}, {"×", "*"}, {"“", "\""}, {"”", "\""}})
      text_ = replaced(text_, fancy, plain);
    rest_ = text_;
  }

  Terms parse() {
    Terms terms = merged(terms_of(sum()));
    if (!trim(rest_).empty()) refuse_rest();
    const auto cells =
        std::ranges::count_if(terms, [](auto term) { return term.channel.has_value(); });
    if (cells > 0 && cells < std::ssize(terms))
      refuse("gives only some of its bins a channel; give each one, as in b1@Fz - b1@Pz");
    // 3-2-1 is more likely a mistake than b3 - b2 - b1.
    if (terms.empty() || (has_bare_bin_ && !sums_to_zero(terms)))
      refuse(
          "does not name two different bins; write it like 2-1, or a weighted sum like "
          "b3 - (b1 + b2)/2");
    const auto [least, most] = std::ranges::minmax(terms, {}, &ContrastTerm::weight);
    if (least.weight < 0 && most.weight > 0 && !sums_to_zero(terms))
      warnings_.push_back(fmt::format(
          "the weights of the contrast {} do not sum to 0, so it is not 0 when all its bins are "
          "alike; to compare with a mean, write it like b3 - (b1 + b2)/2",
          typed_));
    if (terms.size() == 2 && terms[0].weight < 0) std::swap(terms[0], terms[1]);
    return terms;
  }

 private:
  // A number is a weight beside * or /, and elsewhere a bin.
  struct Operand {
    Terms terms{};
    std::optional<double> number{};
    std::string_view name{};  // of a number as it was typed
  };

  [[noreturn]] void refuse(std::string_view fault) const {
    refuse_usage("contrast \"{}\" {}", typed_, fault);
  }

  [[noreturn]] void refuse_rest() const {
    refuse(
        fmt::format("{}; write it like 2-1 or (b1 - b2) - (b3 - b4), with quotes around a label "
                    "that holds a sign or bracket",
                    trim(rest_).empty() ? "ends too soon"
                                        : fmt::format("cannot be read at \"{}\"", trim(rest_))));
  }

  bool take(char sign) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::optional<std::string_view> take_quoted() {
    for (const char quote : {'"', '\''}) {
      if (!take(quote)) continue;
      const std::size_t end = rest_.find(quote);
      if (end == std::string_view::npos) refuse("has a quote that is not closed; add the second");
      return std::exchange(rest_, rest_.substr(end + 1)).substr(0, end);
    }
    return std::nullopt;
  }

  std::string_view take_name() {
    const std::size_t end = std::min(rest_.find_first_of("+-*/()@\""), rest_.size());
    if (trim(rest_.substr(0, end)).empty()) refuse_rest();
    return trim(std::exchange(rest_, rest_.substr(end)).substr(0, end));
  }

  std::size_t index_of(std::string_view name, const Chooser& chooser, std::optional<int> number) {
    const auto chosen = chooser.choose(number ? std::to_string(*number) : name, warnings_);
    if (chosen.size() != 1 || name.find(',') != std::string_view::npos)
      refuse(fmt::format("has the list \"{}\"; write a sum, as in (b1 + b2)/2 - b3", name));
    if (number && chooser.find_label(name).value_or(chosen[0].index) != chosen[0].index)
      warnings_.push_back(
          fmt::format("in the contrast, {0} means number {1}; for the label {0}, put it in quotes",
                      name, *number));
    return chosen[0].index;
  }

  Terms terms_of(const Operand& operand) {
    if (!operand.number) return operand.terms;
    if (!parse_integer(operand.name))
      refuse(fmt::format("has the weight {:g} without a bin; write it like 0.5*b1 + 0.5*b2 - b3",
                         *operand.number));
    has_bare_bin_ = true;
    return {{index_of(operand.name, bins_, {})}};
  }

  Operand scaled(Operand operand, double factor) const {
    if (operand.number) return {{}, *operand.number * factor};
    for (ContrastTerm& term : operand.terms) term.weight *= factor;
    return operand;
  }

  // NOLINTBEGIN(misc-no-recursion): the depth is limited
  Operand primary() {
    constexpr int most_depth = 50;
    if (take('(')) {
      if (++depth_ > most_depth) refuse("has too many brackets; multiply them out");
      Operand inner = sum();
      if (!take(')')) refuse_rest();
      --depth_;
      return inner;
    }
    if (const auto label = take_quoted())
      return {{{static_cast<std::size_t>(bins_.index_of_label(*label))}}};
    const std::string_view name = take_name();
    if (const auto number = parse_number(name)) return {{}, number, name};
    return {{{index_of(name, bins_, number_after(name, "b", "bin"))}}};
  }

  Operand cell() {
    Operand operand = primary();
    if (!take('@')) return operand;
    const auto label = take_quoted();
    const std::string_view name = label ? *label : take_name();
    const std::size_t channel = label ? channels_.index_of_label(name)
                                      : index_of(name, channels_, number_after(name, "ch", "chan"));
    Terms terms = terms_of(operand);
    for (ContrastTerm& term : terms) {
      if (std::exchange(term.channel, channel)) refuse("gives a bin two channels; keep one");
    }
    return {terms};
  }

  Operand product() {
    Operand left = cell();
    for (bool divides = take('/'); divides || take('*'); divides = take('/')) {
      Operand right = cell();
      if (!divides && !right.number) std::swap(left, right);
      if (!right.number || (divides && *right.number == 0))
        refuse("is no weighted sum; multiply and divide bins only by numbers other than 0");
      left = scaled(left, divides ? 1 / *right.number : *right.number);
    }
    return left;
  }

  Operand sum() {
    const bool starts_negative = take('-');
    if (!starts_negative) take('+');
    Operand total = product();
    if (starts_negative) total = scaled({terms_of(total)}, -1);
    for (bool subtracts = take('-'); subtracts || take('+'); subtracts = take('-')) {
      total = {terms_of(total)};
      std::ranges::copy(scaled({terms_of(product())}, subtracts ? -1 : 1).terms,
                        std::back_inserter(total.terms));
    }
    return total;
  }
  // NOLINTEND(misc-no-recursion)

  [[nodiscard]] Terms merged(const Terms& terms) const {
    Terms distinct;
    for (const ContrastTerm& term : terms) {
      const auto same = std::ranges::find_if(distinct, [&](const ContrastTerm& other) {
        return other.bin == term.bin && other.channel == term.channel;
      });
      const double weight =
          same == distinct.end() ? distinct.emplace_back(term).weight : same->weight += term.weight;
      if (!std::isfinite(weight)) refuse("has too large a weight; use smaller ones");
    }
    std::erase_if(distinct, [](auto term) { return std::abs(term.weight) < weight_rounding; });
    return distinct;
  }

  std::string_view typed_;
  std::string text_;
  std::string_view rest_;
  const Chooser& bins_;
  const Chooser& channels_;
  std::vector<std::string>& warnings_;
  int depth_ = 0;
  bool has_bare_bin_ = false;
};

}  // namespace

Terms parse_contrast(std::string_view contrast, std::vector<std::string> bin_labels,
                     std::vector<std::string> channel_labels, std::vector<std::string>& warnings) {
  const Chooser bins("bin", std::move(bin_labels));
  const bool is_number = parse_integer(contrast) || number_after(trim(contrast), "b", "bin");
  if (const auto bin = is_number ? std::nullopt : bins.find_label(contrast)) {
    refuse_data(
        "contrast \"{}\" is the label of bin {}; choose that with --bins, or give two bins by "
        "number, as in 2-1",
        contrast, *bin + 1);
  }
  const std::vector<Terms> pairs = readings_as_pair(contrast, bins);
  if (pairs.size() > 1)
    refuse_usage("contrast \"{}\" names two bins in more than one way; write it like 2-1",
                 contrast);
  if (pairs.size() == 1) return pairs.front();
  const Chooser channels("channel", std::move(channel_labels));
  try {
    return WeightedSumParser(contrast, bins, channels, warnings).parse();
  } catch (const Error&) {
    if (!is_list_of_numbers(contrast)) throw;
    refuse_usage(
        "contrast \"{}\" is a list of numbers; name two bins, as in 2-1, or write each weight "
        "with its bin, as in 2*b3 - b1 - b2 or b3 - (b1 + b2)/2",
        contrast);
  }
}

bool has_numbered_bins(std::string_view contrast) {
  return std::ranges::any_of(words_of(contrast, "+-()@ "), [](std::string_view word) {
    return parse_integer(word) || number_after(word.substr(word.find('*') + 1), "b", "bin");
  });
}

bool is_pair(std::span<const ContrastTerm> terms) {
  return terms.size() == 2 && terms[0].weight == 1 && terms[1].weight == -1 && !terms[0].channel;
}

bool sums_to_zero(std::span<const ContrastTerm> terms) {
  double sum = 0;
  double size = 0;
  for (const ContrastTerm& term : terms) {
    sum += term.weight;
    size += std::abs(term.weight);
  }
  return std::abs(sum) <= weight_rounding * size;
}

std::array<std::size_t, 2> bins_of_contrast(std::string_view contrast, const Erpset& erpset) {
  std::vector<std::string> unused_warnings;
  const Terms terms =
      parse_contrast(contrast, labels_of(erpset.bins), labels_of(erpset.channels), unused_warnings);
  if (!is_pair(terms)) {
    refuse_usage(
        "contrast \"{}\" must here be one bin minus another, such as 2-1; for a weighted sum of "
        "waves, make a bin with --equation, or in permute give --shuffle people",
        contrast);
  }
  return {terms[0].bin, terms[1].bin};
}

}  // namespace erpmeter::engine
