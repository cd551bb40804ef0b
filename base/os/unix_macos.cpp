#include <fcntl.h>
#include <fmt/format.h>
#include <mach-o/dyld.h>
#include <mach/mach.h>
#include <unistd.h>

#include "base/os/memory.hpp"
#include "base/os/unix.hpp"

namespace erpmeter::os {

// Not every file system can set space aside.
bool unix_like::reserve_space(int descriptor, std::size_t bytes) {
  fstore_t request{F_ALLOCATEALL, F_PEOFPOSMODE, 0, static_cast<off_t>(bytes), 0};
  return (fcntl(descriptor, F_PREALLOCATE, &request) != -1 || errno == ENOTSUP) &&
         ftruncate(descriptor, static_cast<off_t>(bytes)) == 0;
}

bool unix_like::is_in_memory(const char* /*folder*/) { return false; }

std::filesystem::path unix_like::own_program() {
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);
  std::string path(size, '\0');
  _NSGetExecutablePath(path.data(), &size);
  return std::filesystem::canonical(path.c_str());
}

// The loader does not look among Homebrew's by itself.
std::string unix_like::file_of_library(std::string_view library, int version) {
  const std::string name = fmt::format("lib{}.{}.dylib", library, version);
  const std::string in_homebrew = "/opt/homebrew/lib/" + name;
  return access(in_homebrew.c_str(), R_OK) == 0 ? in_homebrew : name;
}

std::string unix_like::opener() { return "open"; }

std::size_t anonymous_memory() {
  task_vm_info_data_t usage{};
  mach_msg_type_number_t count = TASK_VM_INFO_COUNT;
  task_info(mach_task_self(), TASK_VM_INFO, reinterpret_cast<task_info_t>(&usage), &count);
  return usage.phys_footprint;
}

// Apple silicon has none.
void prefer_huge_pages(void* /*memory*/, std::size_t /*bytes*/) {}

}  // namespace erpmeter::os
