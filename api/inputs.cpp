#include "api/inputs.hpp"

#include <algorithm>

#include "engine/epochs/average.hpp"
#include "engine/run/reporter.hpp"
#include "engine/support/errors.hpp"
#include "io/typed/list_file.hpp"

namespace erpmeter::api {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder, Wanted wanted) {
  std::error_code error;
  std::vector<fs::path> files;
  std::vector<fs::path> epoched;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code broken_link;
    if (entry->is_directory(broken_link)) continue;
    if (io::is_epoched_file(entry->path())) epoched.push_back(entry->path());
    if (wanted == Wanted::erpsets && io::is_study_file(entry->path()))
      files.push_back(entry->path());
  }
  if (error)
    refuse_data("{}: cannot be read ({}); check the path", folder.string(), error.message());
  if (files.empty()) files = std::move(epoched);
  if (files.empty()) {
    const bool wants_epochs = wanted == Wanted::epochs;
    refuse_data(
        "{}: this folder holds no {}; give the folder with the {} files (subfolders are not "
        "searched)",
        folder.string(), wants_epochs ? "epoched dataset" : "ERPset",
        wants_epochs ? ".set" : ".erp");
  }
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) {
    return natural_less(a.native(), b.native());
  });
  return files;
}

}  // namespace

std::vector<fs::path> find_inputs(const Inputs& inputs, Wanted wanted, const Execution& execution) {
  std::vector<fs::path> named = inputs.paths;
  for (const fs::path& list : inputs.lists) {
    std::ranges::copy(
        at_place(list.string(),
                 [&] { return io::read_list_file(list, engine::Reporter(execution)); }),
        std::back_inserter(named));
  }
  if (named.empty())
    refuse_usage("no ERPset is given; name files or a folder, or a list after --list");

  std::vector<fs::path> files;
  for (const fs::path& path : named) {
    std::error_code error;
    std::ranges::copy(fs::is_directory(path, error) ? files_in(path, wanted) : std::vector{path},
                      std::back_inserter(files));
  }
  return files;
}

Erpset as_erpset(io::Input input, const EpochChoice& choice) {
  if (auto* dataset = std::get_if<engine::Dataset>(&input))
    return engine::average(engine::bin_epochs(std::move(*dataset), choice));
  if (choice != EpochChoice{.seed = choice.seed})
    refuse_data(
        "it is averaged already, so no epochs can be chosen; give the .set file, or leave out "
        "those options");
  return std::get<Erpset>(std::move(input));
}

engine::Dataset as_dataset(io::Input input) {
  if (std::holds_alternative<Erpset>(input))
    refuse_data("it is averaged already, but single epochs are needed; give the epoched .set file");
  return std::get<engine::Dataset>(std::move(input));
}

bool starts_with_epochs(const std::vector<fs::path>& files) {
  for (const fs::path& path : files) {
    std::error_code error;
    // A pipe can be read only once.
    if (fs::is_fifo(path, error)) return false;
    try {
      return std::holds_alternative<engine::Dataset>(io::read_input(path, io::Detail::waveforms));
    } catch (const DataError&) {
      continue;  // The run reports it.
    }
  }
  return false;
}

}  // namespace erpmeter::api
