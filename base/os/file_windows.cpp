#include <algorithm>
#include <cerrno>
#include <cstring>
#include <mutex>
#include <set>
#include <shared_mutex>
#include <utility>

#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/failure.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "base/os/temporary.hpp"
#include "base/os/win32.hpp"

// It needs windows.h before it.
#include <winioctl.h>

namespace erpmeter::os {
namespace {

namespace fs = std::filesystem;

struct UnfinishedFiles {
  std::shared_mutex mutex;
  std::set<HANDLE> handles;
};

// Never destroyed, as Ctrl-C can come while the program exits.
UnfinishedFiles& unfinished_files() {
  static auto* const all = new UnfinishedFiles;
  return *all;
}

Descriptor descriptor_of(win32::Handle handle, const fs::path& path) {
  const bool is_on_disk = GetFileType(handle.get()) == FILE_TYPE_DISK;
  return {.handle = handle.release(), .path = path, .has_places = is_on_disk};
}

// Its handle is null if make() fails.
template <class Make>
Descriptor unfinished_file(const fs::path& path, Make make) {
  const std::scoped_lock lock(unfinished_files().mutex);
  win32::Handle handle = make(path);
  if (!handle) return {};
  unfinished_files().handles.insert(handle.get());
  return {.handle = handle.release(), .path = path, .has_places = true, .is_unfinished = true};
}

// Not every share lets us set permissions.
win32::Handle create_output(const fs::path& unused_path) {
  win32::Handle file = win32::open(unused_path, GENERIC_WRITE | DELETE | WRITE_DAC, CREATE_NEW);
  return file ? std::move(file) : win32::open(unused_path, GENERIC_WRITE | DELETE, CREATE_NEW);
}

bool set_to_vanish(HANDLE file, bool vanishes) {
  FILE_DISPOSITION_INFO disposition{static_cast<BOOLEAN>(vanishes)};
  return SetFileInformationByHandle(file, FileDispositionInfo, &disposition, sizeof disposition);
}

bool is_on_local_disk(const fs::path& folder) {
  return GetDriveTypeW(win32::full_path(folder).root_path().c_str()) == DRIVE_FIXED;
}

// With ReadFile() or WriteFile(): how many bytes it moved, or -1. Reading at a place would move the
// system's own position, so a file on a disk is always given one.
template <class Transfer, class Byte>
std::ptrdiff_t transfer_at(Transfer transfer, const Descriptor& file, std::size_t offset,
                           Byte* bytes, std::size_t size) {
  // Some shares fail on much more.
  constexpr std::size_t most_bytes = std::size_t{16} << 20;
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  std::shared_lock lock(unfinished_files().mutex, std::defer_lock);
  if (file.is_unfinished) lock.lock();
  DWORD count = 0;
  const bool has_worked =
      transfer(file.handle, bytes, static_cast<DWORD>(std::min(size, most_bytes)), &count,
               file.has_places ? &place : nullptr);
  return has_worked ? std::ptrdiff_t{count} : -1;
}

// Null if it cannot.
void* map_view(const Descriptor& file, DWORD protection, DWORD access, std::size_t bytes) {
  const win32::Handle mapping(CreateFileMappingW(file.handle, nullptr, protection,
                                                 static_cast<DWORD>(bytes >> 32),
                                                 static_cast<DWORD>(bytes), nullptr));
  return mapping ? MapViewOfFile(mapping.get(), access, 0, 0, bytes) : nullptr;
}

bool is_held_open() {
  return GetLastError() == ERROR_SHARING_VIOLATION || GetLastError() == ERROR_LOCK_VIOLATION ||
         GetLastError() == ERROR_USER_MAPPED_FILE;
}

[[noreturn]] void refuse_reading() {
  if (is_held_open()) refuse_data("another program holds it open; close it there");
  refuse_data("cannot be read ({}); check the path", last_failure());
}

}  // namespace

void close_unfinished_files() {
  unfinished_files().mutex.lock();
  std::ranges::for_each(unfinished_files().handles, CloseHandle);
}

bool is_out_of_space() { return errno == ENOSPC; }

void refuse_writing(std::string_view name) {
  if (is_held_open())
    refuse_data(
        "{}: it is open in another program, such as Excel; close it there, or choose "
        "another name",
        name);
  const DWORD error = GetLastError();
  refuse_unwritable(name, error == ERROR_DISK_FULL || error == ERROR_HANDLE_DISK_FULL ||
                              error == ERROR_DISK_QUOTA_EXCEEDED || error == ERROR_FILE_TOO_LARGE);
}

File::File(Descriptor descriptor, std::string name)
    : descriptor_(std::move(descriptor)), name_(std::move(name)) {}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, {})), name_(std::move(other.name_)) {}

