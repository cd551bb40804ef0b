#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/moments.hpp"
#include "engine/epochs/average.hpp"
#include "engine/plan/grid.hpp"
#include "engine/scoring/results.hpp"

namespace erpmeter::engine {
namespace {

std::vector<Window> default_windows(const TimeAxis& axis) {
  constexpr double rounding = 1e-9;
  constexpr double most_windows = 10'000;
  const double first_ms = axis.times_ms.front();
  const double last_ms = axis.times_ms.back();
  for (const double span_ms : {100.0, 2.0}) {
    const bool straddles_zero = first_ms <= 0 && last_ms >= 0;
    const double start_ms =
        straddles_zero ? std::ceil(first_ms / span_ms - rounding) * span_ms + 0.0 : first_ms;
    const double count = std::clamp((last_ms - start_ms) / span_ms + rounding, 0.0, most_windows);
    std::vector<Window> windows(static_cast<std::size_t>(count));
    for (int i = 0; i < std::ssize(windows); ++i)
      windows[i] = {start_ms + i * span_ms, start_ms + (i + 1) * span_ms};
    if (!windows.empty()) return windows;
  }
  return {{first_ms, last_ms}};
}

// ERPLAB has an SD of 0 for one value.
double sd_of(const Moments& moments, bool is_corrected) {
  if (moments.count == 1 && !std::isnan(moments.mean)) return 0;
  return moments.sd() * (is_corrected ? bias_correction(moments.count) : 1);
}

DataQuality baseline_noise(const Erpset& average, bool is_corrected) {
  DataQuality noise{"Baseline Measure - SD",
                    {{average.axis.times_ms.front(), 0}},
                    {},
                    average.bins.size(),
                    average.channels.size(),
                    {}};
  const std::size_t samples = Grid(average.axis, 1, Convention::erplab).nearest(0) + 1;
  for (std::size_t wave = 0; wave < noise.bins * noise.channels; ++wave) {
    Moments moments;
    for (const double sample : average.waveform(0, wave).first(samples)) moments.add(sample);
    noise.values.push_back(sd_of(moments, is_corrected));
  }
  return noise;
}

// Of the epochs' mean amplitudes in each window.
class WindowMoments {
 public:
  WindowMoments(const Executor& executor, const BinnedEpochs& epochs, const Averaging& averaging,
                std::vector<std::string>& warnings)
      : executor_(executor),
        samples_(epochs.description.axis.times_ms.size()),
        windows_(averaging.quality_windows.empty() ? default_windows(epochs.description.axis)
                                                   : averaging.quality_windows),
        plan_(compile(means_in(windows_, averaging, epochs.description.axis),
                      epochs.description.axis)),
        scores_(room_for_scores(plan_, epochs.description.channels.size())),
        moments_(epochs.kept.size() * scores_.values.size()) {
    if (!averaging.quality_windows.empty())
      std::ranges::copy(plan_.warnings, std::back_inserter(warnings));
  }

  [[nodiscard]] const std::vector<Window>& windows() const { return windows_; }
  // As [bin][window][channel].
  [[nodiscard]] const std::vector<Moments>& moments() const { return moments_; }

  void add(std::size_t bin, const double* epoch) {
    executor_.measure(plan_, {.doubles = epoch, .count = scores_.waveforms, .stride = samples_},
                      results_in(scores_));
    const std::size_t cells = scores_.values.size();
    for (std::size_t i = 0; i < cells; ++i) moments_[bin * cells + i].add(scores_.values[i]);
  }

 private:
  // A default window may be shorter than a sample, and would then be refused as typed in seconds.
  // So its ends go to their samples first.
  static std::vector<Measure> means_in(const std::vector<Window>& windows,
                                       const Averaging& averaging, const TimeAxis& axis) {
    const Grid grid(axis, 1, Convention::erplab);
    std::vector<Measure> means;
    means.reserve(windows.size());
    for (Window window : windows) {
      if (averaging.quality_windows.empty())
        window = {axis.times_ms[grid.nearest(window.start_ms)],
                  axis.times_ms[grid.nearest(*window.end_ms)]};
      means.push_back({.window = window, .baseline = {Baseline::Kind::none}});
    }
    return means;
  }

