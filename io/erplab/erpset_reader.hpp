// ERPLAB's .erp files, from version 1 to 13.
#pragma once

#include <cstdint>

#include "erpmeter/erpset.hpp"
#include "io/mat/reader.hpp"

namespace erpmeter::io {

enum class Detail : std::uint8_t {
  waveforms,  // what measuring needs
  everything,
};

bool holds_erpset(const mat::Reader& file);

Erpset read_erplab_erpset(const mat::Reader& file, Detail detail);

}  // namespace erpmeter::io