File::~File() {
  std::unique_lock lock(unfinished_files().mutex, std::defer_lock);
  if (descriptor_.is_unfinished) {
    lock.lock();
    unfinished_files().handles.erase(descriptor_.handle);
  }
  const win32::Handle closed(descriptor_.handle);
}

File File::open_for_reading(const fs::path& path) {
  require_in_reach(path);
  win32::Handle file = win32::open(path, GENERIC_READ);
  if (!file) {
    win32::explain_absence(path);
    refuse_reading();
  }
  return {descriptor_of(std::move(file), path), utf8(path)};
}

File File::temporary() {
  Descriptor file = unfinished_file(unused_name(scratch_folder()), win32::create_temporary);
  if (file.handle == nullptr) refuse_scratch();
  return {std::move(file), ""};
}

File File::for_writing(Descriptor descriptor, std::string name) {
  if (descriptor.handle == nullptr) refuse_writing(name);
  return {std::move(descriptor), std::move(name)};
}

// It goes on where others left off.
File File::standard_output(std::string name) {
  HANDLE copy = nullptr;
  DuplicateHandle(GetCurrentProcess(), GetStdHandle(STD_OUTPUT_HANDLE), GetCurrentProcess(), &copy,
                  0, FALSE, DUPLICATE_SAME_ACCESS);
  return for_writing({.handle = copy}, std::move(name));
}

File File::open_stream(const fs::path& device_or_pipe, std::string name) {
  return for_writing({.handle = win32::open(device_or_pipe, GENERIC_WRITE).release()},
                     std::move(name));
}

File File::create(const fs::path& unused_path, std::string name) {
  Descriptor file = unfinished_file(unused_path, create_output);
  if (file.handle == nullptr) at_place(name, [&] { win32::explain_absence(unused_path); });
  return for_writing(std::move(file), std::move(name));
}

// Here it has a name, but loses that when it is closed, however the process ends.
std::optional<File> File::create_nameless(const fs::path& folder, std::string name) {
  if (!is_on_local_disk(folder)) return std::nullopt;
  File file = create(unused_name(folder), std::move(name));
  if (!set_to_vanish(file.descriptor_.handle, true)) refuse_writing(file.name_);
  return file;
}

// Only one process can have the lock file open, on whichever computer. Windows denies access to it
// while it is being removed, and always in a folder that is not ours.
File File::lock_folder(const fs::path& folder) {
  constexpr DWORD pause_ms = 20;
  const auto take = [](const fs::path& path) {
    return win32::open(path, GENERIC_WRITE, OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, 0);
  };
  for (int denials_left = 100; denials_left > 0; Sleep(pause_ms)) {
    Descriptor lock = unfinished_file(folder / ".erpmeter.lock", take);
    if (lock.handle != nullptr) return {std::move(lock), ""};
    denials_left = is_held_open() ? 100 : denials_left - 1;
  }
  return {{}, ""};
}

std::string File::descriptor_path() const { return utf8(descriptor_.path); }

std::size_t File::size() const {
  LARGE_INTEGER bytes{};
  if (descriptor_.has_places && !GetFileSizeEx(descriptor_.handle, &bytes)) refuse_reading();
  return static_cast<std::size_t>(bytes.QuadPart);
}

