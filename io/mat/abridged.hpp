// A glance at a MAT file, whose cost does not depend on the size of its variables.
#pragma once

#include "io/files/byte_source.hpp"

namespace erpmeter::io::mat {

// A level 5 file with only its small variables, and its structs, whose later fields are left empty.
// It ends where the file is damaged. A big-endian file, which is rare, is returned whole.
Buffer<char> abridged(const ByteSource& file);

}  // namespace erpmeter::io::mat
