// The header of an EDF or BDF file: text in fields of fixed widths.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/byte_source.hpp"
#include "io/recordings/encoding.hpp"

namespace erpmeter::io::edf {

struct Signal {
  std::string label;
  std::string unit;
  // As text, since those of a signal that is not read may be nonsense.
  std::string physical_minimum;
  std::string physical_maximum;
  std::string digital_minimum;
  std::string digital_maximum;
  std::size_t samples = 0;  // in each record
  std::size_t offset = 0;   // of its bytes in a record

  [[nodiscard]] bool holds_annotations() const;
  // To its own unit.
  [[nodiscard]] Calibration calibration() const;
};

struct Header {
  bool is_bdf = false;
  bool may_have_pauses = false;  // EDF+D
  std::size_t bytes = 0;
  std::optional<std::size_t> records;  // unless the recorder left them to be counted
  double record_s = 0;
  std::size_t record_bytes = 0;
  std::vector<Signal> signals;

  [[nodiscard]] const Encoding& encoding() const;
};

bool has_signature(std::string_view first_bytes);
// A table of numbers can start with EDF's signature too.
bool looks_like_header(const ByteSource& file);

Header read_header(const ByteSource& file);

}  // namespace erpmeter::io::edf
