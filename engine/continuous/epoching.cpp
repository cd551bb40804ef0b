#include "engine/continuous/epoching.hpp"

#include <cmath>

#include "base/limits.hpp"
#include "engine/data/time_axis.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

// The samples whose times lie between its ends. There are none for no baseline.
Segment baseline_in(const TimeAxis& axis, const Baseline& baseline) {
  using enum Baseline::Kind;
  if (baseline.kind == none) return {};
  const bool is_given = baseline.kind == interval;
  const double start_ms = is_given ? baseline.start_ms : baseline.kind == post ? 0 : -HUGE_VAL;
  const double end_ms = is_given ? baseline.end_ms : baseline.kind == pre ? 0 : HUGE_VAL;
  const std::vector<double>& times = axis.times_ms;
  const auto first = std::ranges::lower_bound(times, start_ms);
  const auto end = std::ranges::upper_bound(times, end_ms);
  if (first >= end)
    refuse_data("the baseline {}:{} holds no sample; choose one within {:g} to {:g} ms", start_ms,
                end_ms, times.front(), times.back());
  constexpr double most_seconds = 5;
  if (end - first <= 2 && start_ms < end_ms && std::max(-start_ms, end_ms) <= most_seconds)
    refuse_data("the baseline {}:{} holds only {}, as if in seconds; give it in ms", start_ms,
                end_ms, counted(end - first, "sample"));
  return {static_cast<std::size_t>(first - times.begin()), static_cast<std::size_t>(end - first)};
}

void warn_of_short_baseline(const CutEpochs& step, const TimeAxis& axis, Segment samples,
                            Texts& warnings) {
  const Baseline& asked = step.baseline;
  if (samples.count == 1)
    warnings.emplace_back(
        "the baseline is a single sample; start the window earlier, or write baseline = \"none\"");
  else if (asked.kind == Baseline::Kind::interval &&
           (asked.start_ms < step.window.start_ms || asked.end_ms > *step.window.end_ms))
    warnings.push_back(fmt::format(
        "the baseline {}:{} reaches beyond window {}, so only {:g} to {:g} ms is used; widen the "
        "window or shorten the baseline",
        asked.start_ms, asked.end_ms, to_text(step.window), axis.times_ms[samples.first],
        axis.times_ms[samples.first + samples.count - 1]));
}

struct Cutter {
  const Executor& executor;
  Signal continuous;
  std::vector<std::size_t> starts;
  std::size_t length;
  Segment baseline;

  void load_epoch(std::size_t epoch, float* frames) const {
    continuous.load(starts[epoch], length, frames);
    if (baseline.count == 0) return;
    const std::size_t channels = continuous.channels.size();
    std::vector<double> levels(channels);
    executor.frame_kernels().add_up(frames + baseline.first * channels, baseline.count, channels,
                                    levels.data());
    for (double& level : levels) level /= static_cast<double>(baseline.count);
    executor.frame_kernels().subtract(levels.data(), frames, length, channels);
  }

  void operator()(std::size_t first, std::size_t count, float* frames) const {
    const std::size_t channels = continuous.channels.size();
    for (const std::size_t end = first + count; first < end;) {
      const std::size_t part = std::min(end - first, length - first % length);
      Buffer<float> whole(part == length ? 0 : length * channels);
      load_epoch(first / length, whole.empty() ? frames : whole.data());
      if (!whole.empty()) std::copy_n(&whole[first % length * channels], part * channels, frames);
      first += part;
      frames += part * channels;
    }
  }
};

