#include "report/page/waveform_store.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

#include "engine/data/plane.hpp"
#include "report/page/base64.hpp"

namespace erpmeter::report {
namespace {

constexpr double most_steps = std::numeric_limits<std::int16_t>::max();
constexpr std::int16_t missing_sample = std::numeric_limits<std::int16_t>::min();

using engine::is_drawable;

// Of the values that can be drawn.
engine::Extent range_of(std::span<const double> values) {
  engine::Extent range;
  for (const double value : values) range.take_in(value);
  return range.is_empty() ? engine::Extent{0, 0} : range;
}

// Returns the size of a step.
double append_steps(std::vector<std::int16_t>& steps, std::span<const double> values,
                    double middle) {
  const auto range = range_of(values);
  const double reach = std::max(range.high - middle, middle - range.low);
  for (const double value : values) {
    const double share = reach > 0 ? (value - middle) / reach : 0;
    steps.push_back(is_drawable(value) ? static_cast<std::int16_t>(std::lrint(share * most_steps))
                                       : missing_sample);
  }
  return reach / most_steps;
}

}  // namespace

WaveformCoder::WaveformCoder(const engine::Measurement& measurement, std::size_t part,
                             bool is_upsampled)
    : measurement_(measurement), measured_(measurement.waveforms[part]) {
  if (is_upsampled) spline_.emplace(measurement.axis);
}

std::string WaveformCoder::line_of(std::size_t waveform) {
  const lanes::Waveforms all = measured_.tensor.waveforms();
  const std::span samples(all.doubles + waveform * all.stride, all.stride);
  const auto range = range_of(samples);
  const double middle = std::midpoint(range.low, range.high);
  steps_.clear();
  std::vector<float> head{narrowed(middle), narrowed(append_steps(steps_, samples, middle)), 0};
  if (spline_) head.back() = narrowed(append_steps(steps_, spline_->solve(samples), 0));
  for (const std::size_t request : measured_.requests) {
    const RequestScores& scores = measurement_.scores.requests[request];
    head.insert(head.end(), {narrowed(scores.baseline_levels[waveform] - middle),
                             narrowed(scores.first_times_ms[waveform]),
                             narrowed(scores.second_times_ms[waveform]),
                             narrowed(scores.floor_levels[waveform])});
  }
  record_.clear();
  for (const auto bytes : {std::as_bytes(std::span(head)), std::as_bytes(std::span(steps_))})
    record_.insert(record_.end(), bytes.begin(), bytes.end());
  return base64(record_) + '\n';
}

void WaveformStore::add(std::size_t source, const engine::Measurement& measurement,
                        std::size_t part, bool is_upsampled) {
  WaveformCoder coder(measurement, part, is_upsampled);
  for (std::size_t i = 0; i < measurement.waveforms[part].tensor.waveforms().count; ++i) {
    const std::string line = coder.line_of(i);
    lines_.write(line);
    candidates_.push_back({source, line.size()});
  }
}

void WaveformStore::copy_to(const os::ByteSink& sink,
                            std::vector<bool>::const_iterator is_kept) const {
  lines_.copy_to([&](std::string_view bytes) {
    std::string kept;
    while (!bytes.empty()) {
      const std::size_t end = std::min(bytes.find('\n'), bytes.size());
      if (*is_kept) kept += bytes.substr(0, end);
      if (end == bytes.size()) break;
      kept += '\n';
      ++is_kept;
      bytes.remove_prefix(end + 1);
    }
    sink(kept);
  });
}

}  // namespace erpmeter::report
