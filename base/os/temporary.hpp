// Temporary files that do not outlive the process, and renames that can be taken back.
#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string_view>
#include <vector>

namespace erpmeter::os {

std::filesystem::path unused_name(const std::filesystem::path& folder);

// The name of a file or folder that is removed with this object, or by a signal that ends the
// program.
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

// Folders that are made for outputs. Until confirm(), the end of this object or a signal removes
// those that are empty.
class NewFolders {
 public:
  NewFolders();
  NewFolders(const NewFolders&) = delete;
  NewFolders& operator=(const NewFolders&) = delete;
  ~NewFolders();

  // With those above it. `name` is what a message calls it.
  void make(const std::filesystem::path& folder, std::string_view name);
  void confirm();

 private:
  friend void clean_up_for_exit();
  void remove();

  std::set<std::filesystem::path, std::greater<>> made_;  // each before its parent
};

// Files that are about to be replaced. Until confirm(), the end of this object or a signal puts
// back what was there.
class Rollback {
 public:
  Rollback();
  Rollback(const Rollback&) = delete;
  Rollback& operator=(const Rollback&) = delete;
  ~Rollback();

  // The file need not exist. `name` is what a message calls it.
  void remember(const std::filesystem::path& path, std::string_view name);
  void confirm();

 private:
  struct Original {
    std::filesystem::path path;
    std::filesystem::path kept_as;  // empty if there was none
  };

  friend void clean_up_for_exit();
  void restore();

  std::vector<Original> originals_;
};

// Replaces any file at `to`, in one step.
void rename_over(const std::filesystem::path& from, const std::filesystem::path& to,
                 std::string_view name);

// For a signal that is about to end the program. From then on, these classes wait for ever.
void clean_up_for_exit();

// A step of that. On Windows a file keeps its name, and so its folder, until it is closed; from
// then on, writing waits for ever.
void close_unfinished_files();

// TMPDIR, or else a system folder that is not itself in memory. A confined process has its own
// there.
std::filesystem::path scratch_folder();

// Reports the last call that failed. It is no DataError, which --keep-going would blame on an
// input.
[[noreturn]] void refuse_scratch();

}  // namespace erpmeter::os
