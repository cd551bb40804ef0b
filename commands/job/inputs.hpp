// Finding input files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "base/caller.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::command {

// What a folder stands for. For ERPsets it is ERPLAB's, or else other averages, or else epoched
// files. For recordings it may be a BIDS tree. A pipeline takes the kind that it prefers if the
// folder has any, and else the other.
enum class Wanted : std::uint8_t {
  erpsets,
  epochs,
  recordings,
  recordings_or_epochs,
  epochs_or_recordings
};

// The subfolder in which `process` puts the ERPsets of those whom a pipeline excludes.
inline constexpr const char* excluded_folder = "excluded";

std::vector<std::filesystem::path> find_inputs(const Inputs& inputs, Wanted wanted,
                                               const Caller& caller);

// The files beside it that hold its samples or markers, and so are inputs too.
std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file,
                                                 const Caller& caller);

// For a run in which each counts as a person.
void refuse_repeats(const std::vector<std::filesystem::path>& files, const Caller& caller);

}  // namespace erpmeter::command
