#include "engine/transform/transformer.hpp"

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/contrast.hpp"
#include "engine/data/quality.hpp"
#include "engine/data/selected.hpp"
#include "engine/equations/parser.hpp"
#include "engine/request/validate.hpp"
#include "engine/transform/filter_response.hpp"
#include "engine/transform/operations.hpp"

namespace erpmeter::engine {
namespace {

template <class Labelled>
std::set<std::size_t> chosen_among(std::string_view noun, const std::vector<Labelled>& items,
                                   std::string_view list, std::vector<std::string>& warnings) {
  std::set<std::size_t> indices;
  if (list.empty()) {
    while (indices.size() < items.size()) indices.insert(indices.end(), indices.size());
    return indices;
  }
  for (const Choice choice : Chooser(noun, labels_of(items)).choose(list, warnings))
    indices.insert(choice.index);
  return indices;
}

// What was computed from the unfiltered epochs no longer describes the waveforms.
void note_filtering(Erpset& erpset, const std::set<std::size_t>& channels) {
  erpset.is_filtered = true;
  empty_quality(erpset);
  if (channels.size() == erpset.channels.size()) erpset.standard_errors.clear();
  const std::size_t length = erpset.axis.times_ms.size();
  for (std::size_t wave = 0; wave < erpset.standard_errors.size() / length; ++wave) {
    if (channels.contains(wave % erpset.channels.size()))
      std::fill_n(erpset.standard_errors.data() + wave * length, length, 0);
  }
}

// As in ERPLAB, a channel that is assigned to stays where it was, and one that is added has no
// place.
void carry_locations(const Erpset& original, Transformed& work) {
  for (std::size_t i = 0; i < work.erpset.channels.size(); ++i) {
    const Channel was =
        work.keeps_locations && i < original.channels.size() ? original.channels[i] : Channel();
    work.erpset.channels[i].carried = was.carried;
    work.erpset.channels[i].position = was.position;
  }
}

}  // namespace

// An FIR design takes far longer than using it once.
struct Transformer::Filters {
  TimeAxis axis;
  std::vector<FilterStage> filters;
  std::vector<std::string> warnings;
};

Transformer::Transformer(const Executor& executor, Transform transform, std::string contrast,
                         int min_trials)
    : executor_(executor),
      transform_(std::move(transform)),
      contrast_(std::move(contrast)),
      min_trials_(min_trials),
      lists_(parse_equations(transform_)) {
  validate(transform_);
}

bool Transformer::mixes_bins() const {
  return std::ranges::count(lists_, Subject::bin, &StatementList::subject) > 0;
}

bool Transformer::is_affine() const {
  return std::ranges::all_of(lists_, [](const StatementList& list) {
    return std::ranges::all_of(list.statements, &Expression::is_affine, &Statement::expression);
  });
}

std::shared_ptr<const Transformer::Filters> Transformer::filters_for(const TimeAxis& axis) const {
  std::shared_ptr<const Filters> known = std::atomic_load(&last_filters_);
  if (known && known->axis == axis) return known;
  auto made = std::make_shared<Filters>();
  made->axis = axis;
  made->filters = design_filters(transform_, axis, made->warnings);
  std::atomic_store(&last_filters_, known = std::move(made));
  return known;
}

void Transformer::filter(Erpset& erpset, Warnings& warnings) const {
  if (is_spectrum(erpset))
    refuse_data("it holds power spectra ({}), which cannot be filtered; leave the filter out",
                erpset.datatype);
  const std::shared_ptr<const Filters> designed = filters_for(erpset.axis);
  std::ranges::copy(designed->warnings, std::back_inserter(warnings.once));
  const auto channels =
      chosen_among("channel", erpset.channels, transform_.filter_channels, warnings.about_file);
  const std::size_t length = erpset.axis.times_ms.size();
  std::vector<double*> waveforms;
  for (const std::size_t bin :
       chosen_among("bin", erpset.bins, transform_.filter_bins, warnings.about_file)) {
    for (const std::size_t channel : channels)
      waveforms.push_back(erpset.samples.data() +
                          (bin * erpset.channels.size() + channel) * length);
  }
  for (std::size_t i = 0; transform_.remove_dc && i < waveforms.size(); ++i) {
    const std::span samples(waveforms[i], length);
    const double mean =
        std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(length);
    for (double& sample : samples) sample -= mean;
  }
  for (const FilterStage& stage : designed->filters) run_stage(executor_, stage, waveforms, length);
  if (!designed->filters.empty()) note_filtering(erpset, channels);
}

void Transformer::keep_difference(Transformed& work, std::vector<std::string>& warnings) const {
  Erpset& erpset = work.erpset;
  const auto [a, b] = bins_of_contrast(contrast_, erpset);
  Bin difference = erpset.bins[a];
  add_trials(difference, erpset.bins[b]);
  difference.label = fmt::format("{} - {}", name_of_bin(erpset.bins[a].label, a + 1),
                                 name_of_bin(erpset.bins[b].label, b + 1));
  Buffer<double> samples(erpset.samples.size() / erpset.bins.size());
  const double* minuend = erpset.waveform(a, 0).data();
  std::transform(minuend, minuend + samples.size(), erpset.waveform(b, 0).data(), samples.begin(),
                 std::minus());
  for (const std::size_t bin : {a, b}) {
    const bool has_too_few = erpset.bins[bin].accepted_trials < min_trials_;  // not if unknown
    if (!has_too_few && !is_empty_bin(erpset, bin)) continue;
    warnings.push_back(
        fmt::format("the difference counts as empty, as bin {} has {} accepted trials", bin + 1,
                    erpset.bins[bin].accepted_trials));
    difference.accepted_trials = 0;
    std::ranges::fill(samples, 0);
  }
  work.origins[a].merge(work.origins[b]);
  work.origins = {work.origins[a]};
  work.contrast = fmt::format("{}-{}", a + 1, b + 1);
  erpset.bins = {difference};
  erpset.samples = std::move(samples);
  erpset.standard_errors.clear();
}

// An equation adds up its bins' trials, which can hide a bin that has too few.
void Transformer::warn_of_few_trials(const Erpset& original, const Transformed& work,
                                     std::vector<std::string>& warnings) const {
  for (std::size_t bin = 0; bin < work.origins.size(); ++bin) {
    for (const std::size_t origin : work.origins[bin]) {
      const double trials = original.bins[origin].accepted_trials;
      if (trials < min_trials_ && work.erpset.bins[bin].accepted_trials >= min_trials_) {
        warnings.push_back(fmt::format(
            "bin {} passes min-trials {} by its total, but comes from bin {}, which has {}",
            bin + 1, min_trials_, origin + 1, trials));
      }
    }
  }
}

ErpsetView Transformer::apply(ErpsetView erpset, Transformed& work, Warnings& warnings) const {
  work = {};
  for (std::size_t bin = 0; bin < erpset.description().bins.size(); ++bin)
    work.origins.push_back({bin});
  if (lists_.empty() && !has_filter(transform_) && contrast_.empty()) return erpset;

  work.erpset = erpset.loaded();
  for (Bin& bin : work.erpset.bins) bin.counts_per_10_uv = 0;
  for (const StatementList& list : lists_) {
    (list.subject == Subject::bin ? operate_on_bins : operate_on_channels)(list, work,
                                                                           warnings.about_file);
  }
  if (!lists_.empty()) carry_locations(erpset.description(), work);
  warn_of_few_trials(erpset.description(), work, warnings.about_file);
  if (has_filter(transform_)) filter(work.erpset, warnings);
  if (!contrast_.empty()) keep_difference(work, warnings.about_file);
  return work.erpset;
}

}  // namespace erpmeter::engine
