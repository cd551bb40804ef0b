// What the Windows sides share.
#pragma once

#include <windows.h>

#include <filesystem>
#include <memory>
#include <span>
#include <string>

namespace erpmeter::os::win32 {

struct Closer {
  // Callers ask why the call before this failed.
  void operator()(HANDLE handle) const {
    const DWORD earlier = GetLastError();
    CloseHandle(handle);
    SetLastError(earlier);
  }
};

using Handle = std::unique_ptr<void, Closer>;

// As on other systems, an open file does not stop anyone from writing, renaming or removing it.
inline constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// Null if it cannot.
inline Handle open(const std::filesystem::path& path, DWORD access, DWORD creation = OPEN_EXISTING,
                   DWORD flags = 0, DWORD sharing = share_all) {
  HANDLE handle = CreateFileW(path.c_str(), access, sharing, nullptr, creation, flags, nullptr);
  return Handle(handle == INVALID_HANDLE_VALUE ? nullptr : handle);
}

// It goes with its last handle, however the process ends.
inline Handle create_temporary(const std::filesystem::path& unused_path) {
  return open(unused_path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
              FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
}

// For a call that fills a buffer and returns its length, or more if that is too short. Empty if it
// fails.
template <class Fill>
std::wstring filled(Fill fill) {
  std::wstring text(MAX_PATH, L'\0');
  DWORD size = 0;
  while ((size = fill(text.data(), static_cast<DWORD>(text.size()))) >= text.size())
    text.resize(2 * std::size_t{size});
  text.resize(size);
  return text;
}

inline std::wstring variable(const wchar_t* name) {
  return filled(
      [&](wchar_t* text, DWORD size) { return GetEnvironmentVariableW(name, text, size); });
}

// Virus scanners and indexers hold a new file open for a moment.
template <class Attempt>
bool with_patience(Attempt attempt) {
  for (DWORD pause_ms = 10; !attempt(); pause_ms *= 2) {
    const DWORD error = GetLastError();
    if (pause_ms > 500 || (error != ERROR_SHARING_VIOLATION && error != ERROR_ACCESS_DENIED))
      return false;
    Sleep(pause_ms);
  }
  return true;
}

std::string utf8_of(std::wstring_view text);

// Absolute, as Windows will read it: without "..", and without dots or blanks at its end.
std::filesystem::path full_path(const std::filesystem::path& path);

// After a failure to open it: throws a DataError if there is more to say than Windows does.
void explain_absence(const std::filesystem::path& path);

// Those of main() have lost every letter that the user's code page lacks.
std::span<const char* const> utf8_arguments();

// Whether start_program() was called.
inline constinit bool is_own_program = false;

// No destructor runs, and no stream is flushed.
[[noreturn]] void end_at_once(UINT code);

// Does the work that answer_of_child() asks of a new process, and ends it. Otherwise it returns.
void serve_if_child(std::span<const char* const> arguments);

}  // namespace erpmeter::os::win32
