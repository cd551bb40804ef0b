#include "commands/plot/significance.hpp"

#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/request/validate.hpp"
#include "io/text/text_file.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::command {
namespace {

// A test of 1-2 serves a map of 2-1, and an ANOVA of 1,2,3 a map of each of those.
bool is_about(std::string_view tested, const report::Condition& condition) {
  std::vector<Text> turned = split(tested, '-');
  std::ranges::reverse(turned);
  return tested == condition.bins || fmt::format("{}", fmt::join(turned, "-")) == condition.bins ||
         std::ranges::count(split(tested, ','), condition.bins) > 0;
}

// Which rows of a table belong to which map.
struct TestMatcher {
  const report::ScoreMaps& scores;
  double half_sample_ms;
  bool has_contrast = scores.maps.back().condition->is_contrast;

  [[nodiscard]] bool is_in_time(const io::TestRow& row, const Window& window) const {
    const double end_ms = window.end_ms.value_or(window.start_ms);
    if (row.time_ms)
      return *row.time_ms > window.start_ms - half_sample_ms &&
             *row.time_ms <= end_ms + half_sample_ms;
    return !row.window ||
           std::max(std::abs(row.window->start_ms - window.start_ms),
                    std::abs(row.window->end_ms.value_or(row.window->start_ms) - end_ms)) <=
               half_sample_ms;
  }

  // A table without bins is taken to be about the contrast, if there is one.
  [[nodiscard]] bool fits(const io::TestRow& row, const report::ScoreMap& map) const {
    const bool has_bins = row.bins.empty() ? map.condition->is_contrast == has_contrast
                                           : is_about(row.bins, *map.condition);
    return has_bins && is_in_time(row, map.measured) &&
           (row.measure.empty() || keyword(row.measure) == name_of(scores.measure.kind));
  }
};

std::string subject_of(const io::TestTable& table) {
  const io::TestRow& row = table.rows.front();
  Texts parts{"channel " + row.channel};
  if (!row.bins.empty()) parts.push_back("bins " + row.bins);
  if (!row.measure.empty()) parts.push_back(row.measure);
  if (row.window) parts.push_back(report::window_text(*row.window, "ms"));
  if (row.time_ms)
    parts.push_back(report::window_text({*row.time_ms, table.rows.back().time_ms}, "ms"));
  return fmt::format("{}", fmt::join(parts, ", "));
}

// Returns whether each channel has a test.
std::vector<bool> mark_map(report::ScoreMap& map, const io::TestTable& table,
                           const TestMatcher& matcher,
                           const std::map<std::string, std::size_t>& place_of_label, double alpha) {
  std::vector<bool> is_tested(map.values.size());
  map.is_significant.resize(map.values.size());
  for (const io::TestRow& row : table.rows) {
    if (!matcher.fits(row, map)) continue;
    const auto channel = place_of_label.find(folded(row.channel));
    if (channel == place_of_label.end()) continue;
    if (is_tested[channel->second] && !row.time_ms)
      refuse_data(
          "line {}: channel {} has a second test that fits the same map; keep only one test's rows "
          "in a copy of the table",
          row.line, row.channel);
    is_tested[channel->second] = true;
    if (row.p && *row.p <= alpha) map.is_significant[channel->second] = true;
  }
  return is_tested;
}

}  // namespace

Group SignificanceOptions::group() {
  return {"Marking significant channels",
          Purpose::analysis,
          {engine::input_file("significant", "FILE",
                              "The table that jackknife, permute or pointwise wrote", table),
           as_typed(OptionKind::text, "p-column", "NAME",
                    "Its column of p values (default: the one that is corrected)", p_column),
           number("alpha", "P", "The largest p that is marked (default 0.05)", alpha)}};
}

Significance::Significance(Job& job, const SignificanceOptions& options)
    : caller_(job.caller()), options_(options) {
  engine::validate_alpha("alpha", options.alpha);
  if (options.table.empty()) {
    if (!options.p_column.empty() || options.alpha != SignificanceOptions().alpha)
      refuse_usage("--alpha and --p-column are for a table of tests; name one with --significant");
    return;
  }
  job.outputs().protect(options.table);
  table_ = at_place(utf8(options.table), [&] {
    return io::parse_test_table(io::read_table_file(options.table, caller_), options.p_column);
  });
}

std::string Significance::meaning(const report::ScoreMaps& scores) const {
  const std::string column = keyword(table_.p_column);
  const bool is_plain = column == "p" || column == "p-gg";
  const bool is_corrected = column == "p-min-p" || column == "p-holm" || column == "p-corrected";
  const std::string p = fmt::format("{} ≤ {}",
                                    table_.is_of_clusters ? "cluster p"
                                    : is_plain            ? "uncorrected p"
                                    : is_corrected        ? "corrected p"
                                                          : table_.p_column,
                                    replaced(fmt::format("{}", options_.alpha), "0.", "."));
  const bool spans_times = table_.rows.front().time_ms && scores.maps.front().measured.end_ms;
  return p + (spans_times ? " at some time in the window" : "") +
         (table_.groups.empty() ? "" : fmt::format(" ({})", table_.groups));
}

void Significance::mark(report::ScoreMaps& scores, const report::Averages& averages,
                        const report::PlacedChannels& placed) const {
  if (options_.table.empty()) return;
  const std::string file = utf8(options_.table);
  Texts labels;
  std::map<std::string, std::size_t> place_of_label;
  for (const std::size_t place : placed.places) {
    const ScoredChannel& channel = averages.selected.channels[place];
    if (!place_of_label.emplace(folded(channel.label), labels.size()).second)
      refuse_data(
          "{}: its tests go by label, and two channels are called \"{}\"; choose one with "
          "--channels",
          file, trim(channel.label));
    labels.push_back(report::name_of_channel(channel));
  }

  const TestMatcher matcher{scores, 500 / averages.first.axis.rate_hz};
  Warnings warnings;
  Texts untested_maps;
  for (report::ScoreMap& map : scores.maps) {
    const std::vector<bool> is_tested = at_place(
        file, [&] { return mark_map(map, table_, matcher, place_of_label, options_.alpha); });
    Texts untested;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (!is_tested[i]) untested.push_back(labels[i]);
    }
    if (untested.size() == labels.size()) map.is_significant.clear();
    if (map.is_significant.empty() && map.condition->is_contrast == matcher.has_contrast)
      untested_maps.push_back(map.condition->name + " at " + report::window_text(map.asked, "ms"));
    if (!map.is_significant.empty() && !untested.empty())
      warnings.once.push_back("it has no test of " + report::first_few(untested));
  }
  if (std::ranges::all_of(scores.maps,
                          [](const auto& map) { return map.is_significant.empty(); })) {
    refuse_data(
        "{}: none of its tests is about these maps. Its first is of {}; give the test and the map "
        "the same channels, contrast, measure and window",
        file, subject_of(table_));
  }
  if (!untested_maps.empty())
    warnings.once.push_back("it has no test of " + report::first_few(untested_maps));
  caller_.warn(file, warnings);
  scores.significance = meaning(scores);
}

}  // namespace erpmeter::command
