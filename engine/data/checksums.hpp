// Checksums, which tell whether stored waveforms have changed.
#pragma once

#include <cstdint>
#include <span>

#include "engine/data/erpset_view.hpp"

namespace erpmeter::engine {

using Checksum = std::uint32_t;

// The bytes are as many blocks of one size as there are sums.
void compute_checksums(std::span<const std::byte> bytes, std::span<Checksum> sums);

// Refuses these waveforms if they have checksums, and fail them.
void verify(ErpsetView view, std::size_t first, std::size_t count);

}  // namespace erpmeter::engine
