// The steps of a pipeline, each with its keys. docs/pipelines.md defines them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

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

enum class ArtifactTest : std::uint8_t { threshold, peak_to_peak };

struct DetectArtifacts {
  ArtifactTest test = ArtifactTest::threshold;
  std::vector<double> threshold{100};
  std::optional<Window> window;
  double width_ms = 200;
  double stride_ms = 100;
  std::string channels;
  std::vector<double> flags{1};

  [[nodiscard]] double low() const { return threshold.size() == 1 ? -high() : threshold.front(); }
  [[nodiscard]] double high() const { return threshold.back(); }
};

enum class Saved : std::uint8_t { data, event_list, reaction_times };
enum class ReactionLayout : std::uint8_t { basic, itemized, tidy };

struct Save {
  Saved what = Saved::data;
  std::filesystem::path file;
  std::optional<ReactionLayout> layout;  // by default it follows the file's ending
  bool has_header = true;
  bool skips_artifacts = false;

  [[nodiscard]] ReactionLayout chosen_layout() const;
};

using Action =
    std::variant<ShiftEvents, InsertEvents, Resample, FilterSignal, ChannelEquations, Rereference,
                 MakeEventList, AssignBins, CutEpochs, DetectArtifacts, Save>;

// From its word, as in do = "filter". It refuses an unknown one.
Action action_named(Text word);
Text name_of(const Action& action);

// They are bound to the action.
std::vector<Option> options_of(Action& action);
std::vector<StepFile*> files_of(Action& action);
// Empty if it writes nothing.
std::filesystem::path output_of(const Action& action);

// From "11:15,21", or a list of types: every type that is meant.
Texts event_types_in(const Texts& typed);

}  // namespace erpmeter::engine
