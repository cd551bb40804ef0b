#include "base/os/confinement.hpp"
#include "base/os/file.hpp"
#include "base/os/temporary.hpp"
#include "base/os/win32.hpp"

namespace erpmeter::os {

void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::string_view name) {
  if (win32::with_patience(
          [&] { return MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING) != 0; }))
    return;
  // Any reader stops a file from being replaced, and Windows then only denies access.
  const DWORD error = GetLastError();
  const bool is_held = error == ERROR_ACCESS_DENIED &&
                       !win32::open(to, GENERIC_WRITE, OPEN_EXISTING, 0, 0) &&
                       GetLastError() == ERROR_SHARING_VIOLATION;
  if (!is_held) SetLastError(error);
  refuse_writing(name);
}

std::filesystem::path scratch_folder() {
  if (!private_scratch_folder().empty()) return private_scratch_folder();
  if (const std::wstring chosen = win32::variable(L"TMPDIR"); !chosen.empty()) return chosen;
  const std::filesystem::path with_separator =
      win32::filled([](wchar_t* text, DWORD size) { return GetTempPathW(size, text); });
  return with_separator.parent_path();
}

}  // namespace erpmeter::os
