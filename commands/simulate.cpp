#include "commands/job/saving.hpp"
#include "commands/simulate_folder.hpp"
#include "commands/simulate_raw.hpp"
#include "engine/simulation/oddball.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"

namespace erpmeter {
namespace command {
namespace {

// No person depends on how many there are, so the history leaves that out.
Group model_group(Simulation& study) {
  return {
      "The study",
      Purpose::analysis,
      {number("bins", "N", "Bins: Frequent, then rare ones (default 2)", study.bins),
       number("channels", "N", "Channels, from Pz, Cz, Fz and Oz on (default 32)", study.channels),
       number("samples", "N", "Samples in an epoch (default 256)", study.samples),
       number("rate", "HZ", "Sampling rate (default 256)", study.rate_hz),
       number("prestimulus", "MS", "How much of the epoch is before the stimulus (default 200)",
              study.prestimulus_ms),
       number("events", "N", "Trials for each person (default 200)", study.events),
       number("noise", "UV", "SD of the noise in a single trial (default 12)", study.noise_uv),
       number("effect", "MS", "How much later the P3 is in each bin than in the last (default 30)",
              study.effect_ms),
       number("seed", "N", "The same seed gives the same study (default 1)", study.seed)}};
}

// Each is unset until it is given, so that it can be refused without --raw.
struct SessionOptions {
  std::optional<double> soa_ms;
  std::optional<double> blinks_per_minute;
  std::optional<double> drift_uv;
  std::optional<double> line_noise_uv;
  std::optional<double> line_hz;

  Group group() {
    return {"With --raw",
            Purpose::analysis,
            {number("soa", "MS", "Mean time from one stimulus to the next (default 1500)", soa_ms),
             number("blinks", "N", "Blinks in a minute (default 10)", blinks_per_minute),
             number("drift", "UV", "SD of the slow drift (default 30)", drift_uv),
             number("line-noise", "UV", "Amplitude of the hum from the mains (default 3)",
                    line_noise_uv),
             number("line-frequency", "HZ", "Its frequency (default 60)", line_hz)}};
  }

  [[nodiscard]] engine::Session session(double rate_hz) const {
    engine::Session usual;
    // An amplifier filters out what is too fast for its rate.
    if (!line_hz && usual.line_hz >= rate_hz / 2) usual.line_noise_uv = 0;
    return {soa_ms.value_or(usual.soa_ms), blinks_per_minute.value_or(usual.blinks_per_minute),
            drift_uv.value_or(usual.drift_uv), line_noise_uv.value_or(usual.line_noise_uv),
            line_hz.value_or(usual.line_hz)};
  }
};

std::string simulation_history(const Groups& groups) {
  return fmt::format("% erpmeter {}: simulate{}", version(),
                     as_typed_words("simulate", settings_of(groups)));
}

engine::SimulatedPerson simulate_with_records(Simulation simulation, int person) {
  engine::SimulatedPerson result = engine::simulate_person(simulation, person);
  Erpset& erpset = result.erpset;
  erpset.carried =
      std::make_shared<CarriedFields>(CarriedFields{{io::event_list_of(erpset, result.trials)}});
  erpset.source_datasets = {erpset.name};
  erpset.history = {simulation_history({model_group(simulation)})};
  return result;
}

void simulate(Job& job, const Simulation& simulation, const std::filesystem::path& folder) {
  engine::validate(simulation);
  std::vector<std::filesystem::path> paths;
  for (int person = 0; person < simulation.files; ++person) {
    paths.push_back(folder / path_of(engine::simulated_name(person) + ".erp"));
    refuse_if_present(job, paths.back());
  }
  TruthTable truth(job, folder);
  const auto make = [&](std::size_t index) {
    engine::SimulatedPerson person = simulate_with_records(simulation, static_cast<int>(index));
    return std::pair(io::encode_erpset(person.erpset, paths[index]), person);
  };
  engine::for_each_in_order(job.executor(), 0, simulation.files, make, [&](auto& outcome) {
    const auto [bytes, person] = outcome.take();
    job.outputs().add(paths[outcome.index], bytes);
    truth.add(person);
    job.caller().progress(outcome.index + 1, simulation.files);
  });
  truth.finish();
  job.finish();
}

class SimulateCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"simulate", "Write a simulated oddball study whose true P3 latencies are known",
            "  erpmeter simulate --files 30 --seed 1 -o study/\n"
            "  erpmeter simulate --raw --files 4 -o raw/"};
  }

  Groups options() override {
    return {{"The study",
             Purpose::analysis,
             {number("files", "N", "People (default 20)", simulation_.files)}},
            model_group(simulation_),
            raw_group(),
            session_.group(),
            {"Output",
             Purpose::output,
             {output_option("Gets S1.erp, S2.erp... and the true values in truth.csv", folder_,
                            "FOLDER"),
              flag("overwrite", "Replace files of those names", inputs_.overwrite)}},
            running()};
  }

  Group raw_group() {
    return {"The study",
            Purpose::analysis,
            {flag("raw", "Write continuous recordings S1.vhdr, S2.vhdr... and a pipeline for them",
                  is_raw_)}};
  }

  void run(Job& job) override {
    if (folder_.empty()) refuse_usage("simulate needs a folder to write to; name one with -o");
    is_raw_ ? write_recordings(job) : write_erpsets(job);
  }

  void write_recordings(Job& job) {
    simulate_raw(job, simulation_, session_.session(simulation_.rate_hz), folder_,
                 simulation_history({model_group(simulation_), raw_group(), session_.group()}));
    remark("Wrote the recordings, p3.pipeline.toml and the true ERPs to " + utf8(folder_));
  }

  void write_erpsets(Job& job) {
    for (const Setting& given : settings_of({session_.group()}))
      refuse_usage("--{} {} is for continuous recordings; add --raw, or leave it out", given.name,
                   given.value);
    simulate(job, simulation_, folder_);
    remark("Wrote the ERPsets and truth.csv to " + utf8(folder_));
  }

  Simulation simulation_;
  bool is_raw_ = false;
  SessionOptions session_;
  std::filesystem::path folder_;
};

}  // namespace

std::unique_ptr<Declaration> simulate_command() { return std::make_unique<SimulateCommand>(); }

}  // namespace command

Erpset simulate_erpset(const Simulation& simulation, int person) {
  engine::validate(simulation);
  return command::simulate_with_records(simulation, person).erpset;
}

void write_simulation(const Simulation& simulation, const std::filesystem::path& folder,
                      bool overwrite, const Execution& execution) {
  const Inputs none{.paths = {}, .overwrite = overwrite};
  command::Job job(none, execution);
  command::simulate(job, simulation, folder);
}

}  // namespace erpmeter
