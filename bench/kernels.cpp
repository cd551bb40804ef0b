// Times each kernel of each back end on one thread, for tuning. CONTRIBUTING.md says how to
// choose among the cases.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <random>

#include "engine/plan/compiled_plan.hpp"
#include "engine/request/measure_catalog.hpp"
#include "kernels/cpu/dispatch.hpp"
#include "kernels/cpu/weight_coder.hpp"
#include "kernels/lanes/draws.hpp"

namespace {

using namespace erpmeter;

constexpr std::size_t samples = 256;
// Enough that the CPU cannot learn their branches.
constexpr std::size_t in_cache = 1024;
constexpr std::size_t in_memory = 128 * in_cache;

enum class Input : std::uint8_t { smooth, noisy, ties };
constexpr std::array input_names{"smooth", "noisy", "ties"};

TimeAxis time_axis() {
  std::vector<double> times_ms(samples);
  for (std::size_t i = 0; i < samples; ++i)
    times_ms[i] = (static_cast<double>(i) - 51) * 1000 / 256;
  return TimeAxis::from_times(times_ms);
}

// A P3 that varies in height and latency, in noise; or a square wave, whose peaks are all equal.
Buffer<double> make_waveforms(Input input) {
  const TimeAxis axis = time_axis();
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): every run gets the same data
  std::normal_distribution<double> normal;
  Buffer<double> data(in_memory * samples);
  for (std::size_t waveform = 0; waveform < in_cache; ++waveform) {
    const double latency_ms = 440 + 35 * normal(random);
    const double height = 7 + 3 * normal(random);
    std::array<double, 2> noise{};
    for (std::size_t i = 0; i < samples; ++i) {
      noise = {0.45 * normal(random) + 1.4 * noise[0] - 0.49 * noise[1], noise[0]};
      double& sample = data[waveform * samples + i];
      sample = height * std::exp(-std::pow((axis.times_ms[i] - latency_ms) / 85, 2)) + noise[0];
      if (input == Input::noisy) sample += 5 * normal(random);
      if (input == Input::ties) sample = (waveform + i) % 4 == 0 ? std::round(height) : 0;
    }
  }
  for (std::size_t i = in_cache * samples; i < data.size(); ++i)
    data[i] = data[i - in_cache * samples];
  return data;
}

const Buffer<double>& doubles_of(Input input) {
  static std::map<Input, Buffer<double>> made;
  if (!made.contains(input)) made[input] = make_waveforms(input);
  return made[input];
}

struct Case {
  const cpu::Kernels* kernels;
  Convention convention = Convention::erplab;
  Input input = Input::smooth;
  int window_ms = 300;
  int interp = 1;
  engine::Paths paths = engine::Paths::fast;
  std::size_t waveforms = in_cache;

  [[nodiscard]] std::string name(std::string_view kernel) const {
    return fmt::format("{}/{}/{}/{}/{}ms/interp{}/{}/{}", kernel, kernels->name,
                       convention == Convention::erplab ? "erplab" : "continuous",
                       input_names.at(static_cast<std::size_t>(input)), window_ms, interp,
                       paths == engine::Paths::fast ? "fast" : "general",
                       waveforms == in_cache ? "cache" : "memory");
  }

  [[nodiscard]] engine::CompiledPlan plan(std::initializer_list<MeasureKind> kinds) const {
    std::vector<Measure> measures;
    for (const MeasureKind kind : kinds) {
      const engine::MeasureFacts& facts = engine::facts_of(kind);
      measures.push_back({.kind = kind,
                          .window = {450 - window_ms / 2.0, 450 + window_ms / 2.0},
                          .area = facts.uses(engine::uses_area) ? Area::positive : Area::rectified,
                          .neighborhood = facts.uses(engine::uses_peak) ? 3 : 0,
                          .interp = interp,
                          .convention = convention});
    }
    return engine::compile(measures, time_axis(), paths);
  }

  [[nodiscard]] engine::CompiledPlan six_measures() const {
    using enum MeasureKind;
    return plan({mean, area, peak_amplitude, peak_latency, fractional_area_latency,
                 fractional_peak_latency});
  }
};

// Times run(results, scratch), which scores that many waveforms.
template <class Run>
void time_scoring(benchmark::State& state, const engine::CompiledPlan& plan, std::size_t waveforms,
                  std::size_t scratch_size, Run run) {
  Buffer<double> values(plan.steps.size() * waveforms);
  Buffer<std::uint8_t> statuses(values.size());
  Buffer<std::uint8_t> handed_over(values.size());
  Buffer<double> scratch(scratch_size);
  run({values.data(), statuses.data(), nullptr, waveforms, handed_over.data()}, scratch.data());
  while (state.KeepRunning()) {
    run({values.data(), statuses.data(), nullptr, waveforms}, scratch.data());
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(waveforms));
  state.counters["handed_over"] =
      static_cast<double>(std::ranges::count(handed_over, 1)) / static_cast<double>(values.size());
}

void time_measuring(benchmark::State& state, const Case& one, const lanes::Waveforms& waveforms,
                    const lanes::LeaveOneOut* pools = nullptr) {
  const engine::CompiledPlan plan = one.six_measures();
  const cpu::Kernels& kernels = *one.kernels;
  time_scoring(state, plan, one.waveforms, cpu::jackknife_rows(plan.view()) * kernels.width,
               [&](const lanes::Results& results, double* scratch) {
                 if (pools == nullptr) {
                   kernels.measure(plan.view(), waveforms, 0, one.waveforms, results, scratch);
                 } else {
                   kernels.jackknife(plan.view(), waveforms, *pools, 0, one.waveforms, results,
                                     scratch);
                 }
               });
}

