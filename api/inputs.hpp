// Finding input files, and reading them in the form that a command needs.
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

// Epochs are averaged.
Erpset as_erpset(io::Input input, const EpochChoice& choice);
// An ERPset is refused.
engine::Dataset as_dataset(io::Input input);

}  // namespace erpmeter::api
