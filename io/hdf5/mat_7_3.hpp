// MAT 7.3 files are HDF5. Rewriting one as level 5, in memory, lets every MAT reader take both.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/os/file.hpp"
#include "erpmeter/buffer.hpp"

namespace erpmeter::io {

// Fields that no reader uses are left empty, and so are event lists unless they are wanted.
Buffer<char> as_level_5(std::string_view file, bool keeps_events);

// For an EEGLAB dataset of any size: the numbers of `data` are left empty. If `only` has names,
// variables and fields with other names are left out.
Buffer<char> as_level_5_without_samples(const os::File& file,
                                        std::span<const std::string_view> only);

// Little-endian floats in MATLAB's order.
struct FloatMatrix {
  std::optional<os::File> copy;  // a temporary one, unless they are like that in the file itself
  std::size_t offset = 0;
};

// Those numbers. `check` may refuse their dimensions.
FloatMatrix find_samples(const os::File& file,
                         const std::function<void(const std::vector<std::size_t>&)>& check);

}  // namespace erpmeter::io
