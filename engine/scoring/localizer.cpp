#include "engine/scoring/localizer.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/sum.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/contrast.hpp"
#include "engine/data/dependence.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/results.hpp"

namespace erpmeter::engine {
namespace {

// The first that is given.
std::string first_of(std::initializer_list<std::string_view> lists) {
  const auto* const given = std::ranges::find_if_not(lists, &std::string_view::empty);
  return std::string(given == lists.end() ? "" : *given);
}

void warn_of_circularity(const Preparation& prepared, const std::vector<bool>& is_used,
                         Warnings& warnings) {
  const std::vector<SelectedBin>& bins = prepared.selected.bins;
  if (std::ranges::count(is_used, true) == 1) {
    warnings.once.push_back(fmt::format(
        "the localizer has only bin {}, so the window lies where that bin is largest, and a test "
        "of it against zero or another bin is biased; name all conditions in --localizer-bins",
        bins[std::ranges::find(is_used, true) - is_used.begin()].number));
    return;
  }
  Tensor waves = prepared.gathered();
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    if (!is_used[bin]) std::fill(waves.at(0, bin), waves.at(0, bin + 1), 0);
  }
  if (const std::optional<std::size_t> bin = dependent_bin_in(waves, 0))
    warnings.once.push_back(fmt::format(
        "bin {} is a weighted sum of other bins, as a difference wave is, and a localizer must not "
        "see the effect; name only the conditions in --localizer-bins",
        bins[*bin].number));
}

Scores score_wave(const Executor& executor, const CompiledPlan& plan, const Buffer<double>& wave) {
  Scores scores = room_for_scores(plan, 1);
  executor.measure(plan, {.doubles = wave.data(), .count = 1, .stride = wave.size()},
                   results_in(scores));
  return scores;
}

}  // namespace

std::vector<double> collapse_weights(const std::vector<SelectedBin>& bins,
                                     const std::vector<bool>& is_used, Warnings& warnings) {
  std::vector<double> weights(bins.size());
  bool has_counts = true;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    if (!is_used[bin] || bins[bin].is_empty) continue;
    weights[bin] = bins[bin].trials;
    has_counts = has_counts && bins[bin].trials > 0;
  }
  for (std::size_t bin = 0; !has_counts && bin < bins.size(); ++bin)
    weights[bin] = is_used[bin] && !bins[bin].is_empty ? 1 : 0;
  if (!has_counts && std::ranges::count(is_used, true) > 1)
    warnings.once.emplace_back(
        "it has no trial counts, so the localizer weighs its bins equally; that biases the window "
        "if their trials differ much");
  const double total = added_up(weights);
  for (double& weight : weights) weight = total > 0 ? weight / total : 0;
  return weights;
}

Buffer<double> collapsed(const Tensor& waves, const std::vector<double>& weight_of_bin) {
  const Tensor::Shape& shape = waves.shape();
  Buffer<double> sum(shape.samples, 0);
  for (std::size_t bin = 0; bin < shape.bins; ++bin) {
    const double weight = weight_of_bin[bin] / static_cast<double>(shape.channels);
    for (std::size_t channel = 0; weight != 0 && channel < shape.channels; ++channel) {
      const double* wave = waves.at(0, bin, channel);
      for (std::size_t i = 0; i < shape.samples; ++i) sum[i] += weight * wave[i];
    }
  }
  return sum;
}

Collapser::Collapser(const Executor& executor, const Request& request, const Compared& compared)
    : group_{request.transform, request.selection, false, {}, {}},
      contrast_(request.measure.localizer.bins.empty() ? compared.contrast : ""),
      transformer_(executor, request.transform, "", request.selection.min_trials) {
  const Localizer& localizer = request.measure.localizer;
  Selection& chosen = group_.selection;
  chosen.bins = contrast_.empty() ? first_of({localizer.bins, compared.bins, chosen.bins}) : "";
  chosen.channels = first_of({localizer.channels, compared.channels, chosen.channels});
}

bool Collapser::gives_same_wave(const Collapser& other) const {
  return group_.transform == other.group_.transform && group_.selection == other.group_.selection &&
         contrast_ == other.contrast_;
}

bool Collapser::Collapse::is_empty() const {
  return std::ranges::count(weights, 0) == std::ssize(weights);
}

Collapser::Collapse Collapser::collapse(ErpsetView erpset, Warnings& warnings) const {
  return at_place("the localizer", [&]() -> Collapse {
    Warnings given_by_measuring;
    Preparation prepared(erpset, group_, transformer_, nullptr, given_by_measuring);
    const Selected& selected = prepared.selected;
    if (group_.selection.channels.empty() && selected.channels.size() > 1)
      refuse_usage(
          "it would average all {} channels, in which components cancel; name those that show "
          "yours with --channels or --localizer-channels",
          selected.channels.size());
    std::vector is_used(selected.bins.size(), contrast_.empty());
    if (!contrast_.empty()) {
      std::vector<std::string> channels = labels_of(prepared.view.description().channels);
      std::ranges::copy(labels_of(group_.selection.clusters), std::back_inserter(channels));
      for (const ContrastTerm& term :
           parse_contrast(contrast_, labels_of(selected.bins), channels, given_by_measuring.once))
        is_used[term.bin] = true;
    }
    warn_of_circularity(prepared, is_used, warnings);
    std::vector<double> weights = collapse_weights(selected.bins, is_used, warnings);
    return {std::move(prepared), std::move(weights)};
  });
}

CompiledPlan compile_peak_search(const Measure& measure, const TimeAxis& axis) {
  const Window& around = measure.localizer.around;
  if ((*around.end_ms - around.start_ms) * axis.rate_hz < 1000)
    refuse_data("around {} spans less than a sample, as if in seconds; give it in ms, such as 50",
                to_text(around));
  const Measure search = peak_search_of(measure);
  const Measure range{.window = search.window, .baseline = search.baseline};
  at_place("the localizer", [&] { compile({&range, 1}, axis); });
  return at_place("the localizer, with --localizer-neighborhood as its neighborhood", [&] {
    return compile({&search, 1}, axis);
  });
}

std::optional<double> localize(const Executor& executor, const Measure& measure,
                               const TimeAxis& axis, const Buffer<double>& wave) {
  const Scores peak = score_wave(executor, compile_peak_search(measure, axis), wave);
  if (!is_localized(peak.values[0], peak.statuses[0])) return std::nullopt;
  return peak.values[0];
}

bool has_opposite_sign(const Executor& executor, const Measure& measure, const TimeAxis& axis,
                       const Buffer<double>& wave) {
  Measure search = peak_search_of(measure);
  search.kind = MeasureKind::peak_amplitude;
  search.baseline = measure.baseline;
  const double height = score_wave(executor, compile({&search, 1}, axis), wave).values[0];
  return looks_downward(search) ? height > 0 : height < 0;
}

}  // namespace erpmeter::engine
