#include "engine/scoring/scorer.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/counts.hpp"
#include "engine/scoring/results.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::engine {
namespace {

// An ERPset is a tensor of one file already, so as a rule its waveforms are read where they lie.
void score_chosen(const Executor& executor, const CompiledPlan& plan, const Preparation& prepared,
                  std::span<RequestScores> scores, bool has_landmarks) {
  const ErpsetView view = prepared.view;
  const Selected& selected = prepared.selected;
  const auto score = [&](const lanes::Waveforms& waveforms) {
    fill_in_scores(executor, plan, waveforms, selected.bins, scores, has_landmarks);
  };
  if (is_everything(selected, view.description())) return score(view.waveforms());
  const std::vector<std::size_t> places = places_of(view, selected);
  if (places.empty() || executor.prefers_gpu(plan.view(), places.size()))
    return score(prepared.gathered().waveforms());
  lanes::Waveforms chosen = view.waveforms();
  chosen.count = places.size();
  chosen.places = places.data();
  score(chosen);
}

void blank_empty_bins(const std::vector<SelectedBin>& bins, RequestScores& scores) {
  for (int bin = 0; bin < std::ssize(bins); ++bin) {
    if (!bins[bin].is_empty) continue;
    const auto channels = std::ssize(scores.values) / std::ssize(bins);
    std::fill_n(scores.statuses.begin() + bin * channels, channels, Status::empty_bin);
    for (auto* numbers : {&scores.values, &scores.first_times_ms, &scores.second_times_ms}) {
      if (!numbers->empty())
        std::fill_n(numbers->begin() + bin * channels, channels, lanes::not_a_number);
    }
  }
}

void score_in_counts(const Executor& executor, CompiledPlan plan, std::span<const Measure> measures,
                     const Erpset& erpset, const Selected& selected, Tensor tensor,
                     std::span<RequestScores> scores) {
  std::vector<int> counts_per_10_uv;
  counts_per_10_uv.reserve(selected.bins.size());
  for (const SelectedBin& bin : selected.bins)
    counts_per_10_uv.push_back(erpset.bins[bin.number - 1].counts_per_10_uv);
  to_counts({tensor.at(0), tensor.at(1)}, counts_per_10_uv);
  plan.has_counts = true;
  fill_in_scores(executor, plan, tensor.waveforms(), selected.bins, scores);
  scores_to_microvolts(scores, measures, counts_per_10_uv);
}

}  // namespace

Scorer::Scorer(const Plan& plan, const Executor& executor, bool keeps_waveforms,
               const std::string& contrast)
    : plan_(plan),
      executor_(executor),
      keeps_waveforms_(keeps_waveforms),
      groups_(group_requests(plan, !contrast.empty())) {
  validate(plan);
  for (const RequestGroup& group : groups_)
    transformers_.emplace_back(executor, group.transform, contrast, group.selection.min_trials);
}

void Scorer::set_precedent(ErpsetView first, bool shares_columns) {
  first_ = first.description();
  first_.samples = Buffer<double>();
  Warnings already_given;
  precedents_.clear();
  descriptions_.clear();
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    Transformed work;
    const ErpsetView ready = transformers_[g].apply(first, work, already_given);
    precedents_.push_back(precedent_of(ready, groups_[g].selection, shares_columns));
    descriptions_.push_back(describe_scores(first_, precedents_.back().selected,
                                            groups_[g].measures,
                                            compiled_for(first_.axis)->plans[g]));
  }
}

void Scorer::omit_usual_channels() {
  for (std::vector<RequestScores>& group : descriptions_) {
    for (RequestScores& description : group) description.channels.clear();
  }
}

std::shared_ptr<const Scorer::Compilation> Scorer::compiled_for(const TimeAxis& axis) const {
  constexpr std::size_t most_kept = 16;
  const std::scoped_lock lock(mutex_);
  for (const auto& compilation : recent_) {
    if (compilation->axis == axis) return compilation;
  }
  auto compilation = std::make_shared<Compilation>();
  compilation->axis = axis;
  for (const RequestGroup& group : groups_)
    compilation->plans.push_back(compile(group.measures, axis));
  if (recent_.size() == most_kept) recent_.pop_back();
  return recent_.emplace_front(std::move(compilation));
}

Preparation Scorer::prepare(ErpsetView view, std::size_t group, Warnings& warnings) const {
  return {view, groups_[group], transformers_[group],
          precedents_.empty() ? nullptr : &precedents_[group], warnings};
}

