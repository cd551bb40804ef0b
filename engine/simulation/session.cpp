#include "engine/simulation/session.hpp"

#include <algorithm>
#include <optional>

#include "base/errors.hpp"
#include "engine/simulation/signals.hpp"

namespace erpmeter::engine {
namespace {

// Before the first epoch and after the last, for a high-pass filter to settle.
constexpr double rest_ms = 3000;

double epoch_ms(const Simulation& simulation) {
  return simulation.samples * 1000 / simulation.rate_hz;
}

// Whole seconds, which any whole rate divides.
double recorded_samples(const Simulation& simulation, const Session& session) {
  const double duration_ms =
      2 * rest_ms + (simulation.events - 1) * session.soa_ms + epoch_ms(simulation);
  return std::ceil(std::ceil(duration_ms / 1000) * simulation.rate_hz);
}

struct Response {
  double time_ms;
  bool is_correct;
};

struct TimedTrial {
  int bin;
  double onset_sample;
  std::optional<Response> response;
};

// Reaction times are a shifted lognormal. Rare stimuli get slower responses, and more errors.
std::optional<Response> draw_response(int bin, double slowness, RandomStream& random) {
  constexpr double margin_ms = 20;  // more than the rounding to a sample
  constexpr double miss_rate = 0.02;
  const double time_ms = earliest_response_ms + margin_ms +
                         slowness * (bin == 0 ? 170 : 230) * std::exp(0.35 * random.normal());
  const bool is_correct = random.uniform() > (bin == 0 ? 0.02 : 0.08);
  if (random.uniform() < miss_rate || time_ms > latest_response_ms - margin_ms) return {};
  return Response{time_ms, is_correct};
}

std::vector<TimedTrial> time_trials(const Simulation& simulation, const Session& session,
                                    const std::vector<TrialEvent>& trials, RandomStream random) {
  constexpr double jitter_ms = 100;
  const double slowness = std::exp(0.15 * random.normal());
  std::vector<TimedTrial> timed;
  for (int i = 0; i < simulation.events; ++i) {
    const double onset_ms = rest_ms + simulation.prestimulus_ms + i * session.soa_ms +
                            jitter_ms * (random.uniform() - 0.5);
    std::optional<Response> response = draw_response(trials[i].bin, slowness, random);
    // The first trials make sure that no bin is empty.
    while (i < simulation.bins && !(response && response->is_correct))
      response = draw_response(trials[i].bin, slowness, random);
    timed.push_back({trials[i].bin, std::round(onset_ms * simulation.rate_hz / 1000), response});
  }
  return timed;
}

std::vector<Event> events_of(const std::vector<TimedTrial>& trials, double rate_hz) {
  std::vector<Event> events;
  const auto mark = [&](char letter, int code, double sample) {
    events.push_back({{fmt::format("{}{:3}", letter, code), sample + 1, 1}});
  };
  for (const TimedTrial& trial : trials) {
    mark('S', trial.bin + 1, trial.onset_sample);
    if (!trial.response) continue;
    mark('R', trial.response->is_correct ? correct_code : error_code,
         trial.onset_sample + std::round(trial.response->time_ms * rate_hz / 1000));
  }
  std::ranges::stable_sort(events, {}, &Event::latency);
  return events;
}

PulseTrain component_train(const Simulation& simulation, const SimulatedPerson& model,
                           const std::vector<TimedTrial>& trials, std::size_t index) {
  const double samples_per_ms = simulation.rate_hz / 1000;
  const Component& shape = model.components.front()[index];
  PulseTrain train{shape.sd_ms * samples_per_ms};
  for (int channel = 0; channel < simulation.channels; ++channel)
    train.shares.push_back(static_cast<float>(share_at(channel, shape)));
  train.shares.push_back(0);  // the eye channel
  for (const TimedTrial& trial : trials) {
    const Component& component = model.components[trial.bin][index];
    train.pulses.push_back(
        {trial.onset_sample + component.latency_ms * samples_per_ms, component.amplitude_uv});
  }
  std::ranges::stable_sort(train.pulses, {}, &PulseTrain::Pulse::peak_sample);
  return train;
}

// They come at any time but just after another, and fade from the forehead backward.
PulseTrain blink_train(const Simulation& simulation, const Session& session, RandomStream random) {
  constexpr double sd_s = 0.05;
  constexpr double refractory_s = 0.5;
  constexpr Site eyes{-4.5, 0};
  PulseTrain train{sd_s * simulation.rate_hz};
  for (int channel = 0; channel < simulation.channels; ++channel)
    train.shares.push_back(static_cast<float>(0.6 * std::exp(-steps_between(channel, eyes) / 2.5)));
  train.shares.push_back(1);
  if (session.blinks_per_minute == 0) return train;
  const double mean_wait_s = 60 / session.blinks_per_minute - refractory_s;
  const auto next_after = [&](double sample) {
    return sample + (refractory_s - mean_wait_s * std::log(random.uniform())) * simulation.rate_hz;
  };
  const double end = recorded_samples(simulation, session);
  double peak = next_after(0);
  while (peak < end) {
    train.pulses.push_back({peak, 200 + 100 * random.uniform()});
    peak = next_after(peak);
  }
  return train;
}

// The drift, and EEG. Equal power in each octave gives that its spectrum of 1/f.
std::vector<SmoothNoise> noises_of(const Simulation& simulation, const Session& session,
                                   int person) {
  constexpr double drift_knots_hz = 0.05;
  constexpr auto eeg_knots_hz = std::to_array<double>({4, 8, 16, 32, 64, 128});
  std::vector<SmoothNoise> noises;
  const auto add = [&](RandomUse use, std::size_t part, double knots_hz, double sd_uv) {
    if (sd_uv == 0) return;
    noises.push_back(
        {RandomStream(simulation.seed, person, use, part), simulation.rate_hz / knots_hz, sd_uv});
  };
  add(RandomUse::drift, 0, drift_knots_hz, session.drift_uv);
  for (std::size_t i = 0; i < eeg_knots_hz.size(); ++i)
    add(RandomUse::eeg, i, eeg_knots_hz[i], simulation.noise_uv / std::sqrt(eeg_knots_hz.size()));
  return noises;
}

// A FrameLoader.
struct SignalSum {
  std::size_t channels;
  Hum hum;
  std::vector<SmoothNoise> noises;
  std::vector<PulseTrain> trains;

