#include "commands/simulate_folder.hpp"

#include <array>

#include "base/errors.hpp"
#include "base/os/path.hpp"

namespace erpmeter::command {

void refuse_if_present(Job& job, const std::filesystem::path& path) {
  if (!job.inputs().overwrite && os::identity_of(job.caller().locate(path)))
    refuse_data("{}: it exists already; choose another folder, or pass --overwrite", utf8(path));
}

TruthTable::TruthTable(Job& job, const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / "truth.csv";
  refuse_if_present(job, path);
  job.outputs().make_folder(folder);
  rows_ = job.open_tidy_table({path});
  rows_->set_columns(std::to_array<std::string_view>(
      {"erpset", "bin", "bin_label", "p3_latency_ms", "p3_amplitude_uv"}));
}

void TruthTable::add(const engine::SimulatedPerson& person) {
  for (int bin = 0; bin < std::ssize(person.truth); ++bin) {
    rows_->add_row(
        std::to_array<io::Cell>({person.erpset.name, bin + 1.0, person.erpset.bins[bin].label,
                                 person.truth[bin].latency_ms, person.truth[bin].amplitude_uv}));
  }
}

}  // namespace erpmeter::command
