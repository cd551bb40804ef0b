#include "commands/plot/significance.hpp"

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "engine/request/measure_catalog.hpp"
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

std::string subject_of(const io::TestTable& table) {
  const io::TestRow& row = table.rows.front();
  Texts parts{"channel " + row.channel};
  if (!row.bins.empty()) parts.push_back("bins " + row.bins);
  if (!table.groups.value_or("").empty()) parts.push_back("groups " + *table.groups);
  if (!row.measure.empty()) parts.push_back(row.measure);
  if (row.window) parts.push_back(report::window_text(*row.window, "ms"));
  if (row.time_ms)
    parts.push_back(report::window_text({*row.time_ms, table.rows.back().time_ms}, "ms"));
  return fmt::format("{}", fmt::join(parts, ", "));
}

// Which rows of a table belong to which map.
class TestMatcher {
 public:
  TestMatcher(const io::TestTable& table, const report::ScoreMaps& scores,
              const report::Averages& averages, const report::PlacedChannels& placed)
      : table_(table), scores_(scores), half_sample_ms_(500 / averages.first.axis.rate_hz) {
    for (const io::TestRow& row : table.rows) tested_ms_.take_in(row.time_ms.value_or(NAN));
    for (const std::size_t place : placed.places) {
      const std::string& label = averages.selected.channels[place].label;
      if (!place_of_label_.emplace(folded(label), place_of_label_.size()).second)
        refuse_data(
            "its tests go by label, and two channels are called \"{}\"; choose one with --channels",
            trim(label));
    }
  }

  // A table without bins is taken to be about the contrast, if there is one.
  [[nodiscard]] bool is_foremost(const report::ScoreMap& map) const {
    return map.condition->is_contrast == scores_.maps.back().condition->is_contrast;
  }

  // For each channel. Only a point-wise test has several rows for one.
  using Rows = std::vector<std::vector<const io::TestRow*>>;
  [[nodiscard]] Rows rows_of(const report::ScoreMap& map) const {
    Rows rows(map.values.size());
    for (const io::TestRow& row : table_.rows) {
      const auto channel =
          fits(row, map) ? place_of_label_.find(folded(row.channel)) : place_of_label_.end();
      if (channel == place_of_label_.end()) continue;
      if (!rows[channel->second].empty() && !row.time_ms)
        refuse_data(
            "line {}: channel {} has a second test that fits the same map; keep only one test's "
            "rows in a copy of the table",
            row.line, row.channel);
      rows[channel->second].push_back(&row);
    }
    return rows;
  }

 private:
  [[nodiscard]] bool is_in_time(const io::TestRow& row, const Window& window) const {
    const double end_ms = window.end_ms.value_or(window.start_ms);
    if (row.time_ms) {
      const engine::Extent near{window.start_ms - half_sample_ms_, end_ms + half_sample_ms_};
      return near.holds(*row.time_ms) && tested_ms_.low <= window.start_ms + half_sample_ms_ &&
             tested_ms_.high >= end_ms - half_sample_ms_;
    }
    return !row.window ||
           std::max(std::abs(row.window->start_ms - window.start_ms),
                    std::abs(row.window->end_ms.value_or(row.window->start_ms) - end_ms)) <=
               half_sample_ms_;
  }

  [[nodiscard]] bool fits(const io::TestRow& row, const report::ScoreMap& map) const {
    return (row.bins.empty() ? is_foremost(map) : is_about(row.bins, *map.condition)) &&
           is_in_time(row, map.measured) &&
           (row.measure.empty() || keyword(row.measure) == name_of(scores_.measure.kind));
  }

  const io::TestTable& table_;
  const report::ScoreMaps& scores_;
  double half_sample_ms_;
  engine::Extent tested_ms_;
  std::map<std::string, std::size_t> place_of_label_;
};

