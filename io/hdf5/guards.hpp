// HDF5 trusts a file's structure. Damage can crash it, or make it invent values.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "erpmeter/buffer.hpp"
#include "io/hdf5/handle.hpp"

namespace erpmeter::io::hdf5 {

// Runs read() in a child process, with the library to itself, and passes on its DataError. It may
// make no Buffer.
Buffer<char> read_apart(const std::function<std::string()>& read, std::chrono::seconds cpu_time);

// Refuses a dataset whose values are not all in the file, as reading it would give fill values.
void require_storage(const Handle& dataset);

}  // namespace erpmeter::io::hdf5
