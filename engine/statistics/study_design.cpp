#include "engine/statistics/study_design.hpp"

#include <numeric>

#include "base/errors.hpp"

namespace erpmeter::engine {
namespace {

std::string bin_numbers(const GroupPart& part, const StudyDesign& design, const TestUnit& unit) {
  if (!part.contrast.empty()) return part.contrast;
  std::vector<int> numbers;
  numbers.reserve(unit.bins.size());
  for (const std::size_t bin : unit.bins) numbers.push_back(part.descriptions[0].bins[bin].number);
  return fmt::format("{}", fmt::join(numbers, design.is_contrast ? "-" : ","));
}

void refuse_if_short(const GroupPart& part, const StudyDesign& design, const TestUnit& unit) {
  // One person's epochs can be shuffled.
  const std::size_t least = !part.contrast.empty() ? 1 : design.covariate.empty() ? 2 : 3;
  for (std::size_t group = 0; group < unit.files.size(); ++group) {
    if (unit.files[group].size() >= least) continue;
    refuse_data(
        "{} has {} with trials in bin {}; the test needs at least {}, so add files or choose other "
        "bins",
        design.group_names.empty() ? "the study"
                                   : fmt::format("group \"{}\"", design.group_names[group]),
        counted(unit.files[group].size(), "ERPset"), bin_numbers(part, design, unit), least);
  }
}

}  // namespace

std::vector<TestUnit> test_units(const GroupPart& part, const StudyDesign& design,
                                 bool may_be_short) {
  const std::size_t bins = part.tensor.shape().bins;
  const std::size_t bins_per_unit = design.spans_bins() ? bins : 1;
  std::vector<TestUnit> units;
  for (std::size_t first = 0; first < bins; first += bins_per_unit) {
    TestUnit unit{std::vector<std::size_t>(bins_per_unit),
                  std::vector<std::vector<std::size_t>>(design.group_count())};
    std::iota(unit.bins.begin(), unit.bins.end(), first);
    for (std::size_t file = 0; file < part.bins.size(); ++file) {
      if (design.spans_bins() ? part.has_every_bin(file) : part.has_bin(file, first)) {
        unit.files[design.group_of_file[file]].push_back(file);
      }
    }
    if (!may_be_short) refuse_if_short(part, design, unit);
    units.push_back(std::move(unit));
  }
  return units;
}

Topic topic_of(const GroupPart& part, const StudyDesign& design, const TestUnit& unit,
               std::size_t measure, std::size_t channel) {
  const RequestScores& description = part.descriptions[measure];
  Topic topic;
  topic.request = part.group.requests[measure];
  topic.bins_place = unit.bins.front();
  topic.channel_place = channel;
  topic.bins = bin_numbers(part, design, unit);
  std::vector<std::string> labels;
  for (const std::size_t index : unit.bins) {
    const ScoredBin& bin = description.bins[index];
    topic.bin_numbers.push_back(bin.number);
    labels.push_back(name_of_bin(bin.label, bin.number));
  }
  topic.bin_label = fmt::format("{}", fmt::join(labels, design.is_contrast ? " - " : ", "));
  topic.channel = description.channels[channel];
  topic.window = description.window;
  return topic;
}

}  // namespace erpmeter::engine
