// The numbers in BrainVision's data file, which may be binary or text.
#pragma once

#include <string>
#include <vector>

#include "io/brainvision/header.hpp"
#include "io/recordings/encoding.hpp"

namespace erpmeter::io::brainvision {

// In the file's order. Those of a text file have been parsed into memory.
struct StoredNumbers {
  SharedBytes source;
  std::size_t offset = 0;
  const Encoding* encoding = nullptr;

  [[nodiscard]] std::size_t bytes() const { return source->size() - offset; }
};

StoredNumbers stored_numbers(const Header& header, const SharedBytes& file,
                             const std::vector<std::string>& labels);

bool is_vectorized(const Header& header);

// All of them, as [channel][sample].
Buffer<double> read_samples(const Header& header, const SharedBytes& file,
                            const std::vector<std::string>& labels);

}  // namespace erpmeter::io::brainvision
