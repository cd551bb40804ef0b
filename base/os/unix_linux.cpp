#include <fcntl.h>
#include <fmt/format.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

#include "base/os/memory.hpp"
#include "base/os/unix.hpp"

namespace erpmeter::os {

bool unix_like::reserve_space(int descriptor, std::size_t bytes) {
  errno = posix_fallocate(descriptor, 0, static_cast<off_t>(bytes));
  return errno == 0;
}

bool unix_like::is_in_memory(const char* folder) {
  struct statfs system {};
  return statfs(folder, &system) == 0 && system.f_type == TMPFS_MAGIC;
}

std::filesystem::path unix_like::own_program() {
  return std::filesystem::canonical("/proc/self/exe");
}

std::string unix_like::file_of_library(std::string_view library, int version) {
  return fmt::format("lib{}.so.{}", library, version);
}

std::string unix_like::opener() { return "xdg-open"; }

std::size_t anonymous_memory() {
  std::size_t mapped = 0;
  std::size_t resident = 0;
  std::size_t of_files = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> of_files;
  return (resident - of_files) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

void prefer_huge_pages(void* memory, std::size_t bytes) { madvise(memory, bytes, MADV_HUGEPAGE); }

}  // namespace erpmeter::os
