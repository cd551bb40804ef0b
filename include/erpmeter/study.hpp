// Measuring any number of files into a table, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/execution.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter {

// By the marks of artifact detection.
enum class Criterion : std::uint8_t { good, bad, all };

Criterion parse_criterion(std::string_view name);

// Which epochs of an epoched file count. Wherever an ERPset is needed, they are averaged.
struct EpochChoice {
  Criterion criterion = Criterion::good;
  bool keep_boundary = false;
  std::string epochs{};  // "odd", "even", "random:20" or a list such as "1:40"; empty means all
  std::string events{};  // the event types that become bins, such as "Rare,Frequent"
  std::uint64_t seed = 1;

  bool operator==(const EpochChoice&) const = default;
};

struct Inputs {
  std::vector<std::filesystem::path> paths;    // files, or folders to take in natural order
  std::vector<std::filesystem::path> lists{};  // text files with a path on each line
  bool keep_going = false;                     // skip a file that cannot be measured
  EpochChoice epochs{};
  bool overwrite = false;  // an output may replace one of the files
};

// The files that `inputs` stand for, in order.
std::vector<std::filesystem::path> find_erpsets(const Inputs& inputs,
                                                const Execution& execution = {});

enum class Format : std::uint8_t { long_table, wide_table, csv, tsv, wide_csv, xlsx, mat, npy };

// From a name of the command line, such as "wide-csv".
Format parse_format(std::string_view name);

// What a run leaves beside its table. docs/viewer.md describes it.
struct Record {
  std::filesystem::path view_path{};  // a web page that shows each score on its waveform
  std::filesystem::path plan_path{};  // the plan, with every option spelled out
  std::string command{};              // for the page: what to type to repeat the run
};

// docs/formats.md describes the formats.
struct Output {
  std::filesystem::path path{};    // empty for standard output
  std::optional<Format> format{};  // by default it follows the path's extension
  std::optional<int> precision{};  // decimals
  bool append = false;
  bool bin_labels = false;
  bool include_latency = false;
  Record record{};
};

struct Summary {
  std::size_t files = 0;
  std::map<Status, std::size_t> statuses;  // how many scores have each
  std::vector<std::string> skipped;        // why each skipped file was
  std::string methods{};                   // a paragraph for a paper
};

// Writes all of the output or, if it throws, none.
Summary measure_files(const Inputs& inputs, const Plan& plan, const Output& output,
                      const Execution& execution = {});

Erpset transform(const Erpset& erpset, const Transform& steps, const Execution& execution = {});

// Saves one ERPset at `path`, or any number if that is a folder.
Summary transform_files(const Inputs& inputs, const Transform& steps,
                        const std::filesystem::path& path, const Execution& execution = {});

}  // namespace erpmeter
