#include "engine/data/arrays.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"

namespace erpmeter::engine {
namespace {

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

Dataset dataset_of(const Waveforms& waveforms) {
  Dataset dataset{waveforms.description, {}, {}};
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
  if (waveforms.bins_are_event_id) dataset.declared_types = labels_of(dataset.description.bins);
  return dataset;
}

}  // namespace

LoadedInput person_in(const Waveforms& waveforms, std::size_t person,
                      const std::filesystem::path& path) {
  if (waveforms.events)
    refuse_data(
        "it is a continuous recording; give the steps that make epochs of it with --pipeline");
  check_sizes(waveforms);
  if (!waveforms.bin_of_epoch.empty()) return dataset_of(waveforms);
  StoredErpset stored{waveforms.description};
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

}  // namespace erpmeter::engine
