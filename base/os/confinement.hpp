// A process that serves requests keeps to the folders that it was started on.
#pragma once

#include <filesystem>

namespace erpmeter::os {

// Every file is opened and every folder made only after this. It throws UsageError, which neither
// --keep-going nor a reader that can do without a file passes over.
void require_in_reach(const std::filesystem::path& path);

// Empty unless the process is confined.
const std::filesystem::path& private_scratch_folder();

}  // namespace erpmeter::os