// Artifact flag 1 says "any artifact".
void mark_bad_stretches(Epoching& epoching, const std::vector<std::size_t>& starts, EventList& list,
                        Texts& warnings) {
  std::size_t marked = 0;
  for (const EventRow& bad : list.rows) {
    if (!bad.is_bad) continue;
    const double first = bad.latency - 1;
    const auto lies_before = [&](std::size_t start) {
      return static_cast<double>(start + epoching.length()) <= first;
    };
    for (auto start = std::ranges::partition_point(starts, lies_before);
         start != starts.end() && static_cast<double>(*start) < first + std::fmax(bad.duration, 1);
         ++start) {
      const std::size_t epoch = start - starts.begin();
      marked += epoching.is_marked(epoch) ? 0 : 1;
      epoching.manual_marks().epochs[epoch] = true;
      list.rows[epoching.cuts[epoch].home].flag |= 1;
    }
  }
  if (marked > 0)
    warnings.push_back(fmt::format("marked {} in stretches that the recording calls bad",
                                   counted(marked, "epoch")));
}

// Resampling may have moved a run's start by a sample or so, which hardly matters here.
void warn_of_idle_runs(const Eeg& eeg, Texts& warnings) {
  std::vector<bool> has_epoch(eeg.run_starts_s.size());
  for (const EventRow& row : eeg.list->rows) {
    const auto next =
        std::upper_bound(eeg.run_starts_s.begin() + 1, eeg.run_starts_s.end(), row.time_s);
    if (row.epoch > 0) has_epoch[next - eeg.run_starts_s.begin() - 1] = true;
  }
  for (std::size_t run = 0; run < has_epoch.size(); ++run) {
    if (!has_epoch[run])
      warnings.push_back(
          fmt::format("its run {} gives no epoch; see whether its events are like the others'",
                      eeg.description.source_datasets[run]));
  }
}

// As in ERPLAB's averaging, every event at the very time of the home event counts as one too.
Epoch epoch_of(const Epoching::Cut& cut, const EventList& list) {
  Epoch epoch{{}, {}};
  for (const EventRow& row :
       std::span(list.rows).subspan(cut.first_row, cut.end_row - cut.first_row)) {
    const bool is_home = row.latency == list.rows[cut.home].latency;
    epoch.is_invalid =
        epoch.is_invalid || row.is_boundary() || row.enable == -1 || (is_home && row.enable == 0);
    if (!is_home) continue;
    epoch.artifact_flags |= row.flag & artifact_byte;
    if (!row.bins.empty()) epoch.event_types.push_back(row.type);
    for (const int bin : row.bins) {
      if (std::ranges::count(epoch.bins, bin) == 0) epoch.bins.push_back(bin);
    }
  }
  return epoch;
}

Dataset dataset_from_list(const EventList& list, const Epoching& epoching, Texts& warnings) {
  Dataset dataset;
  for (const ListedBin& bin : list.bins)
    dataset.description.bins.push_back({bin.stored_description()});
  for (const Epoching::Cut& cut : epoching.cuts) dataset.epochs.push_back(epoch_of(cut, list));
  const std::string twice =
      epochs_where(dataset.epochs, [](const Epoch& epoch) { return epoch.event_types.size() > 1; });
  if (!twice.empty())
    warnings.push_back(fmt::format(
        "{} are locked to events in bins at one time; as in ERPLAB, each counts in the bins of all",
        twice));

  for (const ReactionSeries& series : list.reactions) {
    ReactionTimes& times = dataset.reactions.emplace_back(ReactionTimes{series.name, series.bin});
    for (const ReactionSeries::Capture& capture : series.captures) {
      if (const std::size_t epoch = list.rows[capture.home].epoch; epoch > 0)
        times.ms_of_epoch[epoch - 1] = capture.time_ms;
    }
  }
  return dataset;
}

}  // namespace

