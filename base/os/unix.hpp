// Where the POSIX sides differ between Linux and macOS.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace erpmeter::os::unix_like {

// Gives an empty file that size, and the space for it. It sets errno if it cannot.
bool reserve_space(int descriptor, std::size_t bytes);

bool is_in_memory(const char* folder);

std::filesystem::path own_program();

// What to give dlopen().
std::string file_of_library(std::string_view library, int version);

// The program that opens an address on the desktop.
std::string opener();

}  // namespace erpmeter::os::unix_like
