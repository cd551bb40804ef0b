// Excel workbooks (.xlsx) in the place of tables that people type.
#pragma once

#include <string>
#include <vector>

#include "base/os/file.hpp"

namespace erpmeter::io {

// The first sheet that has a table, as Excel would save it with tabs. Line n is row n.
std::string workbook_as_text(const os::File& file, std::vector<std::string>& warnings);

}  // namespace erpmeter::io