// A table does not say whose data it tested, nor how they were filtered; but its estimates do.
void compare_estimates(const report::ScoreMap& map, const TestMatcher::Rows& rows,
                       const Measure& measure, Warnings& warnings) {
  constexpr double rounding = 0.006;
  const bool is_mean = measure.kind == MeasureKind::mean || measure.kind == MeasureKind::amplitude;
  double reach = 0;
  double widest_gap = rounding;
  std::string gap;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    reach = std::fmax(reach, std::abs(map.values[i]));
    if (rows[i].empty() || (rows[i][0]->time_ms && !is_mean)) continue;
    double estimate = 0;
    for (const io::TestRow* row : rows[i])
      estimate += row->estimate.value_or(NAN) / static_cast<double>(rows[i].size());
    // Its contrast may be the other way round.
    const double apart = std::abs(std::abs(estimate) - std::abs(map.values[i]));
    if (!(apart > widest_gap)) continue;
    widest_gap = apart;
    gap = fmt::format("at channel {} it tested {:.3g}, but the map shows {:.3g}",
                      rows[i][0]->channel, estimate, map.values[i]);
  }
  if (gap.empty() || widest_gap < 0.02 * reach) return;
  if (map.condition->is_contrast && !engine::is_linear(measure))
    refuse_data(
        "{}, since a test subtracts scores and a map scores the difference wave; see this test on "
        "the head with its --view, or test that wave as a bin that --equation makes",
        gap);
  gap += "; give both the same files, bins, baseline and filters";
  if (widest_gap > 0.25 * reach) refuse_data("{}", gap);
  warnings.once.push_back(gap);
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
  const auto is_column = [&](std::string_view name) {
    return keyword(name) == keyword(table_.p_column);
  };
  std::string p = table_.p_column;
  if (is_column("p") || is_column("p_gg")) p = table_.has_corrected_p ? "uncorrected p" : "p";
  if (std::ranges::any_of(io::corrected_columns, is_column))
    p = table_.is_of_clusters ? "cluster p" : "corrected p";
  const bool spans_times = table_.rows.front().time_ms && scores.maps.front().measured.end_ms;
  const std::string groups = table_.groups.value_or("");
  return fmt::format("{} ≤ {}{}{}", p, replaced(fmt::format("{}", options_.alpha), "0.", "."),
                     spans_times ? " at some time in the window" : "",
                     groups.empty() ? "" : fmt::format(" ({})", groups));
}

void Significance::mark_all(report::ScoreMaps& scores, const report::Averages& averages,
                            const report::PlacedChannels& placed, Warnings& warnings) const {
  if (averages.groups > 1 && table_.groups == "")
    refuse_data("it tests everyone together, and no group alone; leave out --groups, or test them");
  const TestMatcher matcher(table_, scores, averages, placed);
  const auto is_significant = [&](const io::TestRow* row) {
    return row->p && *row->p <= options_.alpha;
  };
  std::set<std::size_t> untested_channels;
  Texts untested;
  for (report::ScoreMap& map : scores.maps) {
    const TestMatcher::Rows rows = matcher.rows_of(map);
    if (std::ranges::all_of(rows, &TestMatcher::Rows::value_type::empty)) {
      map.lacks_test = matcher.is_foremost(map);
      if (map.lacks_test)
        untested.push_back(map.condition->name + " at " + report::window_text(map.asked, "ms"));
      continue;
    }
    if (averages.groups == 1 && table_.groups.value_or("").empty())
      compare_estimates(map, rows, scores.measure, warnings);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      map.is_significant.push_back(std::ranges::any_of(rows[i], is_significant));
      if (rows[i].empty()) untested_channels.insert(i);
    }
  }
  if (std::ranges::all_of(scores.maps,
                          [](const auto& map) { return map.is_significant.empty(); })) {
    refuse_data(
        "none of its tests is about these maps. Its first is of {}; give the test and the map the "
        "same channels, contrast, measure and window",
        subject_of(table_));
  }
  for (const std::size_t i : untested_channels)
    untested.push_back(report::name_of_channel(averages.selected.channels[placed.places[i]]));
  if (!untested.empty()) warnings.once.push_back("it has no test of " + first_few(untested));
  scores.significance = meaning(scores);
  if (!untested_channels.empty())
    scores.significance +=
        fmt::format(", among the {} of {} that were tested",
                    placed.places.size() - untested_channels.size(), placed.places.size());
}

void Significance::mark(report::ScoreMaps& scores, const report::Averages& averages,
                        const report::PlacedChannels& placed) const {
  if (options_.table.empty()) return;
  Warnings warnings;
  at_place(utf8(options_.table), [&] { mark_all(scores, averages, placed, warnings); });
  caller_.warn(utf8(options_.table), warnings);
}

}  // namespace erpmeter::command
