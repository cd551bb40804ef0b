// Writes a pack, one ERPset after another.
#pragma once

#include <map>

#include "engine/data/checksums.hpp"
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
  void add_montage(const std::vector<Channel>& channels);
  void add_samples(std::span<const std::byte> bytes);
  void write(std::string_view bytes);

  OutputFile& file_;
  Index index_;
  Buffer<engine::Checksum> checksums_;
  std::map<std::string, int> montages_;  // by their bytes, as NaN equals nothing
  std::string pending_;
};

}  // namespace erpmeter::io::pack
