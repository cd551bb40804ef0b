#include "engine/scoring/scorer.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/counts.hpp"
#include "engine/scoring/own_windows.hpp"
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

// Under merp's rules, an ERPSS file is measured in its whole counts. Otherwise there are none.
std::vector<int> counts_per_10_uv(const Preparation& prepared) {
  const std::vector<Bin>& bins = prepared.view.description().bins;
  std::vector<int> counts;
  if (!prepared.group.follows_merp ||
      !std::ranges::all_of(bins, std::identity(), &Bin::counts_per_10_uv))
    return counts;
  for (const SelectedBin& bin : prepared.selected.bins)
    counts.push_back(bins[bin.number - 1].counts_per_10_uv);
  return counts;
}

// For counts, and for windows that are the person's own.
void score_copy(const Executor& executor, CompiledPlan plan, const Preparation& prepared,
                const std::vector<int>& counts, const std::vector<Window>& windows,
                std::span<RequestScores> scores, Warnings& warnings) {
  const std::vector<Measure>& measures = prepared.group.measures;
  const std::vector<SelectedBin>& bins = prepared.selected.bins;
  Tensor tensor = prepared.gathered();
  plan.has_counts = !counts.empty();
  if (plan.has_counts) to_counts({tensor.at(0), tensor.at(1)}, counts);
  if (windows.empty()) {
    fill_in_scores(executor, plan, tensor.waveforms(), bins, scores);
  } else {
    at_place(has_localizer(measures[0]) ? "the localizer" : utf8(measures[0].window_table), [&] {
      fill_in_own_scores(executor, measures[0], prepared.view.description().axis, tensor,
                         plan.has_counts, bins, windows, scores[0], warnings);
    });
  }
  if (plan.has_counts) scores_to_microvolts(scores, measures, counts);
}

}  // namespace

Scorer::Scorer(const Plan& plan, const Executor& executor, Options options)
    : plan_(plan),
      executor_(executor),
      options_(std::move(options)),
      groups_(group_requests(plan, !options_.contrast.empty())) {
  validate(plan);
  for (const RequestGroup& group : groups_) {
    transformers_.emplace_back(executor, group.transform,
                               options_.contrasts_scores ? "" : options_.contrast,
                               group.selection.min_trials);
    collapsers_.emplace_back();
    if (group.measures[0].localizer.scope == Localizer::Scope::person)
      collapsers_.back().emplace(executor, plan.requests[group.requests[0]],
                                 Compared{options_.contrast});
  }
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
  for (const RequestGroup& group : groups_) {
    const bool has_own = has_own_windows(group.measures[0]);
    CompiledPlan& plan = compilation->plans.emplace_back(compile(
        has_own ? std::vector{with_some_window(group.measures[0], axis)} : group.measures, axis));
    if (has_own) plan.warnings.clear();
  }
  if (recent_.size() == most_kept) recent_.pop_back();
  return recent_.emplace_front(std::move(compilation));
}

Preparation Scorer::prepare(ErpsetView view, std::size_t group, Warnings& warnings) const {
  return {view, groups_[group], transformers_[group],
          precedents_.empty() ? nullptr : &precedents_[group], warnings};
}

std::vector<Window> Scorer::own_windows(ErpsetView view, std::size_t group,
                                        const Preparation& prepared, Warnings& warnings) const {
  const Erpset& erpset = view.description();
  const Measure& measure = groups_[group].measures[0];
  const Selected& selected = prepared.selected;
  if (!collapsers_[group]) {
    return at_place(utf8(measure.window_table), [&] {
      return windows_in_rows(
          options_.find_windows(measure.window_table, {erpset.path, erpset.name}), selected,
          !prepared.transformed->contrast.empty(), warnings);
    });
  }
  const Collapser::Collapse collapse = collapsers_[group]->collapse(view, warnings);
  const std::optional<double> peak_ms = localize(executor_, measure, erpset.axis, collapse.wave());
  return std::vector(selected.bins.size() * selected.channels.size(),
                     window_around(measure.localizer, peak_ms.value_or(lanes::not_a_number)));
}

Measurement Scorer::score(ErpsetView view, Warnings& warnings, const ErpsetScores* average) const {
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
    std::vector<Window> windows;
    if (has_own_windows(group.measures[0]))
      windows = average != nullptr ? average->requests[group.requests[0]].windows
                                   : own_windows(view, g, prepared, warnings);
    if (const std::vector<int> counts = counts_per_10_uv(prepared);
        !counts.empty() || !windows.empty()) {
      score_copy(executor_, compiled, prepared, counts, windows, scores, warnings);
    } else {
      score_chosen(executor_, compiled, prepared, scores, has_landmarks_);
    }
    for (std::size_t m = 0; m < scores.size(); ++m) {
      if (!prepared.transformed->contrast.empty()) scores[m].bins.front().number = 0;
      result.scores.requests[group.requests[m]] = std::move(scores[m]);
    }
    if (options_.keeps_waveforms) result.waveforms.push_back({group.requests, prepared.gathered()});
  }
  return result;
}

}  // namespace erpmeter::engine
