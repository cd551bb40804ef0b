#include "report/page/contents.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/encoding.hpp"
#include "engine/plan/placement.hpp"
#include "engine/request/measure_catalog.hpp"
#include "report/page/base64.hpp"
#include "report/page/script_json.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

Json describe_placement(const Measure& measure, const TimeAxis& axis) {
  // More points than any screen has pixels would only slow the page.
  constexpr int most_points = 8192;
  std::vector<std::string> already_given;
  const engine::Grid grid(axis, measure.interp, measure.convention);
  const engine::Placement placement =
      place(engine::with_some_window(measure, axis), axis, grid, already_given);
  Json json{{"window", {placement.window.start_ms, placement.window.end_ms}},
            {"baseline", nullptr},
            {"points", nullptr}};
  if (placement.baseline)
    json["baseline"] = {placement.baseline->start_ms, placement.baseline->end_ms};
  if (grid.is_upsampled()) json["points"] = std::min(grid.size(), most_points);
  return json;
}

// Null for an axis that it was not measured on, and may not fit.
Json placements_of(const Measure& measure, std::size_t request, const Review& review) {
  Json placements(review.axes().size(), nullptr);
  for (const ReviewedPart& part : review.parts()) {
    if (std::ranges::count(part.requests, request) == 0) continue;
    for (const RowLayout& sheet : part.sheets) {
      if (!sheet.bins.empty() && placements[sheet.axis].is_null())
        placements[sheet.axis] = describe_placement(measure, review.axes()[sheet.axis]);
    }
  }
  return placements;
}

Json describe_measures(const Plan& plan, const Review& review) {
  Json measures = Json::array();
  for (std::size_t r = 0; r < plan.requests.size(); ++r) {
    const Measure& measure = plan.requests[r].measure;
    Json units = Json::object();
    for (const auto& unit : review.scores()[r].units)
      units[std::to_string(unit.first)] = unit.second;
    measures.push_back(
        {{"label", shown(measure.label)},
         {"title", title_of(measure)},
         {"kind", name_of(measure.kind)},
         {"area", engine::area_names[measure.area]},
         {"fraction", measure.fraction},
         {"polarity", engine::polarity_names[measure.polarity]},
         {"counterWindow", measure.counter_window ? Json{measure.counter_window->start_ms,
                                                         *measure.counter_window->end_ms}
                                                  : Json()},
         {"units", units},
         {"windows", list_of(review.scores()[r].windows,
                             [](const Window& own) {
                               return Json{own.start_ms, own.end_ms.value_or(own.start_ms)};
                             })},
         {"placements", placements_of(measure, r, review)}});
  }
  return measures;
}

Json describe_part(const ReviewedPart& part) {
  return {{"measures", part.requests}, {"sheets", list_of(part.sheets, [](const RowLayout& sheet) {
                                          return Json{{"axis", sheet.axis},
                                                      {"bins", sheet.bins},
                                                      {"trials", sheet.trials},
                                                      {"channels", sheet.channels}};
                                        })}};
}

Json describe_findings(const Findings* findings) {
  Json all = Json::array();
  for (std::size_t row = 0;
       findings != nullptr && row < std::min(findings->rows.size(), most_findings); ++row) {
    const Finding& finding = findings->rows[row];
    const engine::Histogram& draws = finding.draws;
    const std::string tail = findings->text("tail", row);
    const auto first_of = [&](std::initializer_list<std::string_view> columns) {
      for (const std::string_view column : columns) {
        if (findings->results.find(column) != nullptr) return findings->number(column, row);
      }
      return engine::no_number;
    };
    all.push_back(
        {{"measure", finding.topic.request},
         {"source", finding.file},
         {"family",
          fmt::format("{} {} {}", finding.topic.request, finding.topic.bins_place, finding.effect)},
         {"bins", finding.topic.bin_numbers},
         {"channel",
          finding.topic.channel.number == 0 ? Json() : Json(finding.topic.channel_place)},
         {"sentence", shown(findings->results.sentences[row])},
         {"observed", finding.observed},
         {"p", first_of({"p_gg", "p"})},
         {"correctedP", first_of({"p_min_p", "p_holm"})},
         {"strength", std::abs(first_of({"F", "t", "estimate"}))},
         {"sme", findings->number("sme", row)},
         {"tail", tail.empty() ? "two" : tail},
         {"draws",
          {{"start", draws.start()}, {"width", draws.width()}, {"counts", draws.counts()}}}});
  }
  return all;
}

Json describe_statuses() {
  Json statuses = Json::array();
  for (int i = 0; i <= static_cast<int>(Status::empty_bin); ++i) {
    const auto status = static_cast<Status>(i);
    statuses.push_back({{"name", name_of(status)}, {"meaning", meaning_of(status)}});
  }
  return statuses;
}

}  // namespace

std::string contents_json(const Plan& plan, const Review& review, const PageNotes& notes) {
  const Json contents{
      {"version", version()},
      {"analysis", notes.analysis},
      {"inputs", notes.inputs},
      {"methods", shown(notes.methods)},
      {"command", valid_utf8(notes.command)},
      {"plan", notes.plan},
      {"scale", notes.scale_uv},
      {"timeUnit", review.time_unit()},
      {"outlierZ", outlier_z},
      {"statuses", describe_statuses()},
      {"measures", describe_measures(plan, review)},
      {"axes", list_of(review.axes(), [](const TimeAxis& axis) { return axis.times_ms; })},
      {"sources", list_of(review.sources(),
                          [](const PageRow& source) {
                            return Json{{"name", shown(source.name)},
                                        {"detail", shown(source.detail)},
                                        {"group", shown(source.group)},
                                        {"isSummary", source.is_summary}};
                          })},
      {"bins", list_of(review.bins(),
                       [](const ScoredBin& bin) {
                         return Json{{"number", bin.number}, {"label", shown(bin.label)}};
                       })},
      {"channels", list_of(review.channels(),
                           [](const ScoredChannel& channel) {
                             return Json{{"number", channel.number},
                                         {"label", shown(channel.label)},
                                         {"unit", channel.waveform_unit}};
                           })},
      {"parts", list_of(review.parts(), describe_part)},
      {"findings", describe_findings(notes.findings)}};
  return script_json(contents);
}

void write_score_lines(const Review& review, const os::ByteSink& sink) {
  for (const ReviewedScores& scores : review.scores()) {
    std::vector<std::int16_t> hundredths;
    hundredths.reserve(scores.z.size());
    for (const double z : scores.z) {
      // Rounding away from zero keeps an outlier beyond the limit.
      const double size = std::min(std::ceil(100 * std::abs(z)), double{INT16_MAX});
      hundredths.push_back(static_cast<std::int16_t>(std::copysign(size, z)));
    }
    sink(base64(scores.values) + '\n');
    sink(base64(scores.statuses) + '\n');
    sink(base64(hundredths) + '\n');
  }
}

}  // namespace erpmeter::report
