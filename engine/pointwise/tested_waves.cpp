#include "engine/pointwise/tested_waves.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"

namespace erpmeter::engine {
namespace {

Placement placement_in(const TimeAxis& axis, const Measure& measure) {
  std::vector<std::string> already_given;
  return place(measure, axis, Grid(axis, 1, measure.convention), already_given);
}

}  // namespace

TestedWaves::TestedWaves(const GroupTensors& study, const StudyDesign& design)
    : study_(study),
      part_(study.parts().front()),
      placement_(placement_in(study.first().axis, part_.group.measures.front())) {
  const std::size_t bins = part_.tensor.shape().bins;
  if (!design.spans_bins() && bins > 1)
    refuse_usage(
        "{} are chosen; compare two as with --contrast 2-1, compare all with --anova, or test one "
        "as with --bins 1",
        counted(bins, "bin"));
  if (part_.has_contrast_of_cells())
    refuse_usage(
        "pointwise tests each channel, so its contrast cannot name any; for a difference between "
        "channels, make one with --equation");
  for (const ScoredChannel& channel : channels()) {
    if (std::ranges::count(channels(), channel.number, &ScoredChannel::number) > 1)
      refuse_usage("channel {} is chosen twice; list it once", trim(channel.label));
  }
  levels_of_factors(part_, design);
  const TestUnit unit = test_units(part_, design).front();
  topic_ = topic_of(part_, design, unit, 0, 0);
  for (const std::vector<std::size_t>& group : unit.files) {
    files_.insert(files_.end(), group.begin(), group.end());
    group_sizes_.push_back(group.size());
  }
}

std::span<const double> TestedWaves::window_ms() const {
  return epoch_ms().first(placement_.window.points.last + 1).subspan(first_sample());
}

std::size_t TestedWaves::waves() const {
  return part_.terms.empty() ? part_.tensor.shape().bins : 1;
}

void TestedWaves::write_bin(std::size_t person, std::size_t bin, std::size_t channel,
                            double* epoch) const {
  std::copy_n(part_.tensor.at(files_[person], bin, channel), epoch_ms().size(), epoch);
  subtract_baseline(placement_, {epoch, epoch_ms().size()});
}

void TestedWaves::write_wave(std::size_t person, std::size_t wave, std::size_t channel,
                             double* epoch) const {
  if (part_.terms.empty()) return write_bin(person, wave, channel, epoch);
  part_.write_contrast_wave(files_[person], channel, epoch);
  subtract_baseline(placement_, {epoch, epoch_ms().size()});
}

double TestedWaves::checked_size(std::size_t person, std::size_t channel) const {
  double size = 0;
  for (std::size_t bin = 0; bin < part_.tensor.shape().bins; ++bin) {
    const double* samples = part_.tensor.at(files_[person], bin, channel);
    const double weight = part_.terms.empty() ? 1 : std::abs(part_.terms[bin].weight);
    const auto look_at = [&](lanes::Range range, std::string_view name) {
      for (int i = range.first; i <= range.last; ++i) {
        size = std::max(size, weight * std::abs(samples[i]));
        if (std::isfinite(samples[i])) continue;
        refuse_data(
            "{0}: bin {1} has no number at {2}, {3:g} ms, which is in the {4}; leave out that file "
            "or channel, or choose another {4}",
            utf8(study_.members()[files_[person]].path), part_.descriptions[0].bins[bin].number,
            trim(channels()[channel].label), epoch_ms()[i], name);
      }
    };
    look_at(placement_.window.points, "window");
    if (placement_.baseline) look_at(placement_.baseline->points, "baseline");
  }
  return size;
}

}  // namespace erpmeter::engine
