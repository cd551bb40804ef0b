// EEGLAB's epoched .set files, with their data inside or in an .fdt file.
#pragma once

#include <filesystem>
#include <memory>

#include "engine/epochs/dataset.hpp"
#include "io/erplab/erpset_reader.hpp"

namespace erpmeter::io {

bool holds_dataset(const mat::Reader& file);

// The samples are read only when an epoch is loaded.
engine::Dataset read_eeglab_dataset(const std::shared_ptr<const mat::Reader>& file,
                                    const std::filesystem::path& path, Detail detail);

}  // namespace erpmeter::io
