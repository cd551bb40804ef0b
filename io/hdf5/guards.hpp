// HDF5 trusts a file's structure. Damage can crash it, or make it invent values.
#pragma once

#include <chrono>

#include "base/os/child.hpp"
#include "erpmeter/buffer.hpp"
#include "io/hdf5/handle.hpp"

namespace erpmeter::io::hdf5 {

// The child has the library to itself.
Buffer<char> read_apart(const os::ChildWork& work, const os::ChildInput& input,
                        std::chrono::seconds cpu_time);

// Refuses a dataset whose values are not all in the file, as reading it would give fill values.
void require_storage(const Handle& dataset);

}  // namespace erpmeter::io::hdf5
