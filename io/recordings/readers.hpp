// Recognises a continuous recording by its content, and opens it without reading its samples.
#pragma once

#include <filesystem>

#include "engine/data/recording.hpp"
#include "engine/request/reading.hpp"

namespace erpmeter::io {

// With its BIDS sidecars, if it has any. It refuses a file of epochs or averages. Messages, also
// those of Recording::load, leave the file's name to the caller.
engine::Recording read_recording(const std::filesystem::path& path, const engine::Reading& reading);

// The same for a caller's array, which must outlive it.
engine::Recording recording_in(const Waveforms& array, const engine::Reading& reading);

// Whether it is one, however damaged further on. It costs little for a file that is not.
bool is_recording(const std::filesystem::path& path);

// Whether a file that is found in a folder is named like one.
bool has_recording_name(const std::filesystem::path& path);

}  // namespace erpmeter::io
