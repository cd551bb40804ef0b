// A file that is epoched already, as the input of a pipeline.
#pragma once

#include <filesystem>

#include "engine/data/recording.hpp"
#include "engine/request/reading.hpp"

namespace erpmeter::io {

// A dataset with a single one may as well be a recording. It reads the whole file.
bool has_several_epochs(const std::filesystem::path& path);

// Of any format that has epochs. Messages leave the file's name to the caller.
engine::Recording read_epochs_as_recording(const std::filesystem::path& path,
                                           const engine::Reading& reading);

// The array must outlast it.
engine::Recording epochs_as_recording(const Waveforms& array, const engine::Reading& reading);

}  // namespace erpmeter::io
