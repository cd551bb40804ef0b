// An open pack. Its waveforms are mapped, so only what is measured is ever read.
#pragma once

#include <filesystem>
#include <memory>

#include "engine/data/erpset_view.hpp"
#include "io/pack/index.hpp"

namespace erpmeter::io::pack {

class Reader {
 public:
  // Messages leave the file's name to the caller.
  explicit Reader(const std::filesystem::path& path);

  [[nodiscard]] const Index& index() const { return index_; }

  // Its samples last as long as the reader.
  [[nodiscard]] engine::StoredErpset member(std::size_t file) const;

 private:
  [[nodiscard]] Erpset describe(std::size_t file) const;

  std::shared_ptr<const void> mapping_;
  Index index_;
  Erpset pattern_;  // what all members share, and the first montage
};

}  // namespace erpmeter::io::pack
