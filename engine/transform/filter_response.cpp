#include "engine/transform/filter_response.hpp"

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {

std::vector<FilterSlope> slopes_of(const Transform& transform,
                                   const std::vector<FilterStage>& stages, double rate_hz) {
  using enum FilterSlope::Kind;
  std::vector<FilterSlope> slopes;
  const auto add = [&](FilterSlope::Kind kind, const FilterStage& stage, double passed_hz,
                       double stopped_hz) {
    slopes.push_back({kind, frequency_of_gain(stage, rate_hz, 0.5, passed_hz, stopped_hz),
                      frequency_of_gain(stage, rate_hz, std::sqrt(0.5), passed_hz, stopped_hz)});
  };
  const double nyquist_hz = rate_hz / 2;
  const bool is_band = transform.highpass_hz && transform.lowpass_hz;
  // An FIR band-pass is one stage, and a Butterworth one is a low-pass and then a high-pass.
  if (is_band && transform.design == FilterDesign::fir) {
    const double passed_hz = std::midpoint(*transform.highpass_hz, *transform.lowpass_hz);
    add(highpass, stages[0], passed_hz, 0);
    add(lowpass, stages[0], passed_hz, nyquist_hz);
  } else {
    if (transform.highpass_hz) add(highpass, stages[is_band ? 1 : 0], nyquist_hz, 0);
    if (transform.lowpass_hz) add(lowpass, stages[0], 0, nyquist_hz);
  }
  if (!transform.notch) return slopes;
  const double stopped_hz =
      has_stop_band(transform) ? middle_hz(*transform.notch, rate_hz) : transform.notch->hz;
  add(below_notch, stages.back(), 0, stopped_hz);
  add(above_notch, stages.back(), nyquist_hz, stopped_hz);
  return slopes;
}

double gain_at(const std::vector<FilterStage>& stages, double hz, double rate_hz) {
  double gain = 1;
  for (const FilterStage& stage : stages) gain *= gain_at(stage, hz, rate_hz);
  return gain;
}

std::vector<double> impulse_response(const Executor& executor, const Transform& transform,
                                     const std::vector<FilterStage>& stages, double rate_hz) {
  constexpr double most_samples = 2e7;
  double reach = 0;
  for (const FilterStage& stage : stages) reach += static_cast<double>(stage.too_short);
  // A Butterworth filter rings for some cycles of its cutoff, and longer the steeper it is.
  for (const double hz : frequencies_of(transform)) {
    if (transform.design == FilterDesign::butter)
      reach += (2.0 + transform.order) * rate_hz / std::min(hz, rate_hz / 2 - hz);
  }
  if (reach > most_samples / 2)
    refuse_usage("at {:g} Hz, this filter's response is too long to draw; give a lower --rate",
                 rate_hz);
  std::vector<double> response(2 * static_cast<std::size_t>(reach) + 1);
  response[response.size() / 2] = 1;
  for (const FilterStage& stage : stages)
    run_stage(executor, stage, {response.data()}, response.size());
  return response;
}

void run_stage(const Executor& executor, const FilterStage& stage,
               const std::vector<double*>& waveforms, std::size_t length) {
  Buffer<double> others(stage.added ? waveforms.size() * length : 0);
  std::vector<double*> copies;
  for (std::size_t i = 0; stage.added && i < waveforms.size(); ++i)
    std::copy_n(waveforms[i], length, copies.emplace_back(others.data() + i * length));
  executor.filter(stage.filter.view(), waveforms, length);
  if (stage.added) executor.filter(stage.added->view(), copies, length);
  for (std::size_t i = 0; i < copies.size(); ++i)
    std::transform(copies[i], copies[i] + length, waveforms[i], waveforms[i], std::plus());
}

}  // namespace erpmeter::engine
