#include "io/files/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "engine/run/ranks.hpp"

namespace erpmeter::io {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666;

// Unlike canonical(), this follows a link whose target does not exist yet.
fs::path follow_links(fs::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int links = 0; links < most_links && fs::is_symlink(path, error); ++links) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return fs::absolute(path, error);
}

}  // namespace

OutputFile::OutputFile(const fs::path& path)
    : name_(path.empty() ? "standard output" : path.string()), file_(open(path)) {}

File OutputFile::open(const fs::path& path) {
  const auto checked = [&](int descriptor) {
    if (descriptor < 0) refuse_writing(name_);
    return File(descriptor, name_);
  };
  // Only the leader of a cluster job writes.
  if (engine::is_helper()) return checked(::open("/dev/null", O_WRONLY | O_CLOEXEC));
  if (path.empty() || path == "/dev/stdout") return checked(dup(STDOUT_FILENO));

  struct stat status {};
  if (stat(path.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) refuse_data("{}: it is a folder; name a file in it", name_);
    if (!S_ISREG(status.st_mode)) return checked(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (access(path.c_str(), W_OK) != 0) refuse_writing(name_);
  } else if (errno != ENOENT) {
    refuse_writing(name_);
  }
  target_ = follow_links(path);
  return create_staging_file();
}

File OutputFile::create_staging_file() {
#ifdef O_TMPFILE
  // A nameless file leaves nothing behind, however the process ends. Naming it needs /proc.
  File nameless(
      ::open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode),
      name_);
  if (nameless.descriptor() >= 0 && access(nameless.descriptor_path().c_str(), F_OK) == 0)
    return nameless;
#endif
  int descriptor = -1;
  staging_name_.emplace(target_.parent_path(), [&](const fs::path& path) {
    descriptor = ::open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode);
    if (descriptor < 0) refuse_writing(name_);
  });
  return {descriptor, name_};
}

void OutputFile::write(std::string_view bytes) {
  target_.empty() ? held_back_.write(bytes) : file_.write(bytes);
}

void OutputFile::commit() {
  if (target_.empty()) {
    held_back_.copy_to([this](std::string_view bytes) { file_.write(bytes); });
    return;
  }
  struct stat old {};
  const bool replaces = stat(target_.c_str(), &old) == 0;
  if (replaces) fchmod(file_.descriptor(), old.st_mode & 0777);
  // Without this, a power cut could leave neither the old contents nor the new. And network file
  // systems, where staging files have names, report a full disk only now.
  if ((replaces || staging_name_) && fsync(file_.descriptor()) != 0 && errno != EINVAL)
    refuse_writing(name_);
  if (!staging_name_) {
    staging_name_.emplace(target_.parent_path(), [&](const fs::path& path) {
      if (linkat(AT_FDCWD, file_.descriptor_path().c_str(), AT_FDCWD, path.c_str(),
                 AT_SYMLINK_FOLLOW) != 0)
        refuse_writing(name_);
    });
  }
  if (std::rename(staging_name_->path().c_str(), target_.c_str()) != 0) refuse_writing(name_);
  staging_name_.reset();
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void refuse_shared_output(std::span<const fs::path> outputs) {
  std::set<fs::path> seen;
  for (const fs::path& output : outputs) {
    std::error_code error;
    if (!output.empty() &&
        !seen.insert(fs::weakly_canonical(fs::absolute(output, error), error)).second)
      refuse_usage("{}: two outputs have this name; give each its own", output.string());
  }
}

void refuse_replacing_input(std::span<const fs::path> outputs, std::span<const fs::path> inputs,
                            std::string_view other_remedy) {
  std::map<std::pair<dev_t, ino_t>, const fs::path*> existing;
  struct stat status {};
  for (const fs::path& output : outputs) {
    if (stat(output.c_str(), &status) == 0 && S_ISREG(status.st_mode))
      existing[{status.st_dev, status.st_ino}] = &output;
  }
  for (const fs::path& input : inputs) {
    if (existing.empty() || stat(input.c_str(), &status) != 0) continue;
    if (const auto output = existing.find({status.st_dev, status.st_ino}); output != existing.end())
      refuse_usage("{}: the output would replace an input; give it another name{}",
                   output->second->string(), other_remedy);
  }
}

}  // namespace erpmeter::io
