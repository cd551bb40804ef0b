// A whole study as one HDF5 file, which any run then takes in the place of its files.
// docs/large-studies.md describes it.
#pragma once

#include <filesystem>

#include "erpmeter/study.hpp"

namespace erpmeter {

// The options of pack_files().
struct Packing {
  bool float32 = false;        // halves the size, and keeps seven digits of each sample
  bool ignore_labels = false;  // match bins and channels by position, whatever their labels
};

// Saves the inputs as one pack. They are each given once, and must share their times, bins and
// channels. The path must end in .h5 or .hdf5, and cannot be a pipe. The same inputs give the same
// bytes.
Summary pack_files(const Inputs& inputs, const Packing& packing, const std::filesystem::path& path,
                   const Execution& execution = {});

}  // namespace erpmeter
