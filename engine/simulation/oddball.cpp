#include "engine/simulation/oddball.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/errors.hpp"
#include "engine/data/time_axis.hpp"
#include "engine/simulation/random_stream.hpp"

namespace erpmeter::engine {
namespace {

// The 10-10 sites, the most used first, so that a small montage is a sensible one.
constexpr std::string_view montage =
    "Pz Cz Fz Oz P3 P4 C3 C4 F3 F4 O1 O2 P7 P8 T7 T8 F7 F8 Fp1 Fp2 CPz FCz PO7 PO8 PO3 PO4 CP3 CP4 "
    "FC3 FC4 POz Fpz AFz AF3 AF4 AF7 AF8 F1 F2 F5 F6 FC1 FC2 FC5 FC6 FT7 FT8 C1 C2 C5 C6 CP1 CP2 "
    "CP5 CP6 TP7 TP8 P1 P2 P5 P6 P9 P10 Iz";

Site site_of(std::string_view label) {
  constexpr auto rows = std::to_array<std::pair<std::string_view, double>>({{"Fp", -4},
                                                                            {"AF", -3},
                                                                            {"FC", -1},
                                                                            {"FT", -1},
                                                                            {"F", -2},
                                                                            {"CP", 1},
                                                                            {"TP", 1},
                                                                            {"C", 0},
                                                                            {"T", 0},
                                                                            {"PO", 3},
                                                                            {"P", 2},
                                                                            {"O", 4},
                                                                            {"I", 5}});
  const auto* row =
      std::ranges::find_if(rows, [&](const auto& r) { return label.starts_with(r.first); });
  return {row->second, std::ceil(parse_number(label.substr(row->first.size())).value_or(0) / 2)};
}

const std::vector<std::string_view>& site_labels() {
  static const std::vector<std::string_view> labels = split(montage, ' ');
  return labels;
}

void add_component(const Component& component, int channel, std::span<const double> times_ms,
                   std::span<double> waveform) {
  const double height = component.amplitude_uv * share_at(channel, component);
  for (std::size_t i = 0; i < waveform.size(); ++i) {
    waveform[i] += height * gaussian(times_ms[i] - component.latency_ms, component.sd_ms);
  }
}

// White noise through two first-order low-pass filters, which leaves mostly slow EEG-like waves.
void add_noise(double sd_uv, double rate_hz, RandomStream& random, std::span<double> waveform) {
  constexpr double corner_hz = 15;
  const double keep = std::exp(-2 * std::numbers::pi * corner_hz / rate_hz);
  const double variance_gain = (1 + keep * keep) / std::pow(1 - keep * keep, 3);
  const auto settling = static_cast<int>(rate_hz / corner_hz);
  double once = 0;
  double twice = 0;
  for (int i = -settling; i < std::ssize(waveform); ++i) {
    once = keep * once + random.normal();
    twice = keep * twice + once;
    if (i >= 0) waveform[i] += twice * sd_uv / std::sqrt(variance_gain);
  }
}

// Bin 1 is the frequent stimulus, three times as likely as each of the others.
std::vector<TrialEvent> draw_trials(const Simulation& simulation, RandomStream& random) {
  const double rejection_rate = 0.05 + 0.2 * random.uniform();
  std::vector<TrialEvent> trials(simulation.events);
  double time_s = 0;
  for (int i = 0; i < simulation.events; ++i) {
    const int drawn = std::max(0, static_cast<int>(random.uniform() * (simulation.bins + 2)) - 2);
    time_s += 1.4 + 0.2 * random.uniform();
    // The first trials make sure that no bin is empty.
    const bool is_drawn = i >= simulation.bins;
    trials[i] = {is_drawn ? drawn : i, time_s, is_drawn && random.uniform() < rejection_rate};
  }
  return trials;
}

std::vector<Bin> count_trials(const std::vector<TrialEvent>& trials, int bin_count) {
  std::vector<Bin> bins(bin_count);
  for (int i = 0; i < bin_count; ++i) {
    bins[i].label = i == 0 ? "Frequent" : "Rare";
    if (i > 0 && bin_count > 2) bins[i].label += fmt::format(" {}", i);
  }
  for (const TrialEvent& trial : trials) {
    Bin& bin = bins[trial.bin];
    ++(trial.is_rejected ? bin.rejected_trials : bin.accepted_trials);
    bin.flagged_trials[0] = bin.rejected_trials;
  }
  return bins;
}

}  // namespace

double steps_between(int channel, Site site) {
  const Site own = site_of(site_labels()[channel % site_labels().size()]);
  return std::hypot(own.backward - site.backward, own.sideways - site.sideways);
}

double share_at(int channel, const Component& component) {
  constexpr double spread = 2.5;
  return gaussian(steps_between(channel, component.center), spread);
}

void require_within(std::string_view option, double value, double least, double most) {
  if (!(value >= least && value <= most)) {
    refuse_usage("{} {} is outside {} to {}; choose a value in that range", option, value, least,
                 most);
  }
}

void validate(const Simulation& simulation) {
  require_within("files", simulation.files, 1, 1'000'000);
  require_within("bins", simulation.bins, 1, 1000);
  require_within("channels", simulation.channels, 1, 1024);
  require_within("samples", simulation.samples, 2, 100'000);
  require_within("rate", simulation.rate_hz, 1, 100'000);
  require_within("prestimulus", simulation.prestimulus_ms, 0,
                 (simulation.samples - 1) * 1000 / simulation.rate_hz);
  require_within("events", simulation.events, simulation.bins, 100'000);
  require_within("noise", simulation.noise_uv, 0, 1e6);
  require_within("effect", simulation.effect_ms, -1e6, 1e6);
  require_within("bins × channels × samples",
                 1.0 * simulation.bins * simulation.channels * simulation.samples, 1, 2e8);
}

std::string simulated_name(int person) { return fmt::format("S{}", person + 1); }

SimulatedPerson simulate_person(const Simulation& simulation, int person) {
  RandomStream random(simulation.seed, person, RandomUse::erpset);
  SimulatedPerson result;
  result.trials = draw_trials(simulation, random);

  Erpset& erpset = result.erpset;
  erpset.name = erpset.subject = simulated_name(person);
  erpset.reference = "common";
  erpset.axis = regular_axis(-std::round(simulation.prestimulus_ms * simulation.rate_hz / 1000),
                             simulation.samples, simulation.rate_hz);
  erpset.bins = count_trials(result.trials, simulation.bins);
  const std::vector<std::string_view>& sites = site_labels();
  for (int i = 0; i < simulation.channels; ++i) {
    erpset.channels.push_back(
        {i < std::ssize(sites) ? std::string(sites[i]) : fmt::format("E{}", i + 1)});
  }

  const double gain = std::exp(0.25 * random.normal());
  const double sensory_delay_ms = 8 * random.normal();
  const double p3_latency_ms = 420 + 25 * random.normal();
  erpset.samples.assign(erpset.bins.size() * erpset.channels.size() * simulation.samples, 0);
  double* next = erpset.samples.data();
  for (int bin = 0; bin < simulation.bins; ++bin) {
    const TrueP3 p3{p3_latency_ms + bin * simulation.effect_ms, gain * (bin == 0 ? 6 : 11)};
    result.truth.push_back(p3);
    result.components.push_back({{
        {100 + sensory_delay_ms, 14, 4 * gain, {4, 1}},   // P1
        {155 + sensory_delay_ms, 18, -6 * gain, {3, 3}},  // N1
        {205 + sensory_delay_ms, 20, 3 * gain, {-1, 0}},  // P2
        {p3.latency_ms, 60, p3.amplitude_uv, site_of("Pz")},
    }});
    for (int channel = 0; channel < simulation.channels; ++channel, next += simulation.samples) {
      const std::span waveform(next, simulation.samples);
      for (const Component& component : result.components.back())
        add_component(component, channel, erpset.axis.times_ms, waveform);
      add_noise(simulation.noise_uv / std::sqrt(erpset.bins[bin].accepted_trials),
                simulation.rate_hz, random, waveform);
    }
  }
  return result;
}

}  // namespace erpmeter::engine
