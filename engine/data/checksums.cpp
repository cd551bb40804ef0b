#include "engine/data/checksums.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/errors.hpp"
#include "kernels/cpu/dispatch.hpp"

namespace erpmeter::engine {

void compute_checksums(std::span<const std::byte> bytes, std::span<Checksum> sums) {
  cpu::supported_kernels().back()->checksums(bytes.data(), bytes.size() / sums.size(), sums.size(),
                                             sums.data());
}

void verify(ErpsetView view, std::size_t first, std::size_t count) {
  if (view.checksums() == nullptr) return;
  std::array<Checksum, 256> room;
  for (const std::size_t end = first + count; first < end; first += room.size()) {
    const std::span sums = std::span(room).first(std::min(room.size(), end - first));
    view.with_samples(0, first, sums.size(),
                      [&](auto samples) { compute_checksums(std::as_bytes(samples), sums); });
    for (std::size_t i = 0; i < sums.size(); ++i) {
      const std::size_t place = first + i;
      if (std::memcmp(&sums[i], view.checksums() + place * sizeof(Checksum), sizeof(Checksum)) == 0)
        continue;
      const std::vector<Channel>& channels = view.description().channels;
      refuse_data(
          "the pack is damaged: the samples of bin {} at {} fail their checksum; copy it or make "
          "it again",
          place / channels.size() + 1, trim(channels[place % channels.size()].label));
    }
  }
}

}  // namespace erpmeter::engine
