// An output that appears whole or not at all.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/os/file.hpp"
#include "base/os/temporary.hpp"
#include "io/files/spool.hpp"

namespace erpmeter::io {

class OutputFile {
 public:
  // Fails at once if the path cannot be written. An empty path is standard output.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  [[nodiscard]] ByteSink sink() {
    return [this](std::string_view bytes) { write(bytes); };
  }
  // Only where there is a target().
  void write_at(std::size_t offset, std::string_view bytes) { file_.write_at(offset, bytes); }

  // Until this is called, the path keeps what it had.
  void commit();

  [[nodiscard]] const std::string& name() const { return name_; }
  // The file that commit() replaces, with links followed. Empty for a terminal, pipe or device.
  [[nodiscard]] const std::filesystem::path& target() const { return target_; }

 private:
  File open(const std::filesystem::path& path);
  File create_staging_file();

  std::string name_;
  std::filesystem::path target_;
  std::optional<engine::TemporaryName> staging_name_;
  File file_;
  Spool held_back_;  // for a stream, which cannot be renamed into place
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

// Empty paths do not count.
void refuse_shared_output(std::span<const std::filesystem::path> outputs);

void refuse_replacing_input(std::span<const std::filesystem::path> outputs,
                            std::span<const std::filesystem::path> inputs,
                            std::string_view other_remedy = "");

}  // namespace erpmeter::io
