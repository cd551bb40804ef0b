// Recognises an input file by its content, and reads it. A new format joins here.
#pragma once

#include <filesystem>

#include "erpmeter/erpset.hpp"
#include "io/erplab/erpset_reader.hpp"

namespace erpmeter::io {

// Messages leave the file's name to the caller.
Erpset read_input(const std::filesystem::path& path, Detail detail);

// Whether a file found in a folder belongs to the study. A damaged one does, so that it is
// reported.
bool is_study_file(const std::filesystem::path& path);

}  // namespace erpmeter::io
