// The one way in for files that people type.
#pragma once

#include <filesystem>
#include <string>

#include "base/caller.hpp"

namespace erpmeter::io {

// The text as UTF-8 with LF line ends, whether the file is UTF-8, UTF-16 or Windows-1252.
// The last is a guess, and gets a warning. Messages leave the file's name to the caller.
std::string read_text_file(const std::filesystem::path& path, const Caller& caller);

// The same for a table or a list, which may also be a workbook.
std::string read_table_file(const std::filesystem::path& path, const Caller& caller);

// The same for bytes that have been read.
std::string decode_text(std::string_view bytes, std::vector<std::string>& warnings);

}  // namespace erpmeter::io
