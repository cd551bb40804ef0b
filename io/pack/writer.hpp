// Writes a pack, one ERPset after another.
#pragma once

#include "io/files/output_file.hpp"
#include "io/pack/index.hpp"

namespace erpmeter::io::pack {

class Writer {
 public:
  Writer(OutputFile& file, bool is_float32);

  // It must conform to the first.
  void add(const Erpset& erpset);
  void finish();

 private:
  void write(std::string_view bytes);

  OutputFile& file_;
  Index index_;
  std::string pending_;
};

}  // namespace erpmeter::io::pack
