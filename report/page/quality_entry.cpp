#include "report/page/quality_entry.hpp"

#include <cmath>
#include <map>

#include "base/median.hpp"
#include "base/os/path.hpp"
#include "engine/continuous/epoching.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/positions.hpp"
#include "report/page/base64.hpp"
#include "report/page/script_json.hpp"
#include "report/text/pipeline_methods.hpp"

namespace erpmeter::report {
namespace {

// Only its shape is shown, so a byte for each value will do.
std::string base64_of_shape(std::vector<float> values, bool is_centred) {
  const auto [lowest, highest] = std::ranges::minmax(values);
  const float middle = is_centred ? std::midpoint(lowest, highest) : 0;
  const float reach = std::max(highest - middle, middle - lowest);
  std::vector<std::int8_t> bytes;
  bytes.reserve(values.size());
  for (const float value : values) {
    const float scaled = 127 * (value - middle) / reach;
    bytes.push_back(static_cast<std::int8_t>(std::isfinite(scaled) ? std::lround(scaled) : 0));
  }
  return base64(bytes);
}

const DataQuality* asme_of(const Erpset& erpset) {
  const auto found = std::ranges::find_if(
      erpset.data_quality, [](const DataQuality& one) { return one.type.starts_with("aSME"); });
  return found == erpset.data_quality.end() ? nullptr : &*found;
}

// Over its channels and windows.
double median_asme(const Erpset& erpset, std::size_t bin) {
  const DataQuality* asme = asme_of(erpset);
  if (asme == nullptr || erpset.bins[bin].accepted_trials < 2) return NAN;
  const std::size_t size = asme->windows_ms.size() * asme->channels;
  std::vector<double> values;
  std::copy_if(&asme->values[bin * size], &asme->values[bin * size] + size,
               std::back_inserter(values), [](double x) { return std::isfinite(x); });
  return values.empty() ? NAN : median_of(values);
}

// Tests that do the same and have no names are told apart by numbers.
engine::Texts distinct_labels(const std::vector<engine::TestAudit>& tests) {
  std::map<std::string, int> seen;
  engine::Texts labels;
  for (const engine::TestAudit& test : tests) {
    const int number = ++seen[test.label];
    labels.push_back(number == 1 ? test.label : fmt::format("{} {}", test.label, number));
  }
  return labels;
}

// What, apart from the tests, keeps an epoch out of the averages.
enum class Standing : std::uint8_t { usable, marked, invalid };

Standing standing_of(const engine::Epoch& epoch, std::size_t index,
                     const std::vector<engine::TestAudit>& tests) {
  if (epoch.is_invalid) return Standing::invalid;
  const bool has_failed = std::ranges::any_of(
      tests, [&](const engine::TestAudit& test) { return test.scores[index] > test.limit; });
  return epoch.is_marked && (!has_failed || tests.front().was_marked[index]) ? Standing::marked
                                                                             : Standing::usable;
}

Json test_details(const engine::TestAudit& test, const TimeAxis& axis) {
  const auto interval = [&](engine::Segment stretch) {
    const std::size_t last = axis.times_ms.size() - 1;
    return Json{axis.times_ms[std::min(stretch.first, last)],
                axis.times_ms[std::min(std::max(stretch.end(), stretch.first + 1) - 1, last)]};
  };
  Json examples = Json::array();
  for (const engine::TestAudit::Example& one : test.examples)
    examples.push_back({{"epoch", one.epoch},
                        {"channel", one.channel},
                        {"stretch", interval(one.stretch)},
                        {"samples", base64(one.samples)}});
  return {
      {"period", interval(test.period)}, {"scores", base64(test.scores)}, {"examples", examples}};
}

std::string score_caveat(const engine::TestAudit& test) {
  const engine::Threshold& limits = test.step.threshold;
  if (test.step.test != engine::ArtifactTest::threshold || limits.low() == -limits.high())
    return "";
  return fmt::format(
      " Both limits are {:g} µV from their middle, so that is shown as the threshold.", test.limit);
}

Json test_summary(const engine::TestAudit& test, const std::string& label) {
  Json channels = Json::array();
  for (const auto& [channel, failures] : test.failures) channels.push_back({channel, failures});
  const bool is_flatline = test.step.test == engine::ArtifactTest::flatline;
  return {{"label", label},
          {"rule", detection_methods(test.step) + score_caveat(test)},
          {"score", score_in_words(test.step)},
          {"unit", is_flatline ? "ms" : engine::facts_of(test.step.test).unit},
          {"limit", test.limit},
          {"failed",
           std::ranges::count_if(test.scores, [&](float score) { return score > test.limit; })},
          {"channels", channels}};
}

// Seen from above, with the nose up and the head's outline at 1. Labels stand in for locations.
Json places_on_map(const std::vector<Channel>& channels) {
  std::vector<std::optional<Position>> positions;
  std::ranges::transform(channels, std::back_inserter(positions), &Channel::position);
  if (std::ranges::none_of(positions, [](const auto& position) { return position.has_value(); }))
    positions = engine::standard_positions(engine::labels_of(channels));
  Json places = Json::array();
  for (const std::optional<Position>& position : positions) {
    const auto [x, y, z] = position.value_or(Position{0, 0, 1});
    const double radius = engine::degrees_between({x, y, z}, {0, 0, 1}) / 90;
    const double azimuth = std::atan2(-y, x);
    const auto rounded = [](double value) { return std::round(1000 * value) / 1000; };
    places.push_back(
        position ? Json{rounded(radius * std::sin(azimuth)), rounded(radius * std::cos(azimuth))}
                 : Json());
  }
  return places;
}

Json decomposition_details(const engine::ComponentAudit& audit) {
  Json components = Json::array();
  for (std::size_t i = 0; i < audit.components.size(); ++i) {
    const engine::ComponentAudit::Component& one = audit.components[i];
    const double* map = &audit.maps.values[i * audit.maps.rows];
    components.push_back({{"isRemoved", one.is_removed},
                          {"eog", one.eog},
                          {"correlation", std::round(100 * one.correlation) / 100},
                          {"map", base64_of_shape({map, map + audit.maps.rows}, false)},
                          {"envelope", base64_of_shape(one.envelope, true)}});
  }
  return {{"channels", engine::labels_of(audit.channels)},
          {"places", places_on_map(audit.channels)},
          {"seconds", audit.stretch_s},
          {"components", components}};
}

void add_cleaning(const engine::Audit& audit, Json& summary, Json& details) {
  std::size_t removed = 0;
  details["decompositions"] = Json::array();
  for (const engine::ComponentAudit& one : audit.decompositions) {
    removed +=
        std::ranges::count_if(one.components, &engine::ComponentAudit::Component::is_removed);
    details["decompositions"].push_back(decomposition_details(one));
  }
  if (!audit.decompositions.empty()) summary["removed"] = removed;
  summary["interpolated"] = audit.interpolated;
  for (const engine::DeletionAudit& one : audit.deletions)
    summary["deletions"].push_back(
        {{"label", one.label},
         {"isOnCopy", one.is_on_copy},
         {"spans", one.spans.size()},
         {"seconds", static_cast<double>(samples_in(one.spans)) / one.rate_hz},
         {"of", static_cast<double>(one.samples) / one.rate_hz}});
}

void add_rejections(const engine::Eeg& eeg, Json& summary, Json& details) {
  const std::vector<engine::TestAudit>& tests = eeg.audit.tests;
  engine::Texts unheard;
  const engine::Dataset dataset = engine::epochs_of(eeg, unheard);
  std::vector<Standing> standings;
  std::vector<std::uint16_t> trials;  // an epoch is a trial in each of its bins
  for (const engine::Epoch& epoch : dataset.epochs) {
    standings.push_back(standing_of(epoch, standings.size(), tests));
    trials.push_back(dataset.description.bins.empty() ? 1 : epoch.bins.size());
  }
  summary["epochs"] = standings.size();
  summary["marked"] = std::ranges::count(standings, Standing::marked);
  summary["invalid"] = std::ranges::count(standings, Standing::invalid);
  const TimeAxis& axis = eeg.epoching->axis;
  details["span"] = {axis.times_ms.front(), axis.times_ms.back()};
  details["standings"] = base64(standings);
  details["trials"] = base64(trials);
  details["tests"] = Json::array();
  const engine::Texts labels = distinct_labels(tests);
  for (std::size_t i = 0; i < tests.size(); ++i) {
    summary["tests"].push_back(test_summary(tests[i], labels[i]));
    details["tests"].push_back(test_details(tests[i], axis));
  }
}

}  // namespace

QualityEntry quality_entry(const Erpset& erpset, const std::string& exclusion,
                           const Warnings& warnings, const engine::Eeg* eeg) {
  Json summary{{"name", erpset.name},
               {"path", utf8(erpset.path)},
               {"exclusion", exclusion},
               {"warnings", warnings.about_file},
               {"bins", Json::array()},
               {"tests", Json::array()},
               {"deletions", Json::array()},
               {"interpolated", Json::array()},
               {"epochs", 0}};
  double rejected = 0;
  double all = 0;
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    summary["bins"].push_back({{"label", trim(bin.label)},
                               {"kept", bin.accepted_trials},
                               {"rejected", bin.rejected_trials},
                               {"asme", median_asme(erpset, i)}});
    rejected += bin.rejected_trials;
    all += bin.accepted_trials + bin.rejected_trials;
  }
  Json details{{"channels", engine::labels_of(erpset.channels)}};
  if (const DataQuality* asme = asme_of(erpset))
    details["asme"] = {
        {"windows", asme->windows_ms},
        {"values", base64(std::vector<float>(asme->values.begin(), asme->values.end()))}};
  if (eeg != nullptr) {
    add_rejections(*eeg, summary, details);
    add_cleaning(eeg->audit, summary, details);
  }
  return {script_json(summary), script_json(details), all > 0 ? 100 * rejected / all : 100};
}

}  // namespace erpmeter::report
