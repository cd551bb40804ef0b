// Here a path is UTF-16. As text it has / between its parts, which Windows also takes, so that
// tables and run files are the same on every system.
#include "base/encoding.hpp"
#include "base/os/path.hpp"
#include "base/os/win32.hpp"

namespace erpmeter {

std::string os::win32::utf8_of(std::wstring_view text) {
  return encode_utf8(std::u32string(text.begin(), text.end()));
}

std::string detail::utf8(const std::filesystem::path& path) {
  const std::string text = os::win32::utf8_of(path.native());
  // After this prefix, a / would be part of a name.
  return text.starts_with(R"(\\?\)") ? text : replaced(text, '\\', '/');
}

std::filesystem::path detail::path_of(std::string_view text) {
  const std::u16string units = to_utf16(text);
  return std::wstring(units.begin(), units.end());
}

std::filesystem::path os::win32::full_path(const std::filesystem::path& path) {
  return filled([&](wchar_t* text, DWORD size) {
    return GetFullPathNameW(path.c_str(), size, text, nullptr);
  });
}

// OneDrive's folders are reparse points too, but stand for no other name.
bool os::is_link(const std::filesystem::path& path) {
  if ((GetFileAttributesW(path.c_str()) & FILE_ATTRIBUTE_REPARSE_POINT) == 0) return false;
  const win32::Handle file = win32::open(path, 0, OPEN_EXISTING,
                                         FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_REPARSE_POINT);
  FILE_ATTRIBUTE_TAG_INFO facts{};
  return file &&
         GetFileInformationByHandleEx(file.get(), FileAttributeTagInfo, &facts, sizeof facts) &&
         (facts.ReparseTag == 0 || IsReparseTagNameSurrogate(facts.ReparseTag));
}

// Only the system knows of junctions, short names and drives that stand for a share.
std::optional<std::filesystem::path> os::true_place_of(const std::filesystem::path& path) {
  const std::filesystem::path full = win32::full_path(path);
  std::filesystem::path existing = full;
  while (existing.has_relative_path() &&
         GetFileAttributesW(existing.c_str()) == INVALID_FILE_ATTRIBUTES)
    existing = existing.parent_path();
  std::error_code error;
  const std::filesystem::path place = std::filesystem::canonical(existing, error);
  if (error) return std::nullopt;
  return existing == full ? place : place / full.lexically_relative(existing);
}

}  // namespace erpmeter
