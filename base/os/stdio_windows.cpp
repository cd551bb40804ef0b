// C streams by UTF-8 names. minizip and libxlsxwriter are compiled to call these too.
#include <fcntl.h>
#include <io.h>

#include "base/os/path.hpp"
#include "base/os/temporary.hpp"
#include "base/os/win32.hpp"

namespace erpmeter {
namespace {

std::FILE* stream_of(os::win32::Handle file, const char* mode) {
  if (!file) return nullptr;
  return _fdopen(_open_osfhandle(reinterpret_cast<std::intptr_t>(file.release()), _O_BINARY), mode);
}

}  // namespace

// Like fopen(), with "rb" or "wb". It can also open a temporary File.
extern "C" std::FILE* erpmeter_open_stream(const char* path, const char* mode) {
  return stream_of(mode[0] == 'r' ? os::win32::open(path_of(path), GENERIC_READ)
                                  : os::win32::open(path_of(path), GENERIC_WRITE, CREATE_ALWAYS),
                   mode);
}

// Like tmpfileplus().
extern "C" std::FILE* erpmeter_temporary_stream(const char* folder, const char* /*prefix*/,
                                                char** /*path*/, int /*keeps*/) {
  return stream_of(os::win32::create_temporary(os::unused_name(path_of(folder))), "w+b");
}

std::FILE* detail::open_for_writing(std::string_view path) {
  return erpmeter_open_stream(std::string(path).c_str(), "wb");
}

}  // namespace erpmeter
