#include "commands/simulate_raw.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "commands/simulate_folder.hpp"
#include "io/brainvision/writer.hpp"
#include "io/erplab/erpset_writer.hpp"

namespace erpmeter::command {
namespace {

struct SimulatedPaths {
  std::filesystem::path folder;

  [[nodiscard]] auto bins() const { return folder / "bins.txt"; }
  [[nodiscard]] auto pipeline() const { return folder / "p3.pipeline.toml"; }
  [[nodiscard]] auto header(int person) const {
    return folder / path_of(engine::simulated_name(person) + ".vhdr");
  }
  [[nodiscard]] auto true_erpset(int person) const {
    return folder / "truth" / path_of(engine::simulated_name(person) + ".erp");
  }
};

std::string simulated_bin_descriptors(const std::vector<Bin>& bins) {
  std::string text = fmt::format(
      "# A stimulus's code is its bin's number. {} is a correct response, and {} an error.\n",
      engine::correct_code, engine::error_code);
  for (std::size_t i = 0; i < bins.size(); ++i) {
    text +=
        fmt::format("\nbin {0}\n{1}\n.{{{0}}}{{t<{2}-{3}>{4}:rt<\"{1}\">}}\n", i + 1, bins[i].label,
                    engine::earliest_response_ms, engine::latest_response_ms, engine::correct_code);
  }
  return text;
}

// The end, itself excluded, at which an epoch has the samples of the true ERPs.
double simulated_epoch_end_ms(const Simulation& simulation) {
  const double rate_hz = simulation.rate_hz;
  const double samples_after =
      simulation.samples - std::round(simulation.prestimulus_ms * rate_hz / 1000);
  const double plain_ms = simulation.samples * 1000 / rate_hz - simulation.prestimulus_ms;
  // Half-way between two samples, the ends would round apart.
  const bool is_clear = std::abs(plain_ms * rate_hz / 1000 - samples_after) < 0.49;
  return is_clear ? plain_ms : samples_after * 1000 / rate_hz;
}

std::string simulated_pipeline(const Simulation& simulation) {
  return fmt::format(
      R"(# The steps run in order on each recording, and the epochs that remain are averaged.

# Remove the slow drift.
[[step]]
do = "filter"
highpass = 0.1
order = 2

# Turn markers such as "S  1" and "R201" into the codes 1 and 201.
[[step]]
do = "event-list"
clean_codes = true

# Put each stimulus that got a correct response into its bin.
[[step]]
do = "bins"
file = "bins.txt"

[[step]]
do = "epoch"
window = [{:.9g}, {:.9g}]
baseline = "pre"

# Reject an epoch if the eye channel changes by over 100 µV within 200 ms, as in a blink.
[[step]]
do = "detect"
test = "peak-to-peak"
channels = "{}"
threshold = 100
width = 200
stride = 50
)",
      0 - simulation.prestimulus_ms, simulated_epoch_end_ms(simulation), engine::eye_channel);
}

// --samples does not follow --rate, which is easy to overlook.
void warn_if_p3_is_cut_off(const Simulation& simulation, Caller& caller) {
  constexpr double p3_end_ms = 600;
  const double end_ms = simulated_epoch_end_ms(simulation);
  if (end_ms >= p3_end_ms) return;
  caller.warn(fmt::format(
      "the recordings hold the whole P3, but the epochs of the pipeline and the true ERPs end at "
      "{:.0f} ms; to reach 800 ms, give --samples {:.0f}",
      end_ms, (simulation.prestimulus_ms + 800) * simulation.rate_hz / 1000));
}

// Files are written one at a time, so the threads share each range of samples.
engine::Recording loaded_on_all_threads(engine::Recording recording,
                                        const engine::Executor& executor) {
  constexpr std::size_t frames_per_piece = 512;
  recording.load = [load = std::move(recording.load), &executor,
                    channels = recording.description.channels.size()](
                       std::size_t first, std::size_t count, float* frames) {
    executor.checkpoint();
    executor.for_each_piece(count, frames_per_piece, [&](std::size_t from, std::size_t end) {
      load(first + from, end - from, frames + from * channels);
    });
  };
  return recording;
}

}  // namespace

void simulate_raw(Job& job, const Simulation& simulation, const engine::Session& session,
                  const std::filesystem::path& folder, const std::string& history) {
  engine::validate(simulation, session);
  const SimulatedPaths paths{folder};
  for (int person = 0; person < simulation.files; ++person) {
    for (const auto& path : io::brainvision_paths(paths.header(person)))
      refuse_if_present(job, path);
    refuse_if_present(job, paths.true_erpset(person));
  }
  refuse_if_present(job, paths.bins());
  refuse_if_present(job, paths.pipeline());
  TruthTable truth(job, folder);
  warn_if_p3_is_cut_off(simulation, job.caller());

  io::OutputSet& outputs = job.outputs();
  outputs.add(paths.pipeline(), simulated_pipeline(simulation));
  for (int person = 0; person < simulation.files; ++person) {
    auto [recording, model] = engine::record_person(simulation, session, person);
    if (person == 0) outputs.add(paths.bins(), simulated_bin_descriptors(model.erpset.bins));
    model.erpset.history = {history};
    outputs.add(paths.true_erpset(person),
                io::encode_erpset(model.erpset, paths.true_erpset(person)));
    truth.add(model);
    io::write_brainvision(loaded_on_all_threads(std::move(recording), job.executor()),
                          paths.header(person), outputs);
    job.caller().progress(person + 1, simulation.files);
  }
  truth.finish();
  job.finish();
}

}  // namespace erpmeter::command