void cut_epochs(const Executor& executor, const CutEpochs& step, Eeg& eeg, Texts& warnings) {
  const double rate_hz = eeg.signal.rate_hz;
  const double low = step.window.start_ms / 1000 * rate_hz;
  const double high = *step.window.end_ms / 1000 * rate_hz;
  const double first = std::round(low);
  const double last = std::round(high - 1);
  if (last < 0 || last <= first || last - first >= most_samples)
    refuse_data("window {} has {} samples at {} Hz; give one of 2 to {} that includes 0 ms",
                to_text(step.window), last - first + 1, rate_hz, most_samples);
  const auto length = static_cast<std::size_t>(last - first + 1);
  check_size(eeg.list->bins.size(), eeg.signal.channels.size(), length);
  Epoching epoching{regular_axis(first + 0.0, length, rate_hz), static_cast<std::ptrdiff_t>(first)};

  std::vector<EventRow>& rows = eeg.list->rows;
  const auto row_from = [&](double latency) {
    return static_cast<std::size_t>(
        std::ranges::lower_bound(rows, latency, {}, &EventRow::latency) - rows.begin());
  };
  std::vector<std::size_t> starts;
  std::size_t outside = 0;
  for (std::size_t home = 0; home < rows.size(); ++home) {
    rows[home].epoch = 0;
    if (rows[home].bins.empty()) continue;
    const double zero = std::floor(rows[home].latency);
    if (zero + first < 1 || zero + last > static_cast<double>(eeg.signal.samples)) {
      ++outside;
      continue;
    }
    starts.push_back(static_cast<std::size_t>(zero + first - 1));
    epoching.cuts.push_back({home, row_from(zero + low), std::max(row_from(zero + high), home + 1),
                             rows[home].latency});
    rows[home].epoch = starts.size();
  }
  if (starts.empty())
    refuse_data("none of its {} in bins has room for window {} within its {:g} s; check both",
                counted(outside, "event"), to_text(step.window),
                static_cast<double>(eeg.signal.samples) / rate_hz);
  if (outside > 0)
    warnings.push_back(fmt::format("left out {} that would reach beyond the recording",
                                   counted(outside, "epoch")));
  mark_bad_stretches(epoching, starts, *eeg.list, warnings);

  const Segment baseline = baseline_in(epoching.axis, step.baseline);
  warn_of_short_baseline(step, epoching.axis, baseline, warnings);
  warn_of_idle_runs(eeg, warnings);
  const Signal continuous = cheap_to_load(executor, eeg.signal, eeg.segments());
  eeg.signal = continuous.with(Cutter{executor, continuous, std::move(starts), length, baseline});
  eeg.signal.samples = epoching.cuts.size() * length;
  eeg.epoching = std::move(epoching);
}

Dataset epochs_of(const Eeg& eeg, Texts& warnings) {
  const Epoching& epoching = *eeg.epoching;
  Dataset dataset =
      epoching.source ? *epoching.source : dataset_from_list(*eeg.list, epoching, warnings);
  std::vector<Bin> bins = std::move(dataset.description.bins);
  dataset.description = eeg.description;
  dataset.description.bins = std::move(bins);
  dataset.description.channels = eeg.signal.channels;
  dataset.description.axis = epoching.axis;
  // Runs are one dataset, and not several that were pooled.
  dataset.description.source_datasets = {
      fmt::format("{}", fmt::join(eeg.description.source_datasets, " + "))};
  for (std::size_t i = 0; i < dataset.epochs.size(); ++i) {
    dataset.epochs[i].is_marked = epoching.is_marked(i);
    dataset.epochs[i].artifact_flags = epoch_of(epoching.cuts[i], *eeg.list).artifact_flags;
  }
  return dataset;
}

Dataset dataset_of(const Executor& executor, const Eeg& eeg, Texts& warnings) {
  Dataset dataset = epochs_of(eeg, warnings);
  dataset.load = [&executor, signal = cheap_to_load(executor, eeg.signal, eeg.segments()),
                  length = eeg.epoching->length()](std::size_t epoch, double* waveforms) {
    executor.frame_kernels().transpose(signal.frames(epoch * length, length).data(), length,
                                       signal.channels.size(), waveforms);
  };
  return dataset;
}

}  // namespace erpmeter::engine