void measure_doubles(benchmark::State& state, const Case& one) {
  time_measuring(state, one, {doubles_of(one.input).data(), nullptr, one.waveforms, samples});
}

void measure_floats(benchmark::State& state, const Case& one) {
  const Buffer<float> floats(doubles_of(one.input).begin(), doubles_of(one.input).end());
  time_measuring(state, one, {nullptr, floats.data(), one.waveforms, samples});
}

void jackknife(benchmark::State& state, const Case& one) {
  constexpr std::size_t channels = 256;
  const Buffer<double>& data = doubles_of(one.input);
  const std::vector<int> pool_of_block(one.waveforms / channels);
  const double scale = 1 / (static_cast<double>(pool_of_block.size()) - 1);
  Buffer<double> totals(channels * samples, 0);
  for (std::size_t i = 0; i < one.waveforms * samples; ++i) totals[i % totals.size()] += data[i];
  const lanes::LeaveOneOut pools{channels, pool_of_block.data(), totals.data(), &scale};
  time_measuring(state, one, {data.data(), nullptr, one.waveforms, samples}, &pools);
}

// Every series resamples its own share of the waveforms.
void time_draws(benchmark::State& state, const Case& one, const engine::CompiledPlan& plan,
                lanes::Shuffle shuffle, int inputs, int sides) {
  constexpr int draws = 512;
  const int features = lanes::padded_feature_count(plan.view());
  const int series = static_cast<int>(in_cache) / inputs;
  std::vector<double> all_features(in_cache * features);
  std::vector<double> rows(plan.layout.trace);
  for (std::size_t i = 0; i < in_cache; ++i) {
    lanes::extract_features(plan.view(), &doubles_of(one.input)[i * samples], {rows.data()},
                            &all_features[i * features]);
  }
  const lanes::Mixture mixture{
      series,       inputs,       features, all_features.data(), sides, all_features.data(),
      1.0 / inputs, -1.0 / inputs};

  const lanes::Stratum stratum{inputs, inputs};
  cpu::WeightCoder coder(shuffle, draws, inputs);
  std::vector<double> weights(inputs);
  for (int draw = 0; draw < draws; ++draw) {
    lanes::draw_weights({shuffle, &stratum, 1}, draw, {weights.data()});
    coder.set(draw, weights.data());
  }
  const cpu::CodedWeights coded = coder.finish();
  const int width = one.kernels->width;
  time_scoring(state, plan, std::size_t{draws} * series * sides,
               cpu::resampling_rows(plan.view(), mixture, draws / width) * width,
               [&](const lanes::Results& results, double* scratch) {
                 one.kernels->resample(plan.view(), mixture, coded, results, scratch);
               });
}

void permute(benchmark::State& state, const Case& one) {
  time_draws(state, one, one.plan({MeasureKind::area, MeasureKind::fractional_area_latency}),
             lanes::Shuffle::signs, 40, 2);
}

void bootstrap(benchmark::State& state, const Case& one) {
  time_draws(state, one, one.plan({MeasureKind::peak_latency}), lanes::Shuffle::bootstrap, 200, 1);
}

// A fourth-order low-pass, so gentle that repeating it leaves the data usable.
void filter(benchmark::State& state, const Case& one) {
  const std::array<lanes::Section, 2> sections{{{10, 1.848}, {10, 0.765}}};
  const lanes::Filter lowpass{.padding = 24, .sections = sections.data(), .section_count = 2};
  Buffer<double> data = doubles_of(one.input);
  std::vector<double*> waveforms;
  for (std::size_t i = 0; i < one.waveforms; ++i) waveforms.push_back(&data[i * samples]);
  Buffer<double> scratch((samples + std::size_t{2} * lowpass.padding) * one.kernels->width);
  while (state.KeepRunning())
    one.kernels->filter(lowpass, waveforms.data(), waveforms.size(), samples, scratch.data());
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(one.waveforms));
}

void add(std::string_view kernel, void (*time)(benchmark::State&, const Case&), const Case& one) {
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers
  benchmark::RegisterBenchmark(one.name(kernel).c_str(), time, one)->Unit(benchmark::kMicrosecond);
}

void add_from_cache_and_memory(std::string_view kernel,
                               void (*time)(benchmark::State&, const Case&), Case one) {
  add(kernel, time, one);
  one.waveforms = in_memory;
  add(kernel, time, one);
}

// Each setting is varied against interp, with the others as usual.
void add_cases(const cpu::Kernels* kernels) {
  for (const int interp : {1, 2, 4, 10, 20}) {
    for (const engine::Paths paths : {engine::Paths::fast, engine::Paths::general}) {
      const Case usual{.kernels = kernels, .interp = interp, .paths = paths};
      const auto with = [&](auto setting, auto value) {
        Case changed = usual;
        changed.*setting = value;
        return changed;
      };
      for (const Case& one : {usual, with(&Case::convention, Convention::continuous),
                              with(&Case::window_ms, 50), with(&Case::window_ms, 600),
                              with(&Case::input, Input::noisy), with(&Case::input, Input::ties)})
        add_from_cache_and_memory("doubles", measure_doubles, one);
      add_from_cache_and_memory("floats", measure_floats, usual);
      add_from_cache_and_memory("jackknife", jackknife, usual);
      add("permute", permute, usual);
      add("bootstrap", bootstrap, usual);
    }
  }
  add_from_cache_and_memory("filter", filter, {kernels});
}

}  // namespace

int main(int argc, char** argv) {
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) add_cases(kernels);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
