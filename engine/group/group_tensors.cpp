#include "engine/group/group_tensors.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/conform.hpp"
#include "engine/scoring/request_scores.hpp"

namespace erpmeter::engine {
namespace {

// Samples that lie elsewhere stay there, if at least half of their bins are wanted whole.
Tensor tensor_of(const Preparation& prepared) {
  const ErpsetView view = prepared.view;
  const Selected& selected = prepared.selected;
  const Erpset& erpset = view.description();
  const Tensor::Shape shape{1, selected.bins.size(), selected.channels.size(),
                            erpset.axis.times_ms.size()};
  std::vector<std::size_t> places;
  places.reserve(shape.bins);
  for (const SelectedBin& bin : selected.bins) {
    if (std::ranges::count(places, bin.number - 1) == 0) places.push_back(bin.number - 1);
  }
  const double* in_place = view.is_elsewhere() ? view.waveforms().doubles : nullptr;
  if (in_place != nullptr && has_all_channels(selected, erpset) && places.size() == shape.bins &&
      2 * shape.bins >= erpset.bins.size())
    return Tensor::borrowing(in_place, shape, places, erpset.bins.size());
  return prepared.gathered();
}

// Makes the part choose just the bins of the contrast, and its channels if it has any.
void select_terms(std::string_view contrast, const Erpset& erpset, GroupPart& part,
                  Warnings& warnings) {
  Selection& selection = part.group.selection;
  std::vector<std::string> channel_labels = labels_of(erpset.channels);
  std::ranges::copy(labels_of(selection.clusters), std::back_inserter(channel_labels));
  part.terms = parse_contrast(contrast, labels_of(erpset.bins), channel_labels, warnings.once);

  const auto place_among = [](std::vector<std::size_t>& numbers, std::size_t index) -> std::size_t {
    if (std::ranges::count(numbers, index + 1) == 0) numbers.push_back(index + 1);
    return std::ranges::find(numbers, index + 1) - numbers.begin();
  };
  std::vector<std::size_t> bins;
  std::vector<std::size_t> channels;
  for (ContrastTerm& term : part.terms) {
    term.bin = place_among(bins, term.bin);
    if (term.channel) term.channel = place_among(channels, *term.channel);
  }
  selection.bins = fmt::format("{}", fmt::join(bins, ","));
  if (channels.empty()) return;
  if (!selection.channels.empty())
    warnings.once.push_back(
        fmt::format("contrast {} takes the place of channels {}", contrast, selection.channels));
  selection.channels = fmt::format("{}", fmt::join(channels, ","));
}

}  // namespace

void GroupPart::write_contrast_wave(std::size_t file, std::size_t channel, double* wave) const {
  const std::size_t samples = tensor.shape().samples;
  std::fill_n(wave, samples, 0);
  for (const ContrastTerm& term : terms) {
    const double* own = tensor.at(file, term.bin, term.channel.value_or(channel));
    for (std::size_t i = 0; i < samples; ++i) wave[i] += term.weight * own[i];
  }
}

bool GroupPart::has_every_bin(std::size_t file) const {
  return std::ranges::none_of(bins[file], &SelectedBin::is_empty);
}

GroupTensors::GroupTensors(const Executor& executor, ErpsetView first, const Plan& plan,
                           const Contrast& contrast, std::size_t most_files, Warnings& warnings)
    : first_(first.description()), most_files_(most_files) {
  validate(first);
  std::ranges::copy(bins_replaced_by(contrast.bins, plan), std::back_inserter(warnings.once));
  for (const RequestGroup& group : group_requests(plan, !contrast.bins.empty())) {
    GroupPart& part = parts_.emplace_back();
    part.group = group;
    part.transformer.emplace(executor, group.transform, contrast.is_one_wave ? contrast.bins : "",
                             group.selection.min_trials);
    Transformed work;
    const ErpsetView ready = part.transformer->apply(first, work, warnings);
    part.contrast = work.contrast;
    if (!contrast.bins.empty() && !contrast.is_one_wave)
      select_terms(contrast.bins, ready.description(), part, warnings);
    part.plan = compile(group.measures, first_.axis);
    std::ranges::copy(part.plan.warnings, std::back_inserter(warnings.once));
    Selected selected = select(ready, part.group.selection, nullptr, warnings.about_file);
    part.precedent = precedent_of(ready, part.group.selection, false);
    if (contrast.is_one_wave) selected.bins.front().number = 0;
    part.descriptions = describe_scores(first_, selected, group.measures, part.plan);
    part.tensor =
        Tensor({0, selected.bins.size(), selected.channels.size(), first_.axis.times_ms.size()});
  }
}

Preparation GroupPart::prepare(ErpsetView erpset, Warnings& warnings) const {
  return {erpset, group, *transformer, &precedent, warnings};
}

GroupTensors::Contribution GroupTensors::contribution_of(StoredErpset& stored,
                                                         Warnings& warnings) const {
  Erpset& erpset = stored.erpset;
  adopt_labels(erpset, first_);

  Contribution contribution{{erpset.path, erpset.name}, {}, {}};
  std::optional<Preparation> prepared;
  for (const GroupPart& part : parts_) {
    check_datatype(erpset, part.group.measures, warnings);
    const bool shares_steps =
        prepared && prepared->group.transform == part.group.transform &&
        prepared->group.selection.min_trials == part.group.selection.min_trials;
    prepared.emplace(shares_steps ? Preparation(*prepared, part.group, &part.precedent, warnings)
                                  : part.prepare(stored, warnings));
    for (const SelectedBin& bin : prepared->selected.bins) {
      if (bin.is_empty && part.contrast.empty())
        warnings.about_file.push_back(
            fmt::format("bin {} is empty, and is left out of the averages; so is this ERPset from "
                        "any test that needs the bin",
                        bin.number));
    }
    contribution.tensors.push_back(tensor_of(*prepared));
    contribution.bins.push_back(prepared->selected.bins);
    if (!part.contrast.empty()) contribution.bins.back().front().number = 0;
  }
  return contribution;
}

std::vector<RequestScores> GroupTensors::descriptions() const {
  std::vector<RequestScores> all;
  for (const GroupPart& part : parts_) all.resize(all.size() + part.descriptions.size());
  for (const GroupPart& part : parts_) {
    for (std::size_t m = 0; m < part.descriptions.size(); ++m)
      all[part.group.requests[m]] = part.descriptions[m];
  }
  return all;
}

void GroupTensors::forget_waveforms() {
  for (GroupPart& part : parts_) {
    part.transformer.reset();
    part.tensor.forget_samples();
  }
}

void GroupTensors::add(const Contribution& contribution) {
  members_.push_back(contribution.member);
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    parts_[i].bins.push_back(contribution.bins[i]);
    parts_[i].tensor.append(contribution.tensors[i], most_files_);
  }
}

}  // namespace erpmeter::engine
