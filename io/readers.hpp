// Recognises an input file by its content, and reads it. A new format joins here.
#pragma once

#include <filesystem>
#include <variant>

#include "engine/epochs/dataset.hpp"
#include "erpmeter/erpset.hpp"
#include "io/erplab/erpset_reader.hpp"

namespace erpmeter::io {

using Input = std::variant<Erpset, engine::Dataset>;

// Messages leave the file's name to the caller.
Input read_input(const std::filesystem::path& path, Detail detail);

// Whether a file found in a folder belongs to the study. A damaged one does, so that it is
// reported.
bool is_study_file(const std::filesystem::path& path);
bool is_epoched_file(const std::filesystem::path& path);

}  // namespace erpmeter::io
