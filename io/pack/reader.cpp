#include "io/pack/reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "engine/data/checksums.hpp"
#include "engine/data/time_axis.hpp"
#include "io/pack/index_reader.hpp"

namespace erpmeter::io::pack {
namespace {

void place_channels(const Index& index, std::size_t montage, std::vector<Channel>& channels) {
  const double* xyz = &index.positions[montage * channels.size() * 3];
  for (Channel& channel : channels) {
    channel.position =
        std::isnan(xyz[0]) ? std::nullopt : std::optional(Position{xyz[0], xyz[1], xyz[2]});
    xyz += 3;
  }
}

}  // namespace

Reader::Reader(const std::filesystem::path& path) {
  const os::File file = os::File::open_for_reading(path);
  if (file.size() == 0) refuse_data("it is empty, or a pipe; give the pack's own file");
  mapping_ = file.map_for_reading();
  index_ = read_index(path, {static_cast<const char*>(mapping_.get()), file.size()});

  pattern_.axis = {index_.times_ms, index_.rate_hz, index_.start_ms};
  engine::validate(pattern_.axis);
  pattern_.datatype = index_.datatype.front();
  for (const std::string& label : index_.bin_labels) pattern_.bins.push_back({label});
  for (std::size_t i = 0; i < index_.channels; ++i)
    pattern_.channels.push_back({index_.channel_labels[i], index_.channel_units[i],
                                 static_cast<Channel::Kind>(index_.channel_kinds[i])});
  if (index_.montages > 0) place_channels(index_, 0, pattern_.channels);
}

Erpset Reader::describe(std::size_t file) const {
  Erpset erpset = pattern_;
  erpset.path = path_of(index_.sources[file]);
  erpset.name = index_.names[file];
  std::size_t place = file * index_.bins;
  for (Bin& bin : erpset.bins) {
    bin.accepted_trials = index_.accepted[place];
    bin.rejected_trials = index_.rejected[place];
    bin.invalid_trials = index_.invalid[place];
    std::copy_n(&index_.flagged[place * flags_per_bin], flags_per_bin, bin.flagged_trials.begin());
    bin.counts_per_10_uv = index_.counts_per_10_uv[place++];
  }
  if (index_.version < 2) return erpset;
  erpset.is_grand_average = index_.is_grand_average[file] != 0;
  if (const int montage = index_.montage_of_file[file]; montage > 0)
    place_channels(index_, montage, erpset.channels);
  return erpset;
}

engine::StoredErpset Reader::member(std::size_t file) const {
  const auto* bytes = static_cast<const std::byte*>(mapping_.get());
  const void* tensor = bytes + index_.waveforms.start;
  lanes::Waveforms waveforms{.count = index_.bins * index_.channels, .stride = index_.samples};
  const std::size_t first = file * waveforms.count;
  if (index_.is_float32) {
    waveforms.floats = static_cast<const float*>(tensor) + first * waveforms.stride;
  } else {
    waveforms.doubles = static_cast<const double*>(tensor) + first * waveforms.stride;
  }
  const std::byte* checksums = bytes + index_.checksums.start + first * sizeof(engine::Checksum);
  return {describe(file), waveforms, true, index_.version < 2 ? nullptr : checksums};
}

}  // namespace erpmeter::io::pack
