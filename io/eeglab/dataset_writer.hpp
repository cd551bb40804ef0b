// Saves a recording, or its epochs, as a .set file with an .fdt beside it.
#pragma once

#include <filesystem>

#include "engine/data/epoching.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::io {

void write_dataset(const engine::Recording& recording, const std::filesystem::path& path,
                   OutputSet& outputs);

// Whether erpmeter saved the file, and no other program has saved it since.
bool is_own_dataset(const std::filesystem::path& path);

// Of an ERPset or a dataset. It is empty if that cannot be read.
std::string last_history_line(const std::filesystem::path& path);

}  // namespace erpmeter::io
