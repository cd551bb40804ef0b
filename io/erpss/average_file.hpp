// ERPSS average files: for each bin, a 512-byte header and then each channel's 16-bit counts.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/input_file.hpp"

namespace erpmeter::io {

// Its texts are bytes as stored.
struct ErpssHeader {
  int trials = 0;
  int counts_per_10_uv = 0;
  int polarity = 0;  // 0 if the file is not calibrated
  int tick_10_us = 0;
  int prestimulus_ms = 0;
  std::string subject;
  std::string bin;
  std::string condition;
  std::string experiment;

  [[nodiscard]] bool is_usable() const { return counts_per_10_uv > 0 && tick_10_us > 0; }
};

// Bins and channels count from 0, and must exist.
class ErpssFile {
 public:
  // Nothing if the first header is short or impossible.
  static std::optional<ErpssFile> parse(Buffer<char> bytes);
  static bool recognises(std::string_view bytes);

  [[nodiscard]] std::size_t channels() const { return shape_.channels; }
  [[nodiscard]] std::size_t samples() const { return shape_.samples; }
  [[nodiscard]] std::size_t bins() const { return bytes_.size() / shape_.bin_bytes; }
  [[nodiscard]] bool is_truncated() const { return bytes_.size() % shape_.bin_bytes != 0; }

  [[nodiscard]] ErpssHeader header(std::size_t bin) const;
  [[nodiscard]] TimeAxis axis(const ErpssHeader& header) const;
  // With `may_overrun`, a four-letter label runs on into the next, as in merp's first record.
  [[nodiscard]] std::string label(std::size_t bin, std::size_t channel,
                                  bool may_overrun = false) const;
  void copy_counts(std::size_t bin, std::size_t channel, std::span<double> counts) const;

 private:
  struct Shape {
    std::size_t channels;
    std::size_t samples;
    std::size_t bin_bytes;
  };

  ErpssFile(Buffer<char> bytes, Shape shape) : bytes_(std::move(bytes)), shape_(shape) {}
  static std::optional<Shape> shape_of(std::string_view start);
  [[nodiscard]] std::string_view bytes_of(std::size_t bin) const;

  Buffer<char> bytes_;
  Shape shape_;
};

extern const InputFormat erpss_format;

}  // namespace erpmeter::io