std::size_t File::read(char* destination, std::size_t size) const {
  std::size_t done = 0;
  while (done < size) {
    const std::ptrdiff_t count =
        transfer_at(ReadFile, descriptor_, descriptor_.place, destination + done, size - done);
    if (count < 0 && GetLastError() != ERROR_HANDLE_EOF && GetLastError() != ERROR_BROKEN_PIPE)
      refuse_reading();
    if (count <= 0) break;
    done += count;
    descriptor_.place += count;
  }
  return done;
}

bool File::read_at(std::size_t offset, std::span<char> destination) const {
  while (descriptor_.has_places && !destination.empty()) {
    const std::ptrdiff_t count =
        transfer_at(ReadFile, descriptor_, offset, destination.data(), destination.size());
    if (count <= 0) return false;
    offset += count;
    destination = destination.subspan(count);
  }
  return destination.empty();
}

void File::rewind() const { descriptor_.place = 0; }

std::shared_ptr<const void> File::map_for_reading() const {
  void* start = map_view(descriptor_, PAGE_READONLY, FILE_MAP_READ, size());
  if (start == nullptr)
    refuse_data("it cannot be mapped into memory ({}); copy it to a local disk", last_failure());
  return {start, UnmapViewOfFile};
}

void* File::map_for_writing(std::size_t bytes) const {
  void* memory = map_view(descriptor_, PAGE_READWRITE, FILE_MAP_WRITE, bytes);
  if (memory == nullptr) refuse_scratch();
  return memory;
}

void File::write(std::string_view bytes) const {
  write_at(descriptor_.place, bytes);
  descriptor_.place += bytes.size();
}

void File::write_at(std::size_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    done += written(transfer_at(WriteFile, descriptor_, offset + done, bytes.data() + done,
                                bytes.size() - done));
  }
}

std::size_t File::written(std::ptrdiff_t result) const {
  if (result >= 0) return static_cast<std::size_t>(result);
  if (name_.empty()) refuse_scratch();
  refuse_writing(name_);
}

void File::flush_to_disk() const {
  const std::shared_lock lock(unfinished_files().mutex);
  if (!FlushFileBuffers(descriptor_.handle) && GetLastError() != ERROR_INVALID_FUNCTION)
    refuse_writing(name_);
}

bool File::take_permissions_of(const fs::path& path) const {
  if (GetFileAttributesW(path.c_str()) == INVALID_FILE_ATTRIBUTES) return false;
  DWORD size = 0;
  GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  std::vector<std::byte> permissions(size);
  if (size > 0 &&
      GetFileSecurityW(path.c_str(), DACL_SECURITY_INFORMATION, permissions.data(), size, &size))
    SetKernelObjectSecurity(descriptor_.handle, DACL_SECURITY_INFORMATION, permissions.data());
  return true;
}

void File::link_as(const fs::path& unused_path) const {
  const std::wstring name = win32::full_path(unused_path);
  const std::size_t name_bytes = name.size() * sizeof(wchar_t);
  std::vector<std::byte> request(sizeof(FILE_RENAME_INFO) + name_bytes);
  auto* renaming = new (request.data()) FILE_RENAME_INFO{};
  renaming->FileNameLength = static_cast<DWORD>(name_bytes);
  std::memcpy(request.data() + offsetof(FILE_RENAME_INFO, FileName), name.data(), name_bytes);
  if (set_to_vanish(descriptor_.handle, false) &&
      SetFileInformationByHandle(descriptor_.handle, FileRenameInfo, renaming,
                                 static_cast<DWORD>(request.size())))
    return;
  const DWORD error = GetLastError();
  set_to_vanish(descriptor_.handle, true);
  SetLastError(error);
  refuse_writing(name_);
}

void unmap(void* memory, std::size_t /*bytes*/) { UnmapViewOfFile(memory); }

void allow_holes(const fs::path& path) {
  DWORD returned = 0;
  if (const win32::Handle file = win32::open(path, GENERIC_WRITE))
    DeviceIoControl(file.get(), FSCTL_SET_SPARSE, nullptr, 0, nullptr, 0, &returned, nullptr);
}

}  // namespace erpmeter::os
