// Many outputs, of which none is touched before the contents of all are known.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "io/files/output_file.hpp"

namespace erpmeter::io {

class FileSet {
 public:
  void add(const std::filesystem::path& path, std::string_view bytes) {
    contents_.write(bytes);
    files_.emplace_back(path, bytes.size());
  }

  // Each appears whole, one after another.
  void commit() const {
    auto file = files_.begin();
    std::string pending;
    contents_.copy_to([&](std::string_view bytes) {
      pending += bytes;
      for (; file != files_.end() && pending.size() >= file->second; ++file) {
        write_file(file->first, std::string_view(pending).substr(0, file->second));
        pending.erase(0, file->second);
      }
    });
  }

 private:
  Spool contents_;
  std::vector<std::pair<std::filesystem::path, std::size_t>> files_;
};

}  // namespace erpmeter::io
