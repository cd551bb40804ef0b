// Saving any input as an ERPset, or as ERPLAB's text. docs/formats.md describes both.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "erpmeter/study.hpp"

namespace erpmeter {

// Whether each sample is a column or a row.
enum class TextLayout : std::uint8_t { columns, rows };

// From "columns" or "rows". Any other name throws UsageError.
TextLayout parse_text_layout(std::string_view name);

struct Conversion {
  // These are for text alone.
  std::string bins{};  // empty for all
  TextLayout layout = TextLayout::columns;
  bool times_in_seconds = false;
  bool has_times = true;
  bool has_labels = true;
  int precision = 4;

  // These are for ERPsets alone. docs/locations.md describes them.
  std::filesystem::path locations{};  // a file of them, or "labels"; empty to keep the inputs' own
  std::string nose{};                 // that file's axis to the nose: "+x", "+y", "-x" or "-y"

  bool operator==(const Conversion&) const = default;
};

// Into a folder, each input becomes an ERPset. Into one .erp or .mat file, their bins are joined,
// so they must share their times and channels. A .txt, .dat or .tsv path gives a text file for each
// bin, named after the path and the bin.
Summary convert_files(const Inputs& inputs, const Conversion& conversion,
                      const std::filesystem::path& path, const Execution& execution = {});

}  // namespace erpmeter