Measurement Scorer::score(ErpsetView view, Warnings& warnings) const {
  validate(view);
  const Erpset& erpset = view.description();
  const auto compilation = compiled_for(erpset.axis);
  Measurement result{{erpset.path, erpset.name, std::vector<RequestScores>(plan_.requests.size())},
                     erpset.axis,
                     {}};
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const RequestGroup& group = groups_[g];
    const CompiledPlan& compiled = compilation->plans[g];
    check_datatype(erpset, group.measures, warnings);
    std::ranges::copy(compiled.warnings, std::back_inserter(warnings.once));
    const Preparation prepared = prepare(view, g, warnings);
    const Erpset& ready = prepared.view.description();
    const Selected& selected = prepared.selected;

    // Most files are like the first, and copying its descriptions is quicker than making them.
    const bool is_usual = !precedents_.empty() && erpset.axis == first_.axis &&
                          erpset.datatype == first_.datatype &&
                          ready.channels == precedents_[g].offered;
    std::vector<RequestScores> scores =
        is_usual ? descriptions_[g] : describe_scores(erpset, selected, group.measures, compiled);
    const bool is_in_counts = group.follows_merp && std::ranges::all_of(ready.bins, std::identity(),
                                                                        &Bin::counts_per_10_uv);
    if (is_in_counts) {
      score_in_counts(executor_, compiled, group.measures, ready, selected, prepared.gathered(),
                      scores);
    } else {
      score_chosen(executor_, compiled, prepared, scores, has_landmarks_);
    }
    for (std::size_t m = 0; m < scores.size(); ++m) {
      if (!prepared.transformed->contrast.empty()) scores[m].bins.front().number = 0;
      result.scores.requests[group.requests[m]] = std::move(scores[m]);
    }
    if (keeps_waveforms_) result.waveforms.push_back({group.requests, prepared.gathered()});
  }
  return result;
}

void fill_in_scores(const Executor& executor, const CompiledPlan& plan,
                    const lanes::Waveforms& waveforms, const std::vector<SelectedBin>& bins,
                    std::span<RequestScores> described, bool has_landmarks) {
  const std::size_t count = waveforms.count;
  Buffer<double> values(described.size() * count);
  Buffer<Status> statuses(values.size());
  Buffer<double> landmarks(has_landmarks ? values.size() * lanes::landmark_count : 0);
  executor.measure(plan, waveforms,
                   {values.data(), as_bytes(statuses.data()),
                    has_landmarks ? landmarks.data() : nullptr, count});

  const auto row = [count]<class T>(const Buffer<T>& table, std::size_t index) {
    if (table.empty()) return std::vector<T>();
    return std::vector<T>(table.data() + index * count, table.data() + (index + 1) * count);
  };
  for (std::size_t m = 0; m < described.size(); ++m) {
    RequestScores& scores = described[m];
    scores.bins.assign(bins.begin(), bins.end());
    scores.values = row(values, m);
    scores.statuses = row(statuses, m);
    scores.baseline_levels = row(landmarks, m * lanes::landmark_count + lanes::baseline_level);
    scores.first_times_ms = row(landmarks, m * lanes::landmark_count + lanes::first_time);
    scores.second_times_ms = row(landmarks, m * lanes::landmark_count + lanes::second_time);
    blank_empty_bins(bins, scores);
  }
}

void check_datatype(const Erpset& erpset, std::span<const Measure> measures, Warnings& warnings) {
  std::ranges::copy(erpset.warnings, std::back_inserter(warnings.about_file));
  if (erpset.datatype == "CSD")
    warnings.once.emplace_back(
        "it holds current source density, so what a table calls µV is in the unit of that "
        "transform");
  if (!is_spectrum(erpset)) return;
  if (std::ranges::count(measures, MeasureKind::lobe_area, &Measure::kind) > 0) {
    refuse_data("it holds power spectra ({}), which have no lobes; measure area instead",
                erpset.datatype);
  }
  warnings.once.emplace_back("it holds power spectra, so windows and latencies are in Hz");
}

std::vector<RequestScores> describe_scores(const Erpset& erpset, const Selected& selected,
                                           std::span<const Measure> measures,
                                           const CompiledPlan& plan) {
  std::vector<RequestScores> all(measures.size());
  for (std::size_t m = 0; m < all.size(); ++m) {
    RequestScores& scores = all[m];
    scores.bins.assign(selected.bins.begin(), selected.bins.end());
    scores.channels.assign(selected.channels.begin(), selected.channels.end());
    if (is_spectrum(erpset)) scores.time_unit = "Hz";
    for (ScoredChannel& channel : scores.channels) {
      channel.waveform_unit = is_spectrum(erpset) ? "unknown" : channel.unit;
      channel.unit = unit_of(measures[m].kind, channel.waveform_unit, scores.time_unit);
    }
    scores.window.start_ms = plan.placements[m].window.start_ms;
    if (measures[m].window.end_ms) scores.window.end_ms = plan.placements[m].window.end_ms;
  }
  return all;
}

}  // namespace erpmeter::engine
