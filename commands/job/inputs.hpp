// Finding input files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "base/caller.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::command {

// What a folder stands for. For ERPsets it is ERPLAB's, or else other averages, or else epoched
// files.
enum class Wanted : std::uint8_t { erpsets, epochs };

std::vector<std::filesystem::path> find_inputs(const Inputs& inputs, Wanted wanted,
                                               const Caller& caller);

}  // namespace erpmeter::command
