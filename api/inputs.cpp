#include "api/inputs.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "engine/run/reporter.hpp"
#include "engine/support/errors.hpp"
#include "io/typed/list_file.hpp"

namespace erpmeter::api {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder, Wanted wanted) {
  std::error_code error;
  std::map<io::Role, std::vector<fs::path>> by_role;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code broken_link;
    if (!entry->is_directory(broken_link))
      by_role[io::role_of(entry->path())].push_back(entry->path());
  }
  if (error)
    refuse_data("{}: cannot be read ({}); check the path", folder.string(), error.message());
  using enum io::Role;
  std::vector<fs::path> files;
  for (const io::Role role : wanted == Wanted::epochs
                                 ? std::vector{epochs, average_or_epochs}
                                 : std::vector{erpset, average, average_or_epochs, epochs}) {
    if (files.empty()) files = std::move(by_role[role]);
  }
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
  // Such as an ERPSS average and its calibrated copy, which would count one person twice.
  const auto twin = std::ranges::adjacent_find(files, {}, &fs::path::stem);
  if (twin != files.end() && io::role_of(*twin) == average)
    refuse_data("{} and {} may be one person's; name the files instead of their folder",
                twin[0].string(), twin[1].string());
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
  if (named.empty() && inputs.arrays.empty())
    refuse_usage("no ERPset is given; name files or a folder, or a list after --list");

  std::vector<fs::path> files;
  for (const fs::path& path : named) {
    std::error_code error;
    std::ranges::copy(fs::is_directory(path, error) ? files_in(path, wanted) : std::vector{path},
                      std::back_inserter(files));
  }
  return files;
}

io::Input as_input(const Waveforms& waveforms) {
  engine::Dataset dataset{waveforms.description, {}, {}};
  const std::size_t size = dataset.epoch_size();
  const std::size_t bins = dataset.description.bins.size();
  const std::size_t count = waveforms.bin_of_epoch.empty() ? bins : waveforms.bin_of_epoch.size();
  const std::size_t given = waveforms.doubles.size() + waveforms.floats.size();
  const std::size_t channels = dataset.description.channels.size();
  if (given == 0 || given != count * size ||
      (!waveforms.doubles.empty() && !waveforms.floats.empty()) ||
      (!waveforms.scales.empty() && waveforms.scales.size() != channels)) {
    refuse_data("it has {} samples, but {} × {} × {} are described; make them agree", given, count,
                counted(channels, "channel"),
                counted(dataset.description.axis.times_ms.size(), "time"));
  }
  dataset.load = [&waveforms, size, length = size / channels](std::size_t index, double* samples) {
    waveforms.floats.empty() ? std::copy_n(waveforms.doubles.data() + index * size, size, samples)
                             : std::copy_n(waveforms.floats.data() + index * size, size, samples);
    for (std::size_t channel = 0; channel < waveforms.scales.size(); ++channel) {
      for (double& sample : std::span(samples + channel * length, length))
        sample *= waveforms.scales[channel];
    }
  };
  for (const int bin : waveforms.bin_of_epoch) {
    if (bin < 1 || static_cast<std::size_t>(bin) > bins)
      refuse_data("an epoch is in bin {}; choose from 1 to {}", bin, bins);
    dataset.epochs.push_back({{bin}, {dataset.description.bins[bin - 1].label}});
  }
  dataset.description.source_datasets = {dataset.description.name};
  if (!dataset.epochs.empty()) return dataset;
  Erpset erpset = waveforms.description;
  erpset.samples.resize(given);
  for (std::size_t bin = 0; bin < bins; ++bin)
    dataset.load(bin, erpset.samples.data() + bin * size);
  return erpset;
}

}  // namespace erpmeter::api
