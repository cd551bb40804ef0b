// Measuring any number of files into a table, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/execution.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter {

// Which epochs are kept, by the marks of artifact detection.
enum class Criterion : std::uint8_t { good, bad, all };

// The criterion called "good", "bad" or "all". Any other name throws UsageError.
Criterion parse_criterion(std::string_view name);

// Which epochs of an epoched file count. Wherever an ERPset is needed, they are averaged.
struct EpochChoice {
  Criterion criterion = Criterion::good;
  bool keep_boundary = false;  // keep epochs with a boundary or a disabled event
  std::string epochs{};    // "odd", "even", "random:20" or a list such as "1:40"; empty means all
  std::string events{};    // the event types that become bins, such as "Rare,Frequent"
  std::uint64_t seed = 1;  // for "random:20"

  bool operator==(const EpochChoice&) const = default;
};

// For files that do not say: the unit of FieldTrip's and text, and the times of text without them.
struct Assumptions {
  std::string unit{};  // "V", "mV", "uV" or "nV"
  std::optional<double> rate_hz{};
  std::optional<double> start_ms{};
};

// Something that happened during a recording. The type "boundary" marks a jump in time.
struct RecordingEvent {
  std::string type;
  double latency = 0;   // in samples from 1, and perhaps between two
  double duration = 0;  // in samples
  bool is_bad = false;  // epochs that overlap it are marked for rejection
};

// One person's waveforms, in memory that the caller keeps until the run ends.
struct Waveforms {
  Erpset description{};  // without samples; its path names it in tables and messages
  // One of these, as [bin][channel][sample] or [epoch][channel][sample].
  std::span<const double> doubles{};
  std::span<const float> floats{};
  std::vector<double> scales{};     // of each channel, if any is not 1
  std::vector<int> bin_of_epoch{};  // from 1; empty for averages
  // With more, the samples hold the averages of each in turn, and a number follows each one's name.
  std::size_t people = 1;
  std::filesystem::path source{};  // the file that they came from, which then counts as an input
  bool bins_are_event_id = false;  // of MNE's Epochs, whose file would have them in natural order
  // With these, even none, the samples are a continuous recording, as [channel][sample], and the
  // description needs only its channels and its rate.
  std::optional<std::vector<RecordingEvent>> events{};
};

// The data of a run, and how to read them.
struct Inputs {
  std::vector<std::filesystem::path> paths;    // files, packs, folders, or patterns such as *.erp
  std::vector<std::filesystem::path> lists{};  // text files with a path on each line
  bool keep_going = false;                     // skip a file that cannot be measured
  EpochChoice epochs{};
  bool overwrite = false;  // an output may replace one of the files
  Assumptions assumptions{};
  std::vector<Waveforms> arrays{};  // they follow the files
  bool recursive = false;           // folders stand for the files in their subfolders too
  // With a pipeline file, the inputs are continuous recordings, and its steps make their epochs.
  std::filesystem::path pipeline{};
};

// Like read_erpset(path), but it averages the chosen epochs, and passes on the warnings. Choosing
// epochs of a file that is averaged already throws DataError.
Erpset read_erpset(const std::filesystem::path& path, const EpochChoice& epochs,
                   const Assumptions& assumptions, const Execution& execution = {});

// The files that `inputs` stand for, in order. With a pipeline, a folder stands for its continuous
// recordings. A folder without any such file throws DataError, but a named file need not exist.
std::vector<std::filesystem::path> find_erpsets(const Inputs& inputs,
                                                const Execution& execution = {});

// What a table calls each ERPset of `inputs`, in order: its file, or for the member of a pack the
// file that it came from.
std::vector<std::filesystem::path> name_erpsets(const Inputs& inputs,
                                                const Execution& execution = {});

// Of a table; docs/formats.md describes them. `memory` writes no file, and fills in Output::table
// or Output::arrays.
enum class Format : std::uint8_t {
  long_table,
  wide_table,
  csv,
  tsv,
  wide_csv,
  xlsx,
  mat,
  npy,
  memory,
  wide_xlsx,
  sav,  // SPSS's: wide for the scores of measure_files, and else like long_sav
  long_sav,
};

// A column of a tidy table: numbers, or the distinct texts and each row's place among them.
struct Column {
  std::string name;
  std::vector<double> numbers;
  std::vector<std::string> texts;
  std::vector<int> codes;
  bool takes_precision = false;  // it is rounded where Output::precision asks for that
};

using Table = std::vector<Column>;

// The format that the command line calls so, such as "wide-csv". Any other name throws UsageError.
Format parse_format(std::string_view name);

// What a run leaves beside its table. docs/viewer.md describes it.
struct Record {
  std::filesystem::path view_path{};  // a web page that shows each score on its waveform
  std::filesystem::path plan_path{};  // the plan, with every option spelled out
  std::string command{};              // for the page: what to type to repeat the run
};

class ScoreArrays;

// Where a run's table goes, and in what form.
struct Output {
  std::filesystem::path path{};    // empty for standard output
  std::optional<Format> format{};  // by default it follows the path's extension
  std::optional<int> precision{};  // decimals
  bool append = false;             // add rows to a text table that has the same columns
  bool bin_labels = false;         // in the long table and the wide ones
  bool include_latency = false;    // ERPLAB's worklat column, in the long table
  Record record{};
  Table* table = nullptr;  // what Format::memory fills in, if anything
  // measure_files calls it for each file, in order.
  std::function<void(const ErpsetScores&)> on_scores{};
  // If it is given, measure_files and a jackknife without a test put their scores here too. With
  // Format::memory they then leave `table` alone.
  std::shared_ptr<const ScoreArrays>* arrays = nullptr;
};

// What a run did.
struct Summary {
  std::size_t files = 0;                   // the inputs that were used
  std::map<Status, std::size_t> statuses;  // how many scores have each
  std::vector<std::string> skipped;        // why each skipped file was
  std::string methods{};                   // a paragraph for a paper
  std::vector<std::string> excluded{};     // why a pipeline left each of those out of group results
};

// Reads the inputs in parallel, and calls use() for one at a time, in order, but on any thread. An
// exception from use() ends the run, and is passed on.
Summary for_each_erpset(const Inputs& inputs, const std::function<void(Erpset)>& use,
                        const Execution& execution = {});

// Scores each input into the table. Inputs may differ in rate, epoch and order of channels, unless
// the format has one set of columns for all, as arrays and wide tables do.
Summary measure_files(const Inputs& inputs, const Plan& plan, const Output& output,
                      const Execution& execution = {});

// A copy of the ERPset after the equations and filters, with nothing added to its history. It
// throws DataError for a bin or channel that the ERPset lacks.
Erpset transform(const Erpset& erpset, const Transform& steps, const Execution& execution = {});

// Transforms each input, and saves it as an ERPset with the steps in its history. `path` is the
// file for a single input, or else a folder, which must exist or end in a slash. A transform
// without any step throws UsageError.
Summary transform_files(const Inputs& inputs, const Transform& steps,
                        const std::filesystem::path& path, const Execution& execution = {});

}  // namespace erpmeter
