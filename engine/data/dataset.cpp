#include "engine/data/dataset.hpp"

#include <algorithm>
#include <memory>

#include "engine/data/conform.hpp"

namespace erpmeter::engine {

void conform_channels(Dataset& dataset, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings) {
  const std::vector<std::size_t> order =
      channel_order(dataset.description, first, ignore_labels, warnings);
  dataset.description.channels = first.channels;
  if (order.empty()) return;
  const std::size_t length = first.axis.times_ms.size();
  dataset.load = [load = dataset.load, order, length](std::size_t epoch, double* waveforms) {
    Buffer<double> stored(order.size() * length);
    load(epoch, stored.data());
    for (std::size_t i = 0; i < order.size(); ++i)
      std::copy_n(stored.data() + order[i] * length, length, waveforms + i * length);
  };
}

Dataset pooled(std::vector<Dataset> datasets) {
  Dataset all{datasets.back().description, {}, {}};
  all.description.source_datasets.clear();
  for (std::size_t file = 0; file < datasets.size(); ++file) {
    for (Epoch epoch : datasets[file].epochs) {
      epoch.file = file;
      all.epochs.push_back(std::move(epoch));
    }
    std::ranges::copy(datasets[file].description.source_datasets,
                      std::back_inserter(all.description.source_datasets));
  }
  all.load = [parts = std::make_shared<std::vector<Dataset>>(std::move(datasets))](
                 std::size_t epoch, double* waveforms) {
    auto part = parts->begin();
    for (; epoch >= part->epochs.size(); ++part) epoch -= part->epochs.size();
    part->load(epoch, waveforms);
  };
  return all;
}

}  // namespace erpmeter::engine
