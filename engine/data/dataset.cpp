#include "engine/data/dataset.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <memory>

#include "base/text.hpp"
#include "engine/data/conform.hpp"

namespace erpmeter::engine {

void reorder(Dataset& dataset, const Orders& orders) {
  reorder(dataset.description, orders);
  for (std::size_t i = 0; !orders.bins.empty() && i < dataset.epochs.size(); ++i) {
    for (int& number : dataset.epochs[i].bins)
      number =
          static_cast<int>(std::ranges::find(orders.bins, number - 1) - orders.bins.begin()) + 1;
  }
  const std::vector<std::size_t>& order = orders.channels;
  if (order.empty()) return;
  const std::size_t length = dataset.description.axis.times_ms.size();
  dataset.load = [load = dataset.load, order, length](std::size_t epoch, double* waveforms) {
    Buffer<double> stored(order.size() * length);
    load(epoch, stored.data());
    for (std::size_t i = 0; i < order.size(); ++i)
      std::copy_n(stored.data() + order[i] * length, length, waveforms + i * length);
  };
}

std::string epochs_where(const std::vector<Epoch>& epochs, bool (*holds)(const Epoch&)) {
  constexpr std::size_t most_listed = 5;
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < epochs.size(); ++i) {
    if (holds(epochs[i])) numbers.push_back(i + 1);
  }
  const std::size_t count = numbers.size();
  numbers.resize(std::min(count, most_listed));
  return count == 0 ? ""
                    : fmt::format("{} ({}{})", counted(count, "epoch"), fmt::join(numbers, ", "),
                                  count > most_listed ? "..." : "");
}

Dataset pooled(std::vector<Dataset> datasets) {
  Dataset all{datasets.back().description, {}, {}};
  all.description.channels = datasets.front().description.channels;
  all.description.source_datasets.clear();
  for (std::size_t file = 0; file < datasets.size(); ++file) {
    for (Epoch epoch : datasets[file].epochs) {
      epoch.file = file;
      all.epochs.push_back(std::move(epoch));
    }
    std::ranges::copy(datasets[file].description.source_datasets,
                      std::back_inserter(all.description.source_datasets));
    std::ranges::copy(datasets[file].declared_types, std::back_inserter(all.declared_types));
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
