#include "engine/data/identity.hpp"

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

#include "base/os/memory.hpp"

namespace erpmeter::engine {
namespace {

std::vector<float> waveform_at(ErpsetView view, std::size_t place) {
  return view.with_samples(
      0, place, 1, [](auto samples) { return std::vector<float>(samples.begin(), samples.end()); });
}

std::size_t hash_of(const std::vector<float>& samples) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)});
}

}  // namespace

std::size_t quick_hash(ErpsetView view) {
  const std::vector<Channel>& channels = view.description().channels;
  const std::size_t count = view.waveforms().count;
  std::vector<float> samples;
  // Empty bins, a reference and triggers are the same in everyone.
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = (count / 2 + i) % count;
    if (channels[place % channels.size()].kind == Channel::Kind::trigger) continue;
    // Unless it is told, the system would read all that lies around it from disk.
    if (view.is_mapped())
      view.with_samples(0, place, 1, [](auto wanted) { os::announce_read(std::as_bytes(wanted)); });
    samples = waveform_at(view, place);
    if (std::ranges::adjacent_find(samples, std::less()) != samples.end()) break;
  }
  return hash_of(samples);
}

std::size_t quick_hash(const Dataset& dataset) {
  Erpset epoch;
  epoch.axis = dataset.description.axis;
  epoch.channels = dataset.description.channels;
  epoch.bins.resize(1);
  epoch.samples.resize(dataset.epoch_size());
  dataset.load(0, epoch.samples.data());
  return quick_hash(epoch);
}

std::size_t whole_hash(ErpsetView view) {
  std::size_t sum = 0;
  for (std::size_t place = 0; place < view.waveforms().count; ++place)
    sum += hash_of(waveform_at(view, place));
  return sum;
}

}  // namespace erpmeter::engine
