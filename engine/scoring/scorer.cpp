#include "engine/scoring/scorer.hpp"

#include <algorithm>
#include <cmath>

#include "engine/labels/folded.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/counts.hpp"
#include "engine/support/errors.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::engine {
namespace {

template <class Numbered>
bool is_whole(const std::vector<Numbered>& chosen, std::size_t available) {
  int number = 0;
  return chosen.size() == available &&
         std::ranges::all_of(chosen, [&](const Numbered& item) { return item.number == ++number; });
}

// An ERPset is a tensor of one file already. Only a part of it needs packing, into `tensor`.
lanes::Waveforms waveforms_of(const Erpset& erpset, const Selected& selected, bool must_pack,
                              Tensor& tensor) {
  const std::size_t samples = erpset.axis.times_ms.size();
  if (!must_pack && is_whole(selected.bins, erpset.bins.size()) &&
      is_whole(selected.channels, erpset.channels.size())) {
    return {.doubles = erpset.samples.data(),
            .count = erpset.samples.size() / samples,
            .stride = samples};
  }
  tensor = Tensor({1, selected.bins.size(), selected.channels.size(), samples});
  pack(erpset, selected, tensor.at(0));
  return tensor.waveforms();
}

void blank_empty_bins(const std::vector<SelectedBin>& bins, RequestScores& scores) {
  const auto channels = std::ssize(scores.channels);
  for (int bin = 0; bin < std::ssize(bins); ++bin) {
    if (!bins[bin].is_empty) continue;
    std::fill_n(scores.statuses.begin() + bin * channels, channels, Status::empty_bin);
    for (auto* numbers : {&scores.values, &scores.first_times_ms, &scores.second_times_ms}) {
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

void Scorer::set_precedent(const Erpset& first, bool shares_columns) {
  first_.path = first.path;
  first_.bins = first.bins;
  first_.channels = first.channels;
  Warnings already_given;
  precedents_.clear();
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    Transformed work;
    const Erpset& ready = transformers_[g].apply(first, work, already_given);
    precedents_.push_back({first.path.string(),
                           select(ready, groups_[g].selection, nullptr, already_given.about_file),
                           shares_columns});
  }
}

// Equations name bins and channels by number, and their labels then hide any difference.
void Scorer::compare_numbering(const Erpset& erpset, Warnings& warnings) const {
  if (precedents_.empty() || std::ranges::none_of(transformers_, &Transformer::has_equations))
    return;
  const auto compare = [&](std::string_view noun, const auto& items, const auto& usual) {
    for (std::size_t i = 0; i < std::min(items.size(), usual.size()); ++i) {
      if (items[i].label == usual[i].label || folded(items[i].label) == folded(usual[i].label))
        continue;
      return warnings.about_file.push_back(
          fmt::format("equations go by number, and {} {} is \"{}\", but \"{}\" in {}", noun, i + 1,
                      trim(items[i].label), trim(usual[i].label), first_.path.string()));
    }
  };
  compare("bin", erpset.bins, first_.bins);
  compare("channel", erpset.channels, first_.channels);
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

Measurement Scorer::score(const Erpset& erpset, Warnings& warnings,
                          const PassVisitor& visit) const {
  validate(erpset);
  compare_numbering(erpset, warnings);
  const auto compilation = compiled_for(erpset.axis);
  Measurement result{{erpset.path, erpset.name, std::vector<RequestScores>(plan_.requests.size())},
                     erpset.axis,
                     {}};
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const RequestGroup& group = groups_[g];
    const CompiledPlan& compiled = compilation->plans[g];
    check_datatype(erpset, group.measures, warnings);
    std::ranges::copy(compiled.warnings, std::back_inserter(warnings.about_epoch));
    Transformed work;
    const Erpset& ready = transformers_[g].apply(erpset, work, warnings);
    const Selected selected =
        select(ready, group.selection, precedents_.empty() ? nullptr : &precedents_[g],
               warnings.about_file);

    std::vector<RequestScores> scores;
    for (std::size_t m = 0; m < group.measures.size(); ++m)
      scores.push_back(
          describe_scores(erpset, selected, group.measures[m], compiled.placements[m]));
    Tensor tensor;
    const bool is_in_counts = group.follows_merp && std::ranges::all_of(ready.bins, std::identity(),
                                                                        &Bin::counts_per_10_uv);
    const lanes::Waveforms waveforms =
        waveforms_of(ready, selected, keeps_waveforms_ || is_in_counts, tensor);
    if (is_in_counts) {
      score_in_counts(executor_, compiled, group.measures, ready, selected, tensor, scores);
    } else {
      fill_in_scores(executor_, compiled, waveforms, selected.bins, scores);
    }
    if (visit) visit({group, transformers_[g], work, selected, compiled});
    for (std::size_t m = 0; m < scores.size(); ++m) {
      if (!work.contrast.empty()) scores[m].bins.front().number = 0;
      result.scores.requests[group.requests[m]] = std::move(scores[m]);
    }
    if (keeps_waveforms_) result.waveforms.push_back({group.requests, std::move(tensor)});
  }
  return result;
}

void fill_in_scores(const Executor& executor, const CompiledPlan& plan,
                    const lanes::Waveforms& waveforms, const std::vector<SelectedBin>& bins,
                    std::span<RequestScores> described) {
  const std::size_t count = waveforms.count;
  Buffer<double> values(described.size() * count);
  Buffer<Status> statuses(values.size());
  Buffer<double> landmarks(values.size() * lanes::landmark_count);
  executor.measure(plan, waveforms,
                   {values.data(), as_bytes(statuses.data()), landmarks.data(), count});

  const auto row = [count]<class T>(const Buffer<T>& table, std::size_t index) {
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
  if (!is_spectrum(erpset)) return;
  if (std::ranges::count(measures, MeasureKind::lobe_area, &Measure::kind) > 0) {
    refuse_data("it holds power spectra ({}), which have no lobes; measure area instead",
                erpset.datatype);
  }
  warnings.about_epoch.emplace_back("it holds power spectra, so windows and latencies are in Hz");
}

RequestScores describe_scores(const Erpset& erpset, const Selected& selected,
                              const Measure& measure, const Placement& placement) {
  RequestScores scores;
  scores.bins.assign(selected.bins.begin(), selected.bins.end());
  scores.channels.assign(selected.channels.begin(), selected.channels.end());
  if (is_spectrum(erpset)) scores.time_unit = "Hz";
  for (ScoredChannel& channel : scores.channels) {
    channel.waveform_unit = is_spectrum(erpset) ? "unknown" : channel.unit;
    channel.unit = unit_of(measure.kind, channel.waveform_unit, scores.time_unit);
  }
  scores.window.start_ms = placement.window.start_ms;
  if (measure.window.end_ms) scores.window.end_ms = placement.window.end_ms;
  return scores;
}

std::optional<std::string> objection_to(const Measure& measure, double value, Status status,
                                        bool strict) {
  if ((status == Status::no_local_peak || status == Status::no_second_peak) &&
      measure.if_no_peak == IfNoPeak::error) {
    return fmt::format(
        "no local peak in window {}; widen it, lower the neighborhood, or use if-no-peak nan or "
        "absolute",
        to_text(measure.window));
  }
  if (strict && std::isnan(value)) {
    return fmt::format("{} is NaN ({}); leave out strict to keep going with NaN",
                       name_of(measure.kind), name_of(status));
  }
  return std::nullopt;
}

void refuse_objectionable(const ErpsetScores& scores, const Plan& plan, bool strict) {
  for (std::size_t r = 0; r < scores.requests.size(); ++r) {
    const RequestScores& request = scores.requests[r];
    for (std::size_t i = 0; i < request.values.size(); ++i) {
      if (request.statuses[i] == Status::ok) continue;
      if (const auto objection = objection_to(plan.requests[r].measure, request.values[i],
                                              request.statuses[i], strict)) {
        const ScoredBin& bin = request.bins[i / request.channels.size()];
        refuse_data("{}, channel {}: {}",
                    bin.number > 0 ? fmt::format("bin {}", bin.number) : bin.label,
                    trim(request.channels[i % request.channels.size()].label), *objection);
      }
    }
  }
}

Scores room_for_scores(const CompiledPlan& plan, std::size_t waveforms) {
  const std::size_t count = plan.steps.size() * waveforms;
  return {plan.steps.size(), waveforms, Buffer<double>(count), Buffer<Status>(count)};
}

lanes::Results results_in(Scores& scores) {
  return {scores.values.data(), as_bytes(scores.statuses.data()), nullptr, scores.waveforms};
}

std::uint8_t* as_bytes(Status* statuses) {
  constexpr auto agree = [](Status ours, lanes::Status theirs) {
    return static_cast<int>(ours) == static_cast<int>(theirs);
  };
  static_assert(agree(Status::ok, lanes::Status::ok) &&
                agree(Status::opposite_sign, lanes::Status::opposite_sign) &&
                agree(Status::peak_at_edge, lanes::Status::peak_at_edge) &&
                agree(Status::peak_beyond_window, lanes::Status::peak_beyond_window) &&
                agree(Status::no_onset, lanes::Status::no_onset) &&
                agree(Status::outside_epoch, lanes::Status::outside_epoch) &&
                agree(Status::no_second_peak, lanes::Status::no_second_peak) &&
                agree(Status::no_area, lanes::Status::no_area) &&
                agree(Status::no_crossing, lanes::Status::no_crossing) &&
                agree(Status::no_local_peak, lanes::Status::no_local_peak) &&
                agree(Status::missing_data, lanes::Status::missing_data));
  return reinterpret_cast<std::uint8_t*>(statuses);
}

}  // namespace erpmeter::engine
