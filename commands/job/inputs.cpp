#include "commands/job/inputs.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "base/caller.hpp"
#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/text/list_file.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder, Wanted wanted, const Caller& caller) {
  std::error_code error;
  std::map<io::Role, std::vector<fs::path>> by_role;
  for (fs::directory_iterator entry(caller.locate(folder), error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code broken_link;
    if (!entry->is_directory(broken_link))
      by_role[io::role_of(entry->path())].push_back(folder / entry->path().filename());
  }
  if (error) refuse_data("{}: cannot be read ({}); check the path", utf8(folder), error.message());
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
        utf8(folder), wants_epochs ? "epoched dataset" : "ERPset", wants_epochs ? ".set" : ".erp");
  }
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(), utf8);
  std::ranges::sort(names, natural_less);
  std::ranges::transform(names, files.begin(), path_of);
  // Such as an ERPSS average and its calibrated copy, which would count one person twice.
  const auto twin = std::ranges::adjacent_find(files, {}, &fs::path::stem);
  if (twin != files.end() && io::role_of(*twin) == average)
    refuse_data("{} and {} may be one person's; name the files instead of their folder",
                utf8(twin[0]), utf8(twin[1]));
  return files;
}

void check_sizes(const Waveforms& waveforms) {
  const Erpset& description = waveforms.description;
  const std::size_t channels = description.channels.size();
  const std::size_t length = description.axis.times_ms.size();
  const std::size_t epochs = waveforms.bin_of_epoch.size();
  if (epochs > 0 && waveforms.people != 1)
    refuse_data("an array of epochs is one person's, not {} people's; give each an array",
                waveforms.people);
  const std::size_t count = epochs > 0 ? epochs : waveforms.people * description.bins.size();
  const std::size_t given = waveforms.doubles.size() + waveforms.floats.size();
  if (given == 0 || given != count * channels * length ||
      (!waveforms.doubles.empty() && !waveforms.floats.empty()) ||
      (!waveforms.scales.empty() && waveforms.scales.size() != channels)) {
    refuse_data("it has {} samples, but {} × {} × {} are described; make them agree", given, count,
                counted(channels, "channel"), counted(length, "time"));
  }
}

// Whole bins or epochs, from sample `first` of all.
void copy_scaled(const Waveforms& waveforms, std::size_t first, std::span<double> samples) {
  waveforms.floats.empty()
      ? std::copy_n(waveforms.doubles.data() + first, samples.size(), samples.data())
      : std::copy_n(waveforms.floats.data() + first, samples.size(), samples.data());
  const std::size_t length = waveforms.description.axis.times_ms.size();
  for (std::size_t i = 0; !waveforms.scales.empty() && i < samples.size() / length; ++i) {
    const double scale = waveforms.scales[i % waveforms.scales.size()];
    for (double& sample : samples.subspan(i * length, length)) sample *= scale;
  }
}

engine::Dataset dataset_of(const Waveforms& waveforms) {
  engine::Dataset dataset{waveforms.description, {}, {}};
  dataset.load = [&waveforms, size = dataset.epoch_size()](std::size_t epoch, double* samples) {
    copy_scaled(waveforms, epoch * size, {samples, size});
  };
  const std::size_t bins = dataset.description.bins.size();
  for (const int bin : waveforms.bin_of_epoch) {
    if (bin < 1 || static_cast<std::size_t>(bin) > bins)
      refuse_data("an epoch is in bin {}; choose from 1 to {}", bin, bins);
    dataset.epochs.push_back({{bin}, {dataset.description.bins[bin - 1].label}});
  }
  dataset.description.source_datasets = {dataset.description.name};
  return dataset;
}

}  // namespace

std::vector<fs::path> find_inputs(const Inputs& inputs, Wanted wanted, const Caller& caller) {
  std::vector<fs::path> named = inputs.paths;
  for (const fs::path& list : inputs.lists) {
    std::ranges::copy(at_place(utf8(list), [&] { return io::read_list_file(list, caller); }),
                      std::back_inserter(named));
  }
  if (named.empty() && inputs.arrays.empty())
    refuse_usage("no ERPset is given; name files or a folder, or a list after --list");

  std::vector<fs::path> files;
  for (const fs::path& path : named) {
    std::error_code error;
    std::ranges::copy(fs::is_directory(caller.locate(path), error) ? files_in(path, wanted, caller)
                                                                   : std::vector{path},
                      std::back_inserter(files));
  }
  return files;
}

LoadedInput person_in(const Waveforms& waveforms, std::size_t person, const fs::path& path) {
  check_sizes(waveforms);
  if (!waveforms.bin_of_epoch.empty()) return dataset_of(waveforms);
  engine::StoredErpset stored{waveforms.description};
  Erpset& erpset = stored.erpset;
  erpset.path = path;
  if (waveforms.people > 1) erpset.name += std::to_string(person + 1);
  lanes::Waveforms own{.count = erpset.bins.size() * erpset.channels.size(),
                       .stride = erpset.axis.times_ms.size()};
  const std::size_t size = own.count * own.stride;
  if (std::ranges::any_of(waveforms.scales, [](double scale) { return scale != 1; })) {
    erpset.samples.resize(size);
    copy_scaled(waveforms, person * size, erpset.samples);
    return stored;
  }
  if (waveforms.floats.empty()) {
    own.doubles = waveforms.doubles.data() + person * size;
  } else {
    own.floats = waveforms.floats.data() + person * size;
  }
  stored.elsewhere = own;
  return stored;
}

}  // namespace erpmeter::command