  void operator()(std::size_t first, std::size_t count, float* frames) const {
    constexpr std::size_t frames_in_cache = 512;
    for (std::size_t done = 0; done < count; done += frames_in_cache) {
      const FrameRange range{first + done, first + std::min(done + frames_in_cache, count),
                             channels, frames + done * channels};
      std::fill_n(range.values, (range.end - range.first) * channels, 0.0F);
      hum.add_to(range);
      for (const SmoothNoise& noise : noises) noise.add_to(range);
      for (const PulseTrain& train : trains) train.add_to(range);
    }
  }
};

// No ERP reaches it.
void add_eye_channel(Erpset& erpset) {
  const std::size_t samples = erpset.axis.times_ms.size();
  const std::size_t scalp_values = erpset.channels.size() * samples;
  decltype(erpset.samples) widened;
  widened.assign(erpset.bins.size() * (scalp_values + samples), 0);
  for (std::size_t bin = 0; bin < erpset.bins.size(); ++bin) {
    std::copy_n(&erpset.samples[bin * scalp_values], scalp_values,
                &widened[bin * (scalp_values + samples)]);
  }
  erpset.samples = std::move(widened);
  erpset.channels.push_back({std::string(eye_channel)});
}

void count_correct_trials(const std::vector<TimedTrial>& trials, std::vector<Bin>& bins) {
  for (Bin& bin : bins) bin.accepted_trials = bin.rejected_trials = bin.flagged_trials[0] = 0;
  for (const TimedTrial& trial : trials) {
    if (trial.response && trial.response->is_correct) ++bins[trial.bin].accepted_trials;
  }
}

void require_room(const Simulation& simulation, const Session& session) {
  constexpr double most_recording_gb = 16;
  constexpr double most_study_gb = 1000;
  const double recording_gb =
      recorded_samples(simulation, session) * (simulation.channels + 1) * sizeof(float) / 1e9;
  if (recording_gb > most_recording_gb) {
    refuse_usage(
        "a recording would take {:.1f} GB, and the limit is {}; lower --events, --soa, --channels "
        "or --rate",
        recording_gb, most_recording_gb);
  }
  if (recording_gb * simulation.files > most_study_gb) {
    refuse_usage("{} recordings would take {:.0f} GB, and the limit is {}; lower --files to {}",
                 simulation.files, recording_gb * simulation.files, most_study_gb,
                 std::floor(most_study_gb / recording_gb));
  }
}

}  // namespace

void validate(const Simulation& simulation, const Session& session) {
  require_within("files", simulation.files, 1, 10'000);
  require_within("bins", simulation.bins, 1, correct_code - 1);
  require_within("rate", simulation.rate_hz, 50, 100'000);
  constexpr double shortest_epoch_ms = 200;  // in which a blink shows
  if (epoch_ms(simulation) < shortest_epoch_ms) {
    refuse_usage(
        "an epoch of {} samples at {} Hz is shorter than {} ms; for one second, give --samples {}",
        simulation.samples, simulation.rate_hz, shortest_epoch_ms, std::round(simulation.rate_hz));
  }
  validate(simulation);
  require_within("soa", session.soa_ms, latest_response_ms, 60'000);
  require_within("blinks", session.blinks_per_minute, 0, 60);
  require_within("drift", session.drift_uv, 0, 1e6);
  require_within("line-noise", session.line_noise_uv, 0, 1e6);
  require_within("line-frequency", session.line_hz, 1, 1000);
  if (session.line_noise_uv > 0 && session.line_hz >= simulation.rate_hz / 2) {
    refuse_usage(
        "a rate of {} Hz cannot hold line noise of {} Hz; raise --rate above {}, or give "
        "--line-noise 0",
        simulation.rate_hz, session.line_hz, 2 * session.line_hz);
  }
  require_room(simulation, session);
}

SimulatedRecording record_person(const Simulation& simulation, const Session& session, int person) {
  Simulation noiseless = simulation;
  noiseless.noise_uv = 0;
  SimulatedPerson model = simulate_person(noiseless, person);
  const std::vector<TimedTrial> trials =
      time_trials(simulation, session, model.trials,
                  RandomStream(simulation.seed, person, RandomUse::behavior));
  add_eye_channel(model.erpset);
  count_correct_trials(trials, model.erpset.bins);

  SignalSum signals{
      model.erpset.channels.size(),
      {session.line_hz / simulation.rate_hz, session.line_noise_uv},
      noises_of(simulation, session, person),
      {blink_train(simulation, session, RandomStream(simulation.seed, person, RandomUse::blinks))}};
  for (std::size_t index = 0; index < model.components.front().size(); ++index)
    signals.trains.push_back(component_train(simulation, model, trials, index));

  Recording recording;
  recording.description.name = model.erpset.name;
  recording.description.channels = model.erpset.channels;
  recording.rate_hz = simulation.rate_hz;
  recording.samples = static_cast<std::size_t>(recorded_samples(simulation, session));
  recording.events = events_of(trials, simulation.rate_hz);
  recording.load = std::move(signals);
  return {std::move(recording), std::move(model)};
}

}  // namespace erpmeter::engine
