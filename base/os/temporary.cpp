// What is the same on every system.
#include "base/os/temporary.hpp"

#include <algorithm>
#include <mutex>
#include <random>
#include <set>

#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/failure.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"

namespace erpmeter::os {
namespace {

namespace fs = std::filesystem;

struct Unfinished {
  std::mutex mutex;
  std::set<const TemporaryName*> names;
  std::set<Rollback*> rollbacks;
  std::set<NewFolders*> folders;
};

// Never destroyed, as a signal can come while the program exits.
Unfinished& unfinished() {
  static auto* const all = new Unfinished;
  return *all;
}

void remove_if_there(const fs::path& path) {
  std::error_code error;
  fs::remove(path, error);
}

void remove_with_contents(const fs::path& path) {
  std::error_code error;
  fs::remove_all(path, error);
}

}  // namespace

fs::path unused_name(const fs::path& folder) {
  std::random_device random;
  return folder / path_of(fmt::format(".erpmeter-{:08x}{:08x}.tmp", random(), random()));
}

TemporaryName::TemporaryName(const fs::path& folder,
                             const std::function<void(const fs::path&)>& create)
    : path_(unused_name(folder)) {
  const std::scoped_lock lock(unfinished().mutex);
  try {
    create(path_);
  } catch (...) {
    remove_if_there(path_);  // it may be half made
    throw;
  }
  unfinished().names.insert(this);
}

TemporaryName::~TemporaryName() {
  const std::scoped_lock lock(unfinished().mutex);
  remove_with_contents(path_);
  unfinished().names.erase(this);
}

NewFolders::NewFolders() {
  const std::scoped_lock lock(unfinished().mutex);
  unfinished().folders.insert(this);
}

NewFolders::~NewFolders() {
  const std::scoped_lock lock(unfinished().mutex);
  remove();
  unfinished().folders.erase(this);
}

void NewFolders::make(const fs::path& folder, std::string_view name) {
  const std::scoped_lock lock(unfinished().mutex);
  std::error_code error;
  for (fs::path missing = folder;
       missing.has_relative_path() &&
       fs::symlink_status(missing, error).type() == fs::file_type::not_found;
       missing = missing.parent_path()) {
    require_in_reach(missing);
    made_.insert(missing);
  }
  fs::create_directories(folder, error);
  if (error)
    refuse_data("{}: the folder cannot be made ({}); choose another", name, reason_of(error));
}

void NewFolders::confirm() {
  const std::scoped_lock lock(unfinished().mutex);
  made_.clear();
}

void NewFolders::remove() { std::ranges::for_each(made_, remove_if_there); }

Rollback::Rollback() {
  const std::scoped_lock lock(unfinished().mutex);
  unfinished().rollbacks.insert(this);
}

Rollback::~Rollback() {
  const std::scoped_lock lock(unfinished().mutex);
  restore();
  unfinished().rollbacks.erase(this);
}

void Rollback::remember(const fs::path& path, std::string_view name) {
  const std::scoped_lock lock(unfinished().mutex);
  std::error_code error;
  Original original{path, {}};
  if (fs::is_regular_file(path, error)) {
    original.kept_as = unused_name(path.parent_path());
    // A second name leaves the file in its place meanwhile, but not every file system has them.
    fs::create_hard_link(path, original.kept_as, error);
    if (error) rename_over(path, original.kept_as, name);
  } else if (fs::exists(path, error)) {
    return;
  }
  originals_.push_back(std::move(original));
}

void Rollback::confirm() {
  const std::scoped_lock lock(unfinished().mutex);
  for (const Original& original : originals_) remove_if_there(original.kept_as);
  originals_.clear();
}

void Rollback::restore() {
  for (const Original& original : originals_) {
    std::error_code error;
    if (!original.kept_as.empty()) fs::rename(original.kept_as, original.path, error);
    // Renaming a file to another of its own names leaves both. If it fails, the only copy stays.
    if (!error) remove_if_there(original.kept_as.empty() ? original.path : original.kept_as);
  }
  originals_.clear();
}

// The names go first, so that no file can take an output's place after that is restored.
void clean_up_for_exit() {
  unfinished().mutex.lock();
  // Not before the lock, whose holder may be waiting to make a file.
  close_unfinished_files();
  for (const TemporaryName* name : unfinished().names) remove_with_contents(name->path());
  for (Rollback* rollback : unfinished().rollbacks) rollback->restore();
  for (NewFolders* folders : unfinished().folders) folders->remove();
}

void refuse_scratch() {
  const std::string reason = last_failure();
  throw Error(one_line(fmt::format(
      "a temporary file in {} cannot be written ({}); set TMPDIR to a folder with free space",
      utf8(scratch_folder()), reason)));
}

}  // namespace erpmeter::os
