// Work on single epochs. docs/epochs.md gives the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/study.hpp"

namespace erpmeter {

// The data quality that goes with an average.
struct Averaging {
  bool sem = false;                       // store the standard error of each sample
  bool asd = false;                       // store the SD of the windows' mean amplitudes
  bool bias_corrected = false;            // correct each SD for its bias in small samples
  std::vector<Window> quality_windows{};  // by default, spans of 100 ms
  std::filesystem::path quality_path{};   // a tidy table of the data quality
};

// The windows in a list such as "300:500,500:700". It throws UsageError for text that is not times,
// but does not check their order.
std::vector<Window> parse_windows(std::string_view list);

// One analytic SME. The places count from 0.
struct QualityExample {
  double asme = 0;
  std::size_t bin = 0;
  std::size_t channel = 0;
  Window window;
};

// What average_files() returns.
struct Averaged {
  Summary summary;
  Erpset erpset;
  std::vector<QualityExample> asme_range;  // the lowest, median and highest, if there are any
};

// Pools the epochs of all inputs into one ERPset, which is saved unless the path is empty. The
// inputs must have epochs, and share their times, channels and bins. A saved ERPset is returned as
// it was saved: in µV, and without MEG and trigger channels.
Averaged average_files(const Inputs& inputs, const Averaging& averaging,
                       const std::filesystem::path& path, const Execution& execution = {});

// Writes a tidy table of the scores of every kept epoch. The inputs must have epochs, of which one
// at least is kept, and the plan may have no equation that combines bins.
Summary measure_single_trials(const Inputs& inputs, const Plan& plan, const Output& output,
                              const Execution& execution = {});

// The options of sme_files().
struct Bootstrap {
  // Two bins, such as "2-1", whose difference wave replaces the plan's bins.
  std::string contrast{};
  std::uint64_t draws = 10'000;
  std::uint64_t seed = 1;
};

// The standardized measurement error of one score.
struct SmeResult {
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  std::filesystem::path path;
  std::string name;
  std::size_t request = 0;  // its place in the plan
  std::string bins;         // "3" or "2-1"
  std::string bin_label;
  double trials = 0;
  ScoredChannel channel;
  Window window;

  double value = none;  // of the average of all kept epochs
  Status status = Status::ok;
  double sme = none;
  std::uint64_t draws = 0;
  std::uint64_t unscored = 0;  // draws without a score

  double rms_sme = none;  // over the files that have an SME for this measure, bin and channel
  std::size_t rms_files = 0;
};

// What sme_files() returns.
struct SmeAnalysis {
  Summary summary;
  std::vector<SmeResult> results;
  std::vector<std::string> sentences;  // one for each RMS
};

// Bootstraps each input's epochs, and writes and returns a result for each file, request, bin and
// channel, in that order. There must be two draws at least. The same seed gives the same results on
// any number of threads.
SmeAnalysis sme_files(const Inputs& inputs, const Plan& plan, const Bootstrap& bootstrap,
                      const Output& output, const Execution& execution = {});

}  // namespace erpmeter
