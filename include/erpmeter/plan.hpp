// What to measure, and where. docs/measures.md defines every measure and option.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "erpmeter/execution.hpp"
#include "erpmeter/transform.hpp"

namespace erpmeter {

enum class MeasureKind : std::uint8_t {
  amplitude,
  mean,
  peak_amplitude,
  peak_latency,
  fractional_peak_latency,
  area,
  lobe_area,
  fractional_area_latency,
  rms,
  peak_to_peak,
  ordered_peak_to_peak,
  centroid_latency,
  fractional_peak_amplitude,
  fractional_area_amplitude,
  sustained_onset_latency,
  baseline_onset_latency,
  extrapolated_onset_latency,
  mean_around_peak,
  slope,
  peak_slope,
  floor_area,
  floor_area_latency,
  floor_onset_latency,
  floor_offset_latency,
  floor_width,
  threshold_onset_latency,
};

enum class Area : std::uint8_t { rectified, positive, negative, integral };
enum class Polarity : std::uint8_t { positive, negative };
enum class IfNoPeak : std::uint8_t { nan, absolute, error };
enum class Edge : std::uint8_t { onset, offset };
enum class Convention : std::uint8_t { erplab, continuous, merp };

// Two times, or one.
struct Window {
  double start_ms = 0;
  std::optional<double> end_ms{};

  bool operator==(const Window&) const = default;
};

// The stretch whose mean is subtracted before measuring.
struct Baseline {
  enum class Kind : std::uint8_t { pre, post, all, none, interval };
  Kind kind = Kind::pre;
  double start_ms = 0;  // of an interval; an infinite time is the epoch's end
  double end_ms = 0;

  bool operator==(const Baseline&) const = default;
};

// Puts a window around the peak of the wave that is collapsed over bins and channels.
struct Localizer {
  enum class Scope : std::uint8_t { none, study, person };
  Scope scope = Scope::none;
  Window around{-50, 50};              // from the peak
  std::optional<Polarity> polarity{};  // by default the measure's
  int neighborhood = 3;                // samples on each side of the peak
  std::string bins{};                  // as on the command line; by default those that are measured
  std::string channels{};
  std::optional<double> peak_ms{};  // a run sets it, in its own copy of the plan

  bool operator==(const Localizer&) const = default;
};

// How one score is found. Each kind uses only some of the options.
struct Measure {
  MeasureKind kind = MeasureKind::mean;
  Window window{};
  Baseline baseline{};
  Area area = Area::rectified;
  Polarity polarity = Polarity::positive;
  int neighborhood = 0;  // samples on each side of a local peak; 0 for the absolute peak
  IfNoPeak if_no_peak = IfNoPeak::nan;
  double fraction = 0.5;  // of the peak or area
  Edge edge = Edge::onset;
  int interp = 1;  // how many times a cubic spline upsamples the waveform
  Convention convention = Convention::erplab;
  std::string label{};           // a name for tables
  double second_fraction = 0.8;  // of an extrapolated onset
  double duration_ms = 50;       // of a sustained onset
  double factor = 2;             // of a baseline onset
  double width_ms = 50;          // of a mean around the peak
  int points = 1;                // averaged at each end of a slope

  // Of the measures above a raised floor.
  double floor = 0.5;  // of an area; an onset, offset or width takes `fraction`
  std::optional<Window> counter_window{};
  double peak_width_ms = 0;
  bool takes_whole_window = false;
  // Of an onset at a threshold.
  std::optional<double> threshold_uv{};
  double hold_ms = 0;

  std::filesystem::path window_table{};  // it gives each person a window, in the place of `window`
  Localizer localizer{};                 // with one, `window` is where it looks for the peak

  bool operator==(const Measure&) const = default;
};

// A channel that is the mean of others.
struct Cluster {
  std::string label;
  std::string channels;

  bool operator==(const Cluster&) const = default;
};

// Bins and channels are written as on the command line, such as "1:3" or "Fz,Cz". Empty means all.
struct Selection {
  std::string bins{};
  std::string channels{};
  std::vector<Cluster> clusters{};
  int min_trials = 0;  // a bin with fewer accepted trials counts as empty

  bool operator==(const Selection&) const = default;
};

// A measure, with the bins and channels that it scores and what is done to them first.
struct Request {
  Measure measure;
  Selection selection{};  // of the transformed ERPset
  Transform transform{};
};

// Any number of requests, which are computed together.
struct Plan {
  std::vector<Request> requests;
  std::filesystem::path path{};  // where it was read from, if it was
};

// An option as text, under its command-line name: {"window", "300:600"}.
struct Setting {
  std::string name;
  std::string value;
};

// What a front end needs to offer an option.
struct SettingHelp {
  std::string name;
  std::string placeholder;  // empty for a flag, whose value is "true" or "false"
  std::string description;
  bool is_repeatable = false;
};

// The options of a request, but for its transform. The lists last as long as the program;
// command.hpp has every option of every command.
const std::vector<SettingHelp>& request_settings();
// The options of a transform, which a request takes too.
const std::vector<SettingHelp>& transform_settings();

// The request that the settings describe. They need a measure and a window. Names ignore letter
// case, and take _ for -. An unknown name, a bad value, or an option that the measure cannot use
// throws UsageError.
Request parse_request(const std::vector<Setting>& settings);
// Like parse_request(settings), but `defaults` fill in what those leave open. The measure ignores
// the defaults that it cannot use, as it does a plan's.
Request parse_request(const std::vector<Setting>& settings, const std::vector<Setting>& defaults);
// Like parse_request(), but the measure may be a list such as "mean,peak-latency". Each then takes
// the settings that it can use, and one that none can use throws UsageError.
Plan parse_plan(const std::vector<Setting>& settings, const std::vector<Setting>& defaults = {});

// The transform that the settings describe. One that is not among transform_settings() throws
// UsageError. Files of equations are not read until it is applied.
Transform parse_transform(const std::vector<Setting>& settings);

// Reads a TOML plan. `overrides` replace its values in every measure that can use them. One that
// none can use throws UsageError, as does a fault in the plan, whose line the message gives.
Plan read_plan(const std::filesystem::path& path, const std::vector<Setting>& overrides = {},
               const Execution& execution = {});

}  // namespace erpmeter
