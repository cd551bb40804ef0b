#include "engine/continuous/events/creation.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/limits.hpp"

namespace erpmeter::engine {
namespace {

constexpr double code_without_digits = -88;

CodeEquation parse_code_equation(std::string_view line) {
  const std::vector<std::string_view> parts = split(line, '"');
  const bool has_form = parts.size() == 5 && parts[4].empty();
  const std::optional<int> code = has_form ? parse_integer(parts[0]) : std::nullopt;
  const std::optional<int> bin = has_form ? parse_integer(parts[2]) : std::nullopt;
  if (!code || (bin ? *bin < 1 : unpadded(parts[2]) != "[]"))
    refuse_usage(
        "cannot read `{:.200}`; expected a code, a label, a bin or [] and a description, with "
        "straight quotes, as in 11 \"Left\" 1 \"Targets\"",
        line);
  if (bin > most_listed_bins)
    refuse_usage("bin {} is beyond the limit of {}; use a lower number", *bin, most_listed_bins);
  return {static_cast<double>(*code), std::string(parts[1]), bin, std::string(parts[3])};
}

double cleaned_code(std::string type) {
  std::erase_if(type, [](char c) { return c < '0' || c > '9'; });
  return parse_number(type).value_or(code_without_digits);
}

std::map<std::string, double> boundary_codes(const MakeEventList& step) {
  std::map<std::string, double> codes{{"boundary", boundary_code}};
  for (const std::string_view entry : step.boundaries) {
    const std::size_t equals = entry.rfind('=');
    codes[std::string(trim(entry.substr(0, equals)))] =
        *parse_integer(trim(entry.substr(equals + 1)));
  }
  return codes;
}

}  // namespace

std::vector<CodeEquation> parse_code_equations(std::string_view text) {
  std::vector<CodeEquation> equations;
  const std::vector<std::string_view> lines = split(text, '\n');
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].empty() || lines[i].starts_with('#')) continue;
    equations.push_back(
        at_place(fmt::format("line {}", i + 1), [&] { return parse_code_equation(lines[i]); }));
  }
  if (equations.empty())
    refuse_usage("there is no equation; write one on each line, as in 11 \"Left\" 1 \"Targets\"");
  return equations;
}

EventList make_event_list(const Events& events, double rate_hz, const MakeEventList& step) {
  const std::map<std::string, double> boundaries = boundary_codes(step);
  EventList list;
  list.rows.reserve(events.size());
  for (const Event& event : events) {
    EventRow row{event};
    std::optional<double> code = parse_number(trim(event.type));
    std::string label = code ? std::string(no_label) : unpadded(event.type);
    if (const auto boundary = boundaries.find(event.type); boundary != boundaries.end()) {
      code = boundary->second;
      label = "boundary";
    }
    if (row.label == no_label && !label.empty()) row.label = label;
    row.set_code(code.value_or(step.cleans_codes ? cleaned_code(event.type) : std::nan("")));
    row.time_s = static_cast<float>((event.latency - 1) / rate_hz);
    row.duration_ms = std::round(event.duration / rate_hz * 1000);
    list.rows.push_back(std::move(row));
  }
  return list;
}

void apply_equations(const std::vector<CodeEquation>& equations, EventList& list) {
  std::map<std::string, std::vector<const CodeEquation*>> by_label;
  std::map<double, std::vector<const CodeEquation*>> by_code;
  for (const CodeEquation& equation : equations) {
    if (!equation.label.empty()) by_label[unpadded(equation.label)].push_back(&equation);
    by_code[equation.code].push_back(&equation);
    if (!equation.bin) continue;
    list.bins.resize(std::max<std::size_t>(list.bins.size(), *equation.bin));
    list.bins[*equation.bin - 1].description =
        equation.description.empty() ? no_label : equation.description;
  }
  for (EventRow& row : list.rows) {
    const auto labelled = by_label.find(unpadded(row.label));
    const auto coded = std::isnan(row.code) ? by_code.end() : by_code.find(row.code);
    if (labelled == by_label.end() && coded == by_code.end()) continue;
    const auto& matches = labelled != by_label.end() ? labelled->second : coded->second;
    std::set<int> bins;
    for (const CodeEquation* equation : matches) {
      if (equation->bin) bins.insert(*equation->bin);
    }
    row.bins.assign(bins.begin(), bins.end());
    row.label = matches.back()->label.empty() ? no_label : matches.back()->label;
    row.set_code(matches.back()->code);
  }
}

void warn_of_codes(const EventList& list, bool are_cleaned, Texts& warnings) {
  Events uncoded;
  std::map<double, std::set<std::string>> texts_of_code;
  for (const EventRow& row : list.rows) {
    if (std::isnan(row.code)) {
      uncoded.push_back(row);
    } else if (are_cleaned && row.code >= 0) {
      texts_of_code[row.code].insert(row.label == no_label ? row.type : row.label);
    }
  }
  if (!uncoded.empty())
    warnings.push_back(fmt::format(
        "these events have no code, so no descriptor can name them: {}; an event-list step with "
        "clean_codes = true or with equations gives them one",
        types_present(uncoded)));
  for (const auto& [code, texts] : texts_of_code) {
    if (texts.size() > 1)
      warnings.push_back(
          fmt::format("the events {:.200} all get the code {}; equations can tell them apart",
                      fmt::format("{}", fmt::join(texts, ", ")), code));
  }
}

void bin_by_types(const Texts& types, EventList& list, Texts& warnings) {
  list = {std::move(list.rows)};
  for (EventRow& row : list.rows) row.bins.clear();
  for (const std::string& type : types) {
    const EventTypes wanted({type});
    // The stored form would lose the blanks of "S  1".
    list.bins.push_back({fmt::format("{}", fmt::join(words_of(type), " "))});
    for (EventRow& row : list.rows) {
      if (wanted.includes(row)) row.bins.push_back(static_cast<int>(list.bins.size()));
    }
  }
  const std::vector<double> counts = list.rows_per_bin();
  if (std::ranges::max(counts) == 0)
    refuse_data("no event has the type {:.200}; choose from those present: {}",
                fmt::format("{}", fmt::join(types, " or ")), types_present(list.events()));
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    if (counts[bin] == 0)
      warnings.push_back(fmt::format("no event has the type {}, so its bin is empty", types[bin]));
  }
}

}  // namespace erpmeter::engine
