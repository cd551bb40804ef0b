#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "base/os/confinement.hpp"
#include "base/os/file.hpp"
#include "base/os/temporary.hpp"
#include "base/os/unix.hpp"

namespace erpmeter::os {

void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::string_view name) {
  if (std::rename(from.c_str(), to.c_str()) != 0) refuse_writing(name);
}

std::filesystem::path scratch_folder() {
  if (!private_scratch_folder().empty()) return private_scratch_folder();
  if (const char* chosen = std::getenv("TMPDIR"); chosen != nullptr && *chosen != '\0')
    return chosen;
  return unix_like::is_in_memory("/tmp") && access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

}  // namespace erpmeter::os
