// A header followed by blocks that are filled side by side: one for each measure, say.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/study.hpp"
#include "io/files/output_set.hpp"
#include "io/files/spool.hpp"

namespace erpmeter::io {

class TableFile {
 public:
  TableFile(OutputSet& files, const Output& output, std::size_t blocks);

  // How many the existing table has, if they are few; 0 if it is not appended to.
  [[nodiscard]] std::size_t columns_to_append_to(char separator) const;
  // Either before the first write or after the last. Refuses to append below other columns.
  void set_header(std::string header);
  // Once the header is set, blocks of a known size can go straight to their places.
  void set_block_bytes(std::size_t bytes);
  void write(std::size_t block, std::string_view bytes);
  void finish();

 private:
  struct PlacedBlock {
    std::size_t offset;
    std::string pending{};
  };

  void flush(PlacedBlock& block);
  [[nodiscard]] bool has_lines() const;
  [[nodiscard]] std::vector<std::string> columns_of(const os::File& existing, char separator) const;
  // The table to append to, if there is one with any lines.
  [[nodiscard]] std::optional<os::File> open_existing() const;
  void copy_existing(const os::File& existing);

  OutputFile& file_;
  bool appends_;
  std::string header_;
  std::vector<Spool> blocks_;
  std::vector<PlacedBlock> placed_;  // instead of those
  bool has_spooled_ = false;
  bool writes_first_block_directly_ = false;
};

}  // namespace erpmeter::io
