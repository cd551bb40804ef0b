// From continuous recordings to ERPsets. docs/pipelines.md describes the file of steps.
#pragma once

#include <filesystem>

#include "erpmeter/epochs.hpp"

namespace erpmeter {

// The options of process_files().
struct Processing {
  Averaging averaging{};
  std::filesystem::path report_path{};  // a tidy table of each bin's events and trials
  bool skip_done = false;  // leave out people whose files are there, from the same data and steps
  std::filesystem::path view_path{};  // a web page that shows what was rejected, and why
};

// Takes each person through Inputs::pipeline, and saves their ERPset, and what its steps save, in
// the folder. The ERPsets of those whom it excludes go into the subfolder "excluded". Unlike other
// functions it keeps the files of the people who are done if it throws. It never replaces a
// recording.
Summary process_files(const Inputs& inputs, const Processing& processing,
                      const std::filesystem::path& folder, const Execution& execution = {});

}  // namespace erpmeter
