#include <array>

#include "base/caller.hpp"
#include "base/errors.hpp"
#include "engine/run/in_order.hpp"
#include "engine/simulation/oddball.hpp"
#include "erpmeter/simulation.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

engine::SimulatedPerson simulate_with_records(const Simulation& simulation, int person) {
  engine::SimulatedPerson result = engine::simulate_person(simulation, person);
  Erpset& erpset = result.erpset;
  erpset.carried = std::make_shared<CarriedFields>(
      CarriedFields{{}, {io::event_list_of(erpset, result.trials)}});
  erpset.source_datasets = {erpset.name};
  erpset.history = {
      fmt::format("% erpmeter {}: simulate --bins {} --channels {} --samples {} --rate {} "
                  "--prestimulus {} --events {} --noise {} --effect {} --seed {}",
                  version(), simulation.bins, simulation.channels, simulation.samples,
                  simulation.rate_hz, simulation.prestimulus_ms, simulation.events,
                  simulation.noise_uv, simulation.effect_ms, simulation.seed)};
  return result;
}

fs::path file_of(const fs::path& folder, int person) {
  return folder / (engine::simulated_name(person) + ".erp");
}

// Real studies have files of these very names.
void refuse_existing(const fs::path& path) {
  std::error_code error;
  if (fs::exists(path, error)) {
    refuse_data("{}: it exists already; choose another folder, or pass --overwrite", path.string());
  }
}

}  // namespace

Erpset simulate_erpset(const Simulation& simulation, int person) {
  engine::validate(simulation);
  return simulate_with_records(simulation, person).erpset;
}

void write_simulation(const Simulation& simulation, const fs::path& folder, bool overwrite,
                      const Execution& execution) {
  engine::validate(simulation);
  const engine::Executor executor(execution);
  const Output truth_output{folder / "truth.csv"};
  if (!overwrite) {
    for (int person = 0; person < simulation.files; ++person)
      refuse_existing(file_of(folder, person));
    refuse_existing(truth_output.path);
  }
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    refuse_data("{}: the folder cannot be made ({}); choose another", folder.string(),
                error.message());

  const auto truth = io::open_rows(truth_output, Format::csv);
  truth->set_columns(std::to_array<std::string_view>(
      {"erpset", "bin", "bin_label", "p3_latency_ms", "p3_amplitude_uv"}));
  engine::for_each_in_order(
      executor, 0, simulation.files,
      [&](std::size_t index) {
        engine::SimulatedPerson person = simulate_with_records(simulation, static_cast<int>(index));
        write_erpset(person.erpset, file_of(folder, static_cast<int>(index)));
        return person;
      },
      [&](engine::Outcome<engine::SimulatedPerson>& outcome) {
        const engine::SimulatedPerson person = outcome.take();
        for (int bin = 0; bin < simulation.bins; ++bin) {
          truth->add_row(std::to_array<io::Cell>(
              {person.erpset.name, bin + 1.0, person.erpset.bins[bin].label,
               person.truth[bin].latency_ms, person.truth[bin].amplitude_uv}));
        }
        Caller(execution).progress(outcome.index + 1, simulation.files);
      });
  truth->commit();
}

}  // namespace erpmeter
