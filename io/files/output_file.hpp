// An output that appears whole or not at all. An OutputSet opens it, and puts it in its place.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "base/os/file.hpp"
#include "base/os/temporary.hpp"
#include "io/files/spool.hpp"

namespace erpmeter::io {

class OutputFile {
 public:
  // `name` is what messages call it.
  OutputFile(const std::filesystem::path& path, os::Target kind, std::string name);

  void write(std::string_view bytes);
  [[nodiscard]] os::ByteSink sink() {
    return [this](std::string_view bytes) { write(bytes); };
  }

  // These two only where there is a target().
  void write_at(std::size_t offset, std::string_view bytes) { file_->write_at(offset, bytes); }
  // Until the target is replaced, other runs that ask for this wait.
  void lock_target() { lock_.emplace(os::File::lock_folder(target_.parent_path())); }

  [[nodiscard]] const std::string& name() const { return name_; }
  // The file that it replaces, with links followed. Empty for a terminal, pipe or device.
  [[nodiscard]] const std::filesystem::path& target() const { return target_; }

 private:
  friend class OutputSet;

  // Leaves a file whole on the disk, beside its target and under a temporary name.
  void close();
  void send_to_stream() const;
  void replace_target();

  std::string name_;
  std::filesystem::path target_;
  std::optional<os::File> lock_;
  std::optional<os::TemporaryName> staging_name_;
  std::optional<os::File> file_;
  Spool held_back_;  // for a stream, which cannot be renamed into place
};

}  // namespace erpmeter::io
