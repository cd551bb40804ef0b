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

// The layout called "columns" or "rows". Any other name throws UsageError.
TextLayout parse_text_layout(std::string_view name);

// The options of convert_files(). Setting one that is not for the kind of file throws UsageError.
struct Conversion {
  // These are for text alone.
  std::string bins{};  // empty for all
  TextLayout layout = TextLayout::columns;
  bool times_in_seconds = false;
  bool has_times = true;
  bool has_labels = true;
  int precision = 4;  // decimals

  // These are for ERPsets alone. docs/locations.md describes them.
  std::filesystem::path locations{};  // a file of them, or "labels"; empty to keep the inputs' own
  std::string nose{};                 // that file's axis to the nose: "+x", "+y", "-x" or "-y"

  bool operator==(const Conversion&) const = default;
};

// Saves the inputs in the form that the path asks for. A folder gets an ERPset for each. An .erp or
// .mat file gets the bins of all, and a .txt, .dat or .tsv path gives a text file for each of those
// bins, named after the path and the bin. For both, the inputs must share their times and channels.
Summary convert_files(const Inputs& inputs, const Conversion& conversion,
                      const std::filesystem::path& path, const Execution& execution = {});

}  // namespace erpmeter
