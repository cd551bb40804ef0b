// ERPLAB's text export: a file for each bin.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "erpmeter/convert.hpp"

namespace erpmeter::io {

// `path` with the bin's description added to its stem.
std::filesystem::path text_path(const std::filesystem::path& path, const Bin& bin);

std::string encode_text(const Erpset& erpset, std::size_t bin, const Conversion& conversion);

}  // namespace erpmeter::io
