// Writes a pack, one ERPset after another.
#pragma once

#include <filesystem>

#include "io/files/output_file.hpp"
#include "io/pack/index.hpp"

namespace erpmeter::io::pack {

class Writer {
 public:
  // Fails at once if the path cannot be written.
  Writer(const std::filesystem::path& path, bool is_float32);

  // It must conform to the first.
  void add(const Erpset& erpset);
  void commit();

 private:
  void write(std::string_view bytes);

  OutputFile file_;
  Index index_;
  std::string pending_;
};

}  // namespace erpmeter::io::pack
