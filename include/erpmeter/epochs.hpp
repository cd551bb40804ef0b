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

struct Averaging {
  bool sem = false;
  bool asd = false;
  bool bias_corrected = false;
  std::vector<Window> quality_windows{};  // by default, spans of 100 ms
  std::filesystem::path quality_path{};   // a tidy table of the data quality
};

// From "300:500,500:700".
std::vector<Window> parse_windows(std::string_view list);

// One analytic SME. The places count from 0.
struct QualityExample {
  double asme = 0;
  std::size_t bin = 0;
  std::size_t channel = 0;
  Window window;
};

struct Averaged {
  Summary summary;
  Erpset erpset;
  std::vector<QualityExample> asme_range;  // the lowest, median and highest, if there are any
};

// Pools the epochs of all inputs into one ERPset, which is saved unless the path is empty.
Averaged average_files(const Inputs& inputs, const Averaging& averaging,
                       const std::filesystem::path& path, const Execution& execution = {});

// Writes a tidy table of the scores of every kept epoch.
Summary measure_single_trials(const Inputs& inputs, const Plan& plan, const Output& output,
                              const Execution& execution = {});

struct Bootstrap {
  std::string
      contrast{};  // two bins, such as "2-1", whose difference wave replaces the plan's bins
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
  std::uint64_t unscored = 0;

  double rms_sme = none;  // over the files that have an SME for this measure, bin and channel
  std::size_t rms_files = 0;
};

struct SmeAnalysis {
  Summary summary;
  std::vector<SmeResult> results;
  std::vector<std::string> sentences;  // one for each RMS
};

SmeAnalysis sme_files(const Inputs& inputs, const Plan& plan, const Bootstrap& bootstrap,
                      const Output& output, const Execution& execution = {});

}  // namespace erpmeter
