// Recognises an input file by its content, and reads it. A new format joins in readers.cpp.
#pragma once

#include <cstdint>
#include <filesystem>

#include "io/input_file.hpp"

namespace erpmeter::io {

// Messages leave the file's name to the caller.
Input read_input(const std::filesystem::path& path, Detail detail,
                 const Assumptions& assumptions = {});

// The same in two steps, for a caller that wants more of the file.
InputFile open_input(const std::filesystem::path& path, Detail detail,
                     const Assumptions& assumptions = {});
Input read_input(const InputFile& input);

// The same for a file that is in memory already.
Input read_input(Buffer<char> bytes, InputFile input);

// The file's name, without any ".gz".
std::filesystem::path unzipped_name(const std::filesystem::path& path);

enum class Role : std::uint8_t { erpset, average, average_or_epochs, epochs, other_epochs, none };

// What a file that is found in a folder holds. A damaged one keeps its role, so that it is
// reported.
Role role_of(const std::filesystem::path& path);

enum class State : std::uint8_t { usable, continuous, unreadable };

// It reads the whole file, unless that is a large recording.
State state_of(const std::filesystem::path& path, const Assumptions& assumptions);

}  // namespace erpmeter::io
