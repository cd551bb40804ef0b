// Analyses of a group of ERPsets. docs/statistics.md gives the formulas.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/results.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter {

// What is compared. A table is "FILE" or "FILE:COLUMN", with a row for each ERPset.
struct Comparison {
  // Two bins, such as "2-1", or a weighted sum such as "(b1 - b2) - (b3 - b4)". It replaces the
  // plan's bins.
  std::string contrast{};
  std::string groups{};        // a table
  bool ignore_labels = false;  // match bins and channels by position, whatever their labels
};

// The options of jackknife_files().
struct Jackknife {
  Comparison comparison{};
  std::string covariate{};              // a table of numbers to correlate with
  bool anova = false;                   // compare all the plan's bins
  std::filesystem::path scores_path{};  // where a test also keeps its leave-one-out scores
  // Within factors and their cells, such as "site=Fz,Cz,Pz" or "load:2,congruency:2=1,2,3,4". They
  // replace the plan's bins or channels.
  std::string factor_bins{};
  std::string factor_channels{};
};

enum class Tail : std::uint8_t { two, greater, less };

// The tail called "two", "greater" or "less". Any other name throws UsageError.
Tail parse_tail(std::string_view name);

// What a contrast of epoched files shuffles: the two bins' averages within each person, or the
// labels of their trials.
enum class ShuffleUnit : std::uint8_t { people, trials };

// The options of permute_files().
struct Permutation {
  Comparison comparison{};
  std::uint64_t draws = 10'000;  // all shuffles are taken if there are no more
  std::uint64_t seed = 1;
  // By default two, but greater where one wave is scored and its score cannot be negative.
  std::optional<Tail> tail{};
  std::filesystem::path null_path{};     // where to keep the statistic of every draw
  std::optional<ShuffleUnit> shuffle{};  // by default trials, where the files have them
};

// One measure at one channel. A number that the test does not have, or could not compute, is NaN.
struct TestResult {
  static constexpr double none = std::numeric_limits<double>::quiet_NaN();

  std::size_t request = 0;  // its place in the plan
  std::string test;         // "paired-t", "sign-flip"...
  std::string bins;         // "3", "2-1" or "1,2,3"
  std::string bin_label;
  std::string groups;  // "patient - control", or the covariate's name
  ScoredChannel channel;
  Window window;
  std::size_t erpsets = 0;
  std::string status;  // a score's status, or "no-variance"

  double estimate = none;
  double se = none;
  double t = none;
  double df = none;  // of t, or of F's numerator
  double f = none;
  double df2 = none;
  double p = none;
  double ci_low = none;
  double ci_high = none;

  double p_corrected = none;  // by the most extreme score of all channels
  Tail tail = Tail::two;
  std::uint64_t draws = 0;
  bool is_exact = false;       // the draws are all the shuffles that there are
  std::uint64_t unscored = 0;  // draws or leave-one-out averages without a score

  std::string sentence;  // as one would report it
};

// What jackknife_files() and permute_files() return.
struct Analysis {
  Summary summary;
  std::vector<TestResult> tests;
  // Every column of the table, such as effect and p_gg, with a row for each test.
  Results results{};
};

// Writes and returns a test for each request, bin and channel or, with nothing to test, writes the
// leave-one-out scores. There must be two inputs at least, each given once, which share their
// times, bins and channels. With factors, or more than two groups, there is a test for each effect.
// A covariate excludes groups, factors and anova.
Analysis jackknife_files(const Inputs& inputs, const Plan& plan, const Jackknife& jackknife,
                         const Output& output, const Execution& execution = {});

// Writes and returns a permutation test for each request, bin and channel. The inputs are those of
// jackknife_files, but with a contrast and no groups, epoched files by default have their trials
// shuffled, and one is then enough. A latency needs groups, or a contrast of averages. The same
// seed gives the same results on any number of threads.
Analysis permute_files(const Inputs& inputs, const Plan& plan, const Permutation& permutation,
                       const Output& output, const Execution& execution = {});

// The options of grand_average_files().
struct GrandAverage {
  bool weighted = false;            // by accepted trials
  bool include_empty_bins = false;  // as zeros, instead of leaving them out
  bool sem = false;                 // store the standard error across ERPsets
  bool jackknife = false;      // also write NAME-0 with everyone, and NAME-k without the k-th input
  bool ignore_labels = false;  // match bins and channels by position, whatever their labels
};

// Saves the average of two inputs or more, which are each given once and share their times, bins
// and channels. The path must end in .erp or .mat.
Summary grand_average_files(const Inputs& inputs, const GrandAverage& options,
                            const std::filesystem::path& path, const Execution& execution = {});

}  // namespace erpmeter
