#include "engine/statistics/study_design.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

std::string bin_numbers(const GroupPart& part, const TestUnit& unit) {
  if (!part.contrast.empty()) return part.contrast;
  const RequestScores& chosen = part.descriptions[0];
  if (!part.terms.empty()) {
    return sum_of(part.terms, "", [&](const ContrastTerm& term) {
      return fmt::format(
          "{}{}{}", is_pair(part.terms) ? "" : "b", chosen.bins[term.bin].number,
          term.channel ? fmt::format("@{}", chosen.channels[*term.channel].number) : "");
    });
  }
  std::vector<int> numbers;
  numbers.reserve(unit.bins.size());
  for (const std::size_t bin : unit.bins) numbers.push_back(chosen.bins[bin].number);
  return fmt::format("{}", fmt::join(numbers, ","));
}

std::string bin_labels(const GroupPart& part, const TestUnit& unit) {
  const RequestScores& chosen = part.descriptions[0];
  const auto label_of = [&](std::size_t bin) {
    return name_of_bin(chosen.bins[bin].label, chosen.bins[bin].number);
  };
  if (!part.terms.empty()) {
    return sum_of(part.terms, " ", [&](const ContrastTerm& term) {
      if (!term.channel) return label_of(term.bin);
      return fmt::format("{}@{}", label_of(term.bin), trim(chosen.channels[*term.channel].label));
    });
  }
  std::vector<std::string> labels(unit.bins.size());
  std::ranges::transform(unit.bins, labels.begin(), label_of);
  return fmt::format("{}", fmt::join(labels, ", "));
}

// It has the number 0.
ScoredChannel all_together(const std::vector<ScoredChannel>& channels) {
  ScoredChannel all = channels.front();
  for (const ScoredChannel& channel : std::span(channels).subspan(1)) {
    if (channel.unit != all.unit) {
      refuse_data("channel {} is in {}, but {} in {}; compare channels of one kind",
                  trim(channel.label), channel.unit, trim(channels.front().label), all.unit);
    }
    all.number = 0;
    all.label = fmt::format("{}, {}", trim(all.label), trim(channel.label));
  }
  return all;
}

template <class Cell>
void add_levels(const std::vector<Factor>& factors, const std::vector<Cell>& cells,
                std::string_view noun, std::vector<std::size_t>& levels) {
  if (factors.empty()) return;
  for (const Cell& cell : cells) {
    if (std::ranges::count(cells, cell.number, &Cell::number) > 1)
      refuse_usage("{0} {1} stands for two cells of the design; give each cell a {0} of its own",
                   noun, cell.number);
  }
  if (cells.size() < 2)
    refuse_usage("an anova over {0}s needs two {0}s or more, but has only {0} {1}; name others too",
                 noun, cells[0].number);
  double combinations = 1;
  std::vector<std::string> sizes;
  for (const Factor& factor : factors) {
    levels.push_back(factor.levels == 0 ? cells.size() : factor.levels);
    combinations *= static_cast<double>(levels.back());
    sizes.push_back(fmt::format("{} of {}", levels.back(), factor.name));
  }
  if (combinations == static_cast<double>(cells.size())) return;
  refuse_usage(
      "the levels ({0}) make {1} cells, but {2} are listed; list one {3} for each cell, with the "
      "last factor changing fastest. If a cell does not exist, test a --contrast of the others",
      fmt::join(sizes, " × "), combinations, counted(cells.size(), noun), noun);
}

void add_labels(const std::vector<Factor>& factors, const std::vector<std::string>& cells,
                std::vector<std::vector<std::string>>& labels) {
  std::size_t cells_per_step = cells.size();
  for (const Factor& factor : factors) {
    std::vector<std::vector<std::string>> members(factor.levels == 0 ? cells.size()
                                                                     : factor.levels);
    cells_per_step /= members.size();
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      members[cell / cells_per_step % members.size()].push_back(cells[cell]);
    std::vector<std::string>& own = labels.emplace_back();
    for (const std::vector<std::string>& level : members)
      own.push_back(level.size() == 1 ? level[0] : fmt::format("({})", fmt::join(level, ", ")));
  }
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
        counted(unit.files[group].size(), "ERPset"), bin_numbers(part, unit), least);
  }
}

}  // namespace

std::size_t TestUnit::erpsets() const {
  std::size_t count = 0;
  for (const std::vector<std::size_t>& group : files) count += group.size();
  return count;
}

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

bool spans_channels(const GroupPart& part, const StudyDesign& design) {
  return !design.channel_factors.empty() || part.has_contrast_of_cells();
}

std::size_t tests_per_unit(const GroupPart& part, const StudyDesign& design) {
  return spans_channels(part, design) ? 1 : part.tensor.shape().channels;
}

std::vector<std::size_t> levels_of_factors(const GroupPart& part, const StudyDesign& design) {
  if (!design.channel_factors.empty() && part.has_contrast_of_cells())
    refuse_usage("the contrast names its own channels; leave those out, or --factor-channels");
  std::vector<std::size_t> levels;
  add_levels(design.bin_factors, part.descriptions[0].bins, "bin", levels);
  add_levels(design.channel_factors, part.descriptions[0].channels, "channel", levels);
  return levels;
}

std::vector<std::vector<std::string>> labels_of_levels(const GroupPart& part,
                                                       const StudyDesign& design) {
  const RequestScores& chosen = part.descriptions[0];
  std::vector<std::string> bins(chosen.bins.size());
  std::ranges::transform(chosen.bins, bins.begin(),
                         [](const ScoredBin& bin) { return name_of_bin(bin.label, bin.number); });
  std::vector<std::vector<std::string>> labels;
  add_labels(design.bin_factors, bins, labels);
  if (!design.channel_factors.empty())
    add_labels(design.channel_factors, labels_of(chosen.channels), labels);
  return labels;
}

Topic topic_of(const GroupPart& part, const StudyDesign& design, const TestUnit& unit,
               std::size_t measure, std::size_t channel) {
  const RequestScores& description = part.descriptions[measure];
  Topic topic;
  topic.request = part.group.requests[measure];
  topic.bins_place = unit.bins.front();
  topic.channel_place = channel;
  topic.bins = bin_numbers(part, unit);
  for (const std::size_t bin : unit.bins) topic.bin_numbers.push_back(description.bins[bin].number);
  topic.bin_label = bin_labels(part, unit);
  topic.channel = spans_channels(part, design) ? all_together(description.channels)
                                               : description.channels[channel];
  topic.window = description.window;
  topic.is_weighted_sum = part.has_weighted_sum();
  return topic;
}

}  // namespace erpmeter::engine
