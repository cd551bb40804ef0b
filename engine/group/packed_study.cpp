#include "engine/group/packed_study.hpp"

#include <algorithm>

#include "engine/group/conform.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/support/errors.hpp"

namespace erpmeter::engine {

bool PackedPart::has_every_bin(std::size_t file) const {
  return std::ranges::none_of(bins[file], &SelectedBin::is_empty);
}

PackedStudy::PackedStudy(Erpset first, Plan plan, const std::string& contrast, bool ignore_labels,
                         std::size_t most_files, Warnings& warnings)
    : first_(std::move(first)), ignore_labels_(ignore_labels) {
  validate(first_);
  if (!contrast.empty()) {
    const std::string bins = bins_of_contrast(contrast, first_);
    for (Request& request : plan.requests) {
      if (!request.selection.bins.empty()) {
        warnings.about_epoch.push_back(fmt::format("contrast {} takes the place of bins {}",
                                                   contrast, request.selection.bins));
      }
      request.selection.bins = bins;
    }
  }
  for (const RequestGroup& group : group_requests(plan)) {
    PackedPart& part = parts_.emplace_back();
    part.group = group;
    part.plan = compile(group.measures, first_.axis);
    std::ranges::copy(part.plan.warnings, std::back_inserter(warnings.about_epoch));
    const Selected selected = select(first_, group.selection, nullptr, warnings.about_file);
    for (std::size_t m = 0; m < group.measures.size(); ++m) {
      part.descriptions.push_back(
          describe_scores(first_, selected, group.measures[m], part.plan.placements[m]));
    }
    part.tensor =
        Tensor({0, selected.bins.size(), selected.channels.size(), first_.axis.times_ms.size()});
    part.tensor.reserve(most_files);
  }
}

PackedStudy::Contribution PackedStudy::prepare(Erpset erpset, Warnings& warnings) const {
  validate(erpset);
  conform(erpset, first_, ignore_labels_, warnings.about_file);
  // From here on, labels are the first file's.
  erpset.channels = first_.channels;
  for (std::size_t bin = 0; bin < erpset.bins.size(); ++bin)
    erpset.bins[bin].label = first_.bins[bin].label;

  Contribution contribution{{erpset.path, erpset.name}, {}, {}};
  for (const PackedPart& part : parts_) {
    check_datatype(erpset, part.group.measures, warnings);
    const Selected selected = select(erpset, part.group.selection, nullptr, warnings.about_file);
    for (const SelectedBin& bin : selected.bins) {
      if (bin.is_empty)
        warnings.about_file.push_back(
            fmt::format("bin {} is empty, and is left out of the averages", bin.number));
    }
    const Tensor::Shape shape{1, selected.bins.size(), selected.channels.size(),
                              first_.axis.times_ms.size()};
    pack(erpset, selected, contribution.tensors.emplace_back(shape).at(0));
    contribution.bins.push_back(selected.bins);
  }
  return contribution;
}

std::vector<RequestScores> PackedStudy::descriptions() const {
  std::vector<RequestScores> all;
  for (const PackedPart& part : parts_) all.resize(all.size() + part.descriptions.size());
  for (const PackedPart& part : parts_) {
    for (std::size_t m = 0; m < part.descriptions.size(); ++m)
      all[part.group.requests[m]] = part.descriptions[m];
  }
  return all;
}

void PackedStudy::add(const Contribution& contribution) {
  members_.push_back(contribution.member);
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    parts_[i].bins.push_back(contribution.bins[i]);
    parts_[i].tensor.append(contribution.tensors[i]);
  }
}

}  // namespace erpmeter::engine
