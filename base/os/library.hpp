// Shared libraries that few runs need, and whose loading would slow the start of all.
#pragma once

#include <string_view>

namespace erpmeter::os {

// Loads the library, such as "readstat" of version 1, unless the program has it already. Null if it
// is not installed.
void* function_in_library(std::string_view library, int version, const char* function);

}  // namespace erpmeter::os
