// The steps of a pipeline, each with its keys. The manual defines them, from docs/pipelines.md on.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/data/positions.hpp"
#include "engine/request/option.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// A file that a step reads. Its text is filled in before any recording is opened.
struct StepFile {
  std::filesystem::path path{};
  std::string text{};

  [[nodiscard]] bool is_given() const { return !path.empty(); }
};

enum class Rounding : std::uint8_t { earlier, later, nearest };

struct ShiftEvents {
  Texts events;
  double by_ms = 0;
  Rounding rounding = Rounding::earlier;

  [[nodiscard]] double by_samples(double rate_hz) const;
};

enum class Relation : std::uint8_t { equal, unequal, below, at_most, at_least, above };

// Near other events, or else where channels pass their thresholds. A list of one stands for all.
struct InsertEvents {
  Texts codes;
  Texts events;
  std::vector<double> by_ms;
  std::string channels;
  std::vector<Relation> relations;
  std::vector<double> thresholds;
  bool is_absolute = false;
  double width_ms = 1;
  double duration_ms = 1;
  double refractory_ms = 500;
};

struct Resample {
  double rate_hz = 0;
};

struct FilterSignal {
  Transform filter;  // without equations
};

// As in ERPLAB, remove_dc does nothing beside a low-pass alone.
inline bool ignores_offsets(const Transform& filter) {
  return filter.lowpass_hz && !filter.highpass_hz && !filter.notch;
}

struct ChannelEquations {
  StepFile file;
  Texts lines;

  [[nodiscard]] Transform as_transform() const;
};

struct Rereference {
  std::string to;
  std::string ignore;

  [[nodiscard]] bool is_to_average() const { return keyword(to) == "average"; }
};

struct Locate {
  StepFile file;  // without one, the labels give the places
  std::optional<Nose> nose;
};

struct Interpolate {
  std::string channels;
  std::string ignore;
};

// One value v stands for -v and v.
struct Threshold {
  std::vector<double> values;

  [[nodiscard]] double low() const { return values.size() == 1 ? -high() : values.front(); }
  [[nodiscard]] double high() const { return values.back(); }
};

struct DeleteBreaks {
  double threshold_ms = 0;
  double before_ms = 0;
  double after_ms = 0;
  Texts events;  // those that are no break; if there are none, all but the ignored
  Texts ignored;
  bool ignores_boundaries = false;
  std::filesystem::path export_path;
};

enum class WindowTest : std::uint8_t { peak_to_peak, extreme, rms, rssq, mean };

struct RejectContinuous {
  WindowTest test = WindowTest::peak_to_peak;
  Threshold threshold{{150}};
  double width_ms = 1000;
  double stride_ms = 500;
  std::string channels;
  int least_channels = 1;
  bool demeans = false;
  std::optional<double> highpass_hz;
  std::optional<double> lowpass_hz;
  std::optional<int> order;
  std::optional<double> join_ms;
  std::optional<double> shortest_ms;
  std::optional<double> widen_ms;
  std::filesystem::path export_path;

  [[nodiscard]] Transform band() const;
};

struct TrainIca {
  std::string channels;  // by default all voltages
  std::optional<int> rank;
  std::uint64_t seed = 1;
  int most_iterations = 1000;
  double tolerance = 1e-6;
};

struct RemoveComponents {
  std::vector<double> components;
  bool takes_ticked = false;
  std::string eog;
  std::optional<double> threshold;  // of the correlation with that
  std::filesystem::path weights;

  [[nodiscard]] bool removes_any() const {
    return !components.empty() || takes_ticked || !eog.empty();
  }
};

struct MakeEventList {
  bool cleans_codes = false;
  Texts boundaries;  // each as "Gap=-77"
  StepFile equations;
  StepFile import;
  std::filesystem::path export_path;
};

struct AssignBins {
  StepFile file;
  std::vector<double> ignored;
  std::vector<double> forbidden;
  bool resets_flags = false;
  std::filesystem::path export_path;
};

struct CutEpochs {
  Window window;
  Baseline baseline;
  Texts events;
};

enum class ArtifactTest : std::uint8_t {
  threshold,
  peak_to_peak,
  step,
  blink,
  sample_to_sample,
  rate_of_change,
  flatline,
};

// ERPLAB's dialogs give the defaults. A test has no use for a key whose default is 0.
struct TestFacts {
  Text unit;
  double threshold;
  bool takes_two_limits = false;
  double width_ms = 0;
  double stride_ms = 0;
};
const TestFacts& facts_of(ArtifactTest test);
Text name_of(ArtifactTest test);

struct DetectArtifacts {
  ArtifactTest test = ArtifactTest::threshold;
  Threshold threshold;
  std::optional<Window> window;
  std::vector<double> widths_ms;  // only blinks have several; a flat line without one takes half
  std::optional<double> stride_ms;
  std::string channels;
  std::optional<double> lowpass_hz;
  std::vector<double> flags{1};
};

struct ResetArtifacts {
  bool clears_marks = true;
  std::vector<double> flags{1, 2, 3, 4, 5, 6, 7, 8};
  std::vector<double> user_flags;
};

enum class SyncDirection : std::uint8_t { bidirectional, erplab2eeglab, eeglab2erplab };

struct SyncArtifacts {
  SyncDirection direction = SyncDirection::bidirectional;
};

enum class Saved : std::uint8_t { data, event_list, reaction_times, artifact_summary };
enum class ReactionLayout : std::uint8_t { basic, itemized, tidy };

struct Save {
  Saved what = Saved::data;
  std::filesystem::path file;
  std::optional<ReactionLayout> layout;  // by default it follows the file's ending
  bool has_header = true;
  bool skips_artifacts = false;

  [[nodiscard]] ReactionLayout chosen_layout() const;
};

using Action = std::variant<ShiftEvents, InsertEvents, Resample, FilterSignal, ChannelEquations,
                            Rereference, Locate, Interpolate, DeleteBreaks, RejectContinuous,
                            TrainIca, RemoveComponents, MakeEventList, AssignBins, CutEpochs,
                            DetectArtifacts, ResetArtifacts, SyncArtifacts, Save>;

template <class... Kinds>
bool is_any(const Action& action) {
  return (std::holds_alternative<Kinds>(action) || ...);
}

std::span<const Text> action_words();
// From its word, as in do = "filter". It refuses an unknown one.
Action action_named(Text word);
Text name_of(const Action& action);

// They are bound to the action.
std::vector<Option> options_of(Action& action);
// Fills in the defaults that depend on other keys.
void complete(Action& action);
std::vector<StepFile*> files_of(Action& action);
// Empty if it writes nothing.
std::filesystem::path output_of(const Action& action);

// From "11:15,21", or a list of types: every type that is meant.
Texts event_types_in(const Texts& typed);

}  // namespace erpmeter::engine
