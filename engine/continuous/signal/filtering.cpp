#include "engine/continuous/signal/filtering.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "engine/continuous/signal/convolution.hpp"
#include "engine/continuous/signal/recursion.hpp"
#include "engine/continuous/signal/spatial.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

// ERPLAB takes the offset of a segment from its first half second.
Signal without_offsets(const Executor& executor, const Signal& signal, Segments segments) {
  const std::size_t channels = signal.channels.size();
  const double half_second = std::max(std::round(signal.rate_hz / 2), 1.0);
  std::vector<double> levels(segments.size() * channels);
  executor.for_each_piece(segments.size(), 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      const auto count =
          static_cast<std::size_t>(std::min(static_cast<double>(segments[i].count), half_second));
      const Buffer<float> frames = signal.frames(segments[i].first, count);
      const std::span own(levels.data() + i * channels, channels);
      executor.frame_kernels().add_up(frames.data(), count, channels, own.data());
      for (double& level : own) {
        if (!std::isfinite(level)) refuse_gap(signal, segments[i].first, frames, "filtered");
        level /= static_cast<double>(count);
      }
    }
  });
  return signal.with([&executor, load = signal.load, segments = std::move(segments),
                      levels = std::move(levels),
                      channels](std::size_t first, std::size_t count, float* frames) {
    load(first, count, frames);
    for_each_overlap(segments, {first, count}, [&](std::size_t index, Segment part) {
      executor.frame_kernels().subtract(levels.data() + index * channels,
                                        frames + (part.first - first) * channels, part.count,
                                        channels);
    });
  });
}

// Outside the segments it is just `one`.
Signal sum_within(Segments segments, const Signal& one, Signal other) {
  return one.with([load = one.load, other = std::move(other), segments = std::move(segments)](
                      std::size_t first, std::size_t count, float* frames) {
    load(first, count, frames);
    for_each_overlap(segments, {first, count}, [&](std::size_t /*index*/, Segment part) {
      const Buffer<float> added = other.frames(part.first, part.count);
      float* sums = frames + (part.first - first) * other.channels.size();
      std::transform(added.begin(), added.end(), sums, sums, std::plus());
    });
  });
}

Signal through_stage(const Executor& executor, const Signal& signal, const Segments& segments,
                     const FilterStage& stage) {
  if (!stage.filter.taps.empty())
    return fir_filtered(executor, signal, segments, stage.filter.taps, stage.too_short);
  const Signal source = stage.added ? cheap_to_load(executor, signal, segments) : signal;
  const auto through = [&](const DesignedFilter& filter) {
    return recursively_filtered(executor, source, segments, filter, stage.too_short);
  };
  if (!stage.added) return through(stage.filter);
  return sum_within(longer_than(stage.too_short, segments), through(stage.filter),
                    through(*stage.added));
}

void check_lengths(const Segments& segments, std::size_t too_short,
                   std::vector<std::string>& warnings) {
  const std::size_t left_out = segments.size() - longer_than(too_short, segments).size();
  if (left_out == segments.size())
    refuse_data(
        "this filter needs more than {} samples without a break, and there are {} at most; filter "
        "before epoching or resampling, lower the order, or for a notch give a band",
        too_short, std::ranges::max(segments, {}, &Segment::count).count);
  if (left_out > 0)
    warnings.push_back(fmt::format("{} of {} samples or fewer stayed unfiltered, with any offset",
                                   counted(left_out, "segment"), too_short));
}

// Low-pass and high-pass are easily mixed up. Single channels, such as an EMG, may well want such a
// filter.
void warn_if_erps_are_removed(const Transform& filter, std::vector<std::string>& warnings) {
  if (!filter.filter_channels.empty() ||
      filter.lowpass_hz.has_value() == filter.highpass_hz.has_value())
    return;
  if (filter.lowpass_hz.value_or(HUGE_VAL) <= 1 || filter.highpass_hz >= 10)
    warnings.push_back(
        fmt::format("this removes most of an ERP, as it keeps only what is {} {} Hz; was {} meant?",
                    filter.lowpass_hz ? "below" : "above", frequencies_of(filter).front(),
                    filter.lowpass_hz ? "highpass" : "lowpass"));
}

}  // namespace

Signal filtered(const Executor& executor, const Signal& signal, const Segments& segments,
                const Transform& filter, Warnings& warnings) {
  // Before the design, which takes long for an FIR filter of a high order.
  if (has_cutoff(filter))
    check_lengths(segments, std::size_t{3} * filter.order, warnings.about_file);
  const std::vector<FilterStage> stages = design_filters(filter, signal.rate_hz, warnings.once);
  if (filter.notch && !has_stop_band(filter))
    check_lengths(segments, stages.back().too_short, warnings.about_file);
  warn_if_erps_are_removed(filter, warnings.once);
  const std::vector<bool> chosen = chosen_channels(signal, filter.filter_channels, warnings.once);
  const bool takes_all = std::ranges::count(chosen, false) == 0;
  const Signal whole = takes_all ? signal : cheap_to_load(executor, signal, segments);
  Signal result = only_channels(whole, chosen);

  if (filter.remove_dc && ignores_offsets(filter)) {
    warnings.once.emplace_back(
        "as in ERPLAB, a low-pass ignores remove_dc; give that a step of its own");
  } else if (filter.remove_dc) {
    result = without_offsets(executor, result,
                             longer_than(stages.empty() ? 0 : stages.front().too_short, segments));
  }
  for (const FilterStage& stage : stages) result = through_stage(executor, result, segments, stage);
  return takes_all ? result : with_channels_replaced(whole, chosen, std::move(result));
}

}  // namespace erpmeter::engine
