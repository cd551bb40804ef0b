// What Windows knows of a path, and what it forbids in one.
#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "base/os/win32.hpp"

namespace erpmeter::os {
namespace {

namespace fs = std::filesystem;

// Windows then says only that it finds no such path.
bool may_be_too_long(const fs::path& path) {
  const DWORD error = GetLastError();
  const bool is_long = win32::full_path(path).native().size() >= MAX_PATH;
  SetLastError(error);
  return is_long && (error == ERROR_PATH_NOT_FOUND || error == ERROR_FILENAME_EXCED_RANGE);
}

constexpr std::string_view too_long =
    "its full path is too long for Windows, which allows 259 characters; use a folder nearer the "
    "top of the drive";

// Notepad adds that ending, and Explorer hides it.
bool is_saved_as_text(fs::path path) {
  const DWORD error = GetLastError();
  const bool is_there = GetFileAttributesW((path += ".txt").c_str()) != INVALID_FILE_ATTRIBUTES;
  SetLastError(error);
  return is_there && error == ERROR_FILE_NOT_FOUND;
}

// With any ending, these stand for devices.
bool is_reserved(std::string_view name) {
  const std::string stem = lower_ascii(trim(name.substr(0, name.find('.'))));
  const bool is_port = stem.size() == 4 && (stem.starts_with("com") || stem.starts_with("lpt")) &&
                       stem[3] >= '1' && stem[3] <= '9';
  return is_port || stem == "con" || stem == "prn" || stem == "aux" || stem == "nul";
}

// Windows would drop a last dot or blank, and hide what follows a colon inside another file.
void check_names(const fs::path& path, std::string_view name) {
  if (utf8(path).starts_with(R"(\\?\)")) return;
  for (const fs::path& part : path.relative_path()) {
    const std::string text = utf8(part);
    if (text == "." || text == "..") continue;
    if (is_reserved(text))
      refuse_data("{}: Windows keeps the name {} for a device; choose another", name, text);
    if (text.find_first_of(R"(<>:"|?*)") != std::string::npos || text.ends_with('.') ||
        text.ends_with(' '))
      refuse_data(R"({}: on Windows, a name cannot hold any of < > : " | ? *, nor end with a dot )"
                  "or a blank; choose another",
                  name);
  }
}

}  // namespace

void win32::explain_absence(const fs::path& path) {
  if (may_be_too_long(path)) refuse_data("{}", too_long);
  if (is_saved_as_text(path)) refuse_saved_as_text(path);
}

std::optional<FileIdentity> identity_of(const fs::path& path) {
  const win32::Handle file = win32::open(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  BY_HANDLE_FILE_INFORMATION facts{};
  if (!file || !GetFileInformationByHandle(file.get(), &facts)) return std::nullopt;
  const std::uint64_t index = std::uint64_t{facts.nFileIndexHigh} << 32 | facts.nFileIndexLow;
  // Some shares and cloud drives give all files the same.
  const bool is_telling = index != 0 && index != UINT64_MAX;
  return FileIdentity{
      facts.dwVolumeSerialNumber,
      is_telling ? index : std::hash<std::string>()(comparable(utf8(win32::full_path(path))))};
}

Target examine_target(const fs::path& path, std::string_view name) {
  require_in_reach(path);
  if (lower_ascii(utf8(path.filename())) == "nul" || utf8(path).starts_with("//./pipe/"))
    return Target::stream;
  check_names(path, name);
  const DWORD attributes = GetFileAttributesW(path.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES) {
    if (may_be_too_long(path)) refuse_data("{}: {}", name, too_long);
    if (GetLastError() != ERROR_FILE_NOT_FOUND && GetLastError() != ERROR_PATH_NOT_FOUND)
      refuse_writing(name);
    return Target::new_file;
  }
  if ((attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) return Target::folder;
  if ((attributes & FILE_ATTRIBUTE_READONLY) != 0)
    refuse_data("{}: it is read-only; untick that in its Properties, or choose another name", name);
  if (!win32::with_patience([&] { return win32::open(path, GENERIC_WRITE | DELETE) != nullptr; }))
    refuse_writing(name);
  return Target::old_file;
}

fs::path null_device() { return "NUL"; }

}  // namespace erpmeter::os
