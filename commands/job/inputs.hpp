// Finding input files, and taking arrays in their place.
#pragma once

#include <cstdint>
#include <filesystem>
#include <variant>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/erpset_view.hpp"
#include "engine/epochs/binning.hpp"
#include "erpmeter/study.hpp"
#include "io/readers.hpp"

namespace erpmeter::command {

// What a folder stands for. For ERPsets it is ERPLAB's, or else other averages, or else epoched
// files.
enum class Wanted : std::uint8_t { erpsets, epochs };

std::vector<std::filesystem::path> find_inputs(const Inputs& inputs, Wanted wanted,
                                               const Caller& caller);

using LoadedInput = std::variant<engine::StoredErpset, engine::Dataset>;

// Averages stay where they are, unless they must be scaled.
LoadedInput person_in(const Waveforms& waveforms, std::size_t person,
                      const std::filesystem::path& path);

}  // namespace erpmeter::command
