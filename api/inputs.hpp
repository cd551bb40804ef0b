// Finding input files, and taking arrays in their place.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "engine/epochs/binning.hpp"
#include "erpmeter/study.hpp"
#include "io/readers.hpp"

namespace erpmeter::api {

// What a folder stands for. For ERPsets it is ERPLAB's, or else other averages, or else epoched
// files.
enum class Wanted : std::uint8_t { erpsets, epochs };

std::vector<std::filesystem::path> find_inputs(const Inputs& inputs, Wanted wanted,
                                               const Execution& execution);

io::Input as_input(const Waveforms& waveforms);

}  // namespace erpmeter::api
