#include <array>

#include "commands/job/saving.hpp"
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

engine::SimulatedPerson simulate_with_records(Simulation simulation, int person) {
  engine::SimulatedPerson result = engine::simulate_person(simulation, person);
  Erpset& erpset = result.erpset;
  erpset.carried =
      std::make_shared<CarriedFields>(CarriedFields{{io::event_list_of(erpset, result.trials)}});
  erpset.source_datasets = {erpset.name};
  erpset.history = {
      fmt::format("% erpmeter {}: simulate{}", version(),
                  as_typed_words("simulate", settings_of({model_group(simulation)})))};
  return result;
}

void simulate(Job& job, const Simulation& simulation, const std::filesystem::path& folder) {
  engine::validate(simulation);
  std::vector<std::filesystem::path> paths;
  for (int person = 0; person <= simulation.files; ++person) {
    paths.push_back(folder / path_of(person < simulation.files
                                         ? engine::simulated_name(person) + ".erp"
                                         : "truth.csv"));
    // Real studies have files of these very names.
    if (!job.inputs().overwrite && os::identity_of(job.caller().locate(paths.back())))
      refuse_data("{}: it exists already; choose another folder, or pass --overwrite",
                  utf8(paths.back()));
  }
  job.outputs().make_folder(folder);
  const auto truth = job.open_tidy_table({paths.back()});
  truth->set_columns(std::to_array<std::string_view>(
      {"erpset", "bin", "bin_label", "p3_latency_ms", "p3_amplitude_uv"}));
  const auto make = [&](std::size_t index) {
    engine::SimulatedPerson person = simulate_with_records(simulation, static_cast<int>(index));
    return std::pair(io::encode_erpset(person.erpset, paths[index]), person);
  };
  engine::for_each_in_order(job.executor(), 0, simulation.files, make, [&](auto& outcome) {
    const auto [bytes, person] = outcome.take();
    job.outputs().add(paths[outcome.index], bytes);
    for (int bin = 0; bin < simulation.bins; ++bin) {
      truth->add_row(
          std::to_array<io::Cell>({person.erpset.name, bin + 1.0, person.erpset.bins[bin].label,
                                   person.truth[bin].latency_ms, person.truth[bin].amplitude_uv}));
    }
    job.caller().progress(outcome.index + 1, simulation.files);
  });
  truth->finish();
  job.finish();
}

class SimulateCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"simulate", "Write a simulated oddball study whose true P3 latencies are known",
            "  erpmeter simulate --files 30 --seed 1 -o study/"};
  }

  Groups options() override {
    return {{"The study",
             Purpose::analysis,
             {number("files", "N", "People (default 20)", simulation_.files)}},
            model_group(simulation_),
            {"Output",
             Purpose::output,
             {output_option("Gets S1.erp, S2.erp... and the true values in truth.csv", folder_,
                            "FOLDER"),
              flag("overwrite", "Replace files of those names", inputs_.overwrite)}},
            running()};
  }

  void run(Job& job) override {
    if (folder_.empty()) refuse_usage("simulate needs a folder to write to; name one with -o");
    simulate(job, simulation_, folder_);
    remark("Wrote the ERPsets and truth.csv to " + utf8(folder_));
  }

  Simulation simulation_;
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
