// Temporary files that do not outlive the process.
#pragma once

#include <filesystem>
#include <functional>

namespace erpmeter::engine {

// The name of a file that is removed with this object, or by a signal that ends the program.
class TemporaryName {
 public:
  // create(path) makes the file, under an unused name in the folder.
  TemporaryName(const std::filesystem::path& folder,
                const std::function<void(const std::filesystem::path&)>& create);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// TMPDIR, or else a system folder that is not itself in memory.
std::filesystem::path scratch_folder();

// The descriptor of a new file in that folder, without a name. Failures throw.
int open_scratch_file();

// Reports errno. It is no DataError, which --keep-going would blame on an input.
[[noreturn]] void refuse_scratch();

}  // namespace erpmeter::engine
