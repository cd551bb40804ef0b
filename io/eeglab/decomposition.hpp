// The ICA fields of a dataset.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "engine/data/decomposition.hpp"
#include "io/mat/array.hpp"
#include "io/mat/writer.hpp"

namespace erpmeter::io {

// Null if it has none. `labels` are those of all of its channels.
std::shared_ptr<const engine::Decomposition> decode_decomposition(
    const mat::Struct& eeg, const std::vector<std::string>& labels);

// Of a continuous or epoched .set file. It refuses one that has none that is sound. `reference` is
// that of the data that it is for.
engine::Decomposition read_decomposition(const std::filesystem::path& path,
                                         std::string_view reference);

// The fields are empty for null, and if a channel that it has is not among the labels.
mat::Fields encode_decomposition(const engine::Decomposition* ica,
                                 const std::vector<std::string>& labels);

}  // namespace erpmeter::io
