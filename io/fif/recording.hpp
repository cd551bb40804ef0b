// Raw FIF files, which may go on in further ones.
#pragma once

#include "io/recordings/format.hpp"

namespace erpmeter::io {

extern const RecordingFormat fif_recording;

// Whether it continues another file, and so is no recording of its own.
bool is_later_fif_part(const std::filesystem::path& path);

}  // namespace erpmeter::io