  const Executor& executor_;
  std::size_t samples_;
  std::vector<Window> windows_;
  CompiledPlan plan_;
  Scores scores_;
  std::vector<Moments> moments_;
};

std::vector<DataQuality> data_quality_of(const WindowMoments& of_epochs, const Erpset& average,
                                         const Averaging& averaging) {
  const bool is_default = averaging.quality_windows.empty();
  const auto over_windows = [&](std::string_view type, bool is_of_mean) {
    DataQuality quality{std::string(type),       {}, {}, average.bins.size(),
                        average.channels.size(), {}};
    for (const Window& window : of_epochs.windows()) {
      const double end_ms = window.end_ms.value_or(window.start_ms);
      quality.windows_ms.push_back({window.start_ms, end_ms});
      quality.window_labels.push_back(fmt::format("{}{:g} to {:g}",
                                                  is_default ? fmt::format("{} at ", type) : "",
                                                  window.start_ms, end_ms));
    }
    for (const Moments& cell : of_epochs.moments()) {
      quality.values.push_back(sd_of(cell, averaging.bias_corrected) /
                               (is_of_mean ? std::sqrt(static_cast<double>(cell.count)) : 1));
    }
    return quality;
  };

  std::vector<DataQuality> all{
      baseline_noise(average, averaging.bias_corrected), {}, over_windows("aSME", true)};
  all[1].type = "Point-wise SEM";
  if (averaging.asd) all.push_back(over_windows("aSD", false));
  for (DataQuality& quality : all) quality.type += averaging.bias_corrected ? " (Corrected)" : "";
  return all;
}

}  // namespace

Erpset average_with_quality(const BinnedEpochs& epochs, const Averaging& averaging,
                            const Executor& executor, std::vector<std::string>& warnings) {
  const bool is_pooled = epochs.description.source_datasets.size() > 1;
  const bool asks_for_quality = averaging.asd || averaging.bias_corrected ||
                                !averaging.quality_windows.empty() ||
                                !averaging.quality_path.empty();
  Erpset erpset;
  if (!is_pooled || asks_for_quality) {
    WindowMoments moments(executor, epochs, averaging, warnings);
    erpset = average(epochs, std::bind_front(&WindowMoments::add, &moments));
    erpset.data_quality = data_quality_of(moments, erpset, averaging);
  } else {
    erpset = average(epochs);
  }
  if (averaging.sem)
    erpset.standard_errors = standard_errors_of(epochs, erpset, averaging.bias_corrected);
  if (averaging.sem && is_pooled) {
    std::erase_if(erpset.data_quality,
                  [](const DataQuality& quality) { return quality.windows_ms.empty(); });
    warnings.emplace_back(
        "for pooled datasets, binerror is the spread of their averages, as in ERPLAB; it is not an "
        "SEM");
  }
  for (std::size_t bin = 0; bin < epochs.kept.size(); ++bin) {
    if (epochs.kept[bin].empty())
      erpset.warnings.push_back(fmt::format("bin {} has no accepted epochs", bin + 1));
  }
  return erpset;
}

std::vector<QualityExample> asme_range_of(const Erpset& erpset) {
  std::vector<QualityExample> all;
  for (const DataQuality& quality : erpset.data_quality) {
    if (!quality.type.starts_with("aSME")) continue;
    for (std::size_t i = 0; i < quality.values.size(); ++i) {
      const std::size_t row = i / quality.channels;
      const std::size_t bin = row / quality.windows_ms.size();
      const auto& window = quality.windows_ms[row % quality.windows_ms.size()];
      if (erpset.bins[bin].accepted_trials > 1 && !std::isnan(quality.values[i]))
        all.push_back({quality.values[i], bin, i % quality.channels, {window[0], window[1]}});
    }
  }
  if (all.empty()) return {};
  std::ranges::stable_sort(all, {}, &QualityExample::asme);
  QualityExample median = all[all.size() / 2];
  median.asme = (median.asme + all[(all.size() - 1) / 2].asme) / 2;
  return {all.front(), median, all.back()};
}

}  // namespace erpmeter::engine
