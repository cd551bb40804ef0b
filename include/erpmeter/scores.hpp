// Measuring data that is in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/buffer.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/execution.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter {

// Why a score is missing or doubtful; docs/measures.md explains each. Where several apply, it is
// the last of them in this list.
enum class Status : std::uint8_t {
  ok,
  opposite_sign,
  peak_at_edge,
  peak_beyond_window,
  no_area,
  no_crossing,
  no_onset,
  outside_epoch,
  no_local_peak,
  no_second_peak,
  missing_data,
  empty_bin,
  unscored_draws,  // only of an SME, and only in the place of ok
};

// As tables give it, such as "no-local-peak". The text lasts as long as the program.
std::string_view name_of(Status status);
// As tables give it, such as "peak-latency". The text lasts as long as the program.
std::string_view name_of(MeasureKind kind);

// The scores of bare waveforms.
struct Scores {
  std::size_t measures = 0;
  std::size_t waveforms = 0;
  Buffer<double> values;    // [measure][waveform]
  Buffer<Status> statuses;  // likewise
};

// Measures waveforms that lie one after another, such as a files × bins × channels × samples
// tensor, in one pass and without copying them. Each has a sample for each time of the axis, or it
// throws DataError, as it does for a window outside the axis. A localizer or a table of windows
// needs an ERPset, and throws UsageError here.
Scores measure(std::span<const double> waveforms, const TimeAxis& axis,
               std::span<const Measure> measures, const Execution& execution = {});
// The same for waveforms of floats.
Scores measure(std::span<const float> waveforms, const TimeAxis& axis,
               std::span<const Measure> measures, const Execution& execution = {});

struct ScoredBin {
  int number = 0;  // from 1; 0 for the difference wave of a contrast
  std::string label;
  double trials = 0;
};

struct ScoredChannel {
  int number = 0;  // from 1; clusters follow the ERPset's own channels
  std::string label;
  std::string unit;  // of the score
  std::string waveform_unit{};
};

// One request's scores in one ERPset. Each list of numbers is [bin][channel].
struct RequestScores {
  std::vector<ScoredBin> bins;
  std::vector<ScoredChannel> channels;
  Window window;  // as measured
  std::vector<double> values;
  std::vector<Status> statuses;
  std::vector<double> baseline_levels;
  std::vector<double> first_times_ms;   // the peak, or the lobe's start, if the measure has one
  std::vector<double> second_times_ms;  // the lobe's end, or another point that the score rests on
  std::string time_unit = "ms";         // Hz in a power spectrum
  std::vector<double> floor_levels{};   // above the baseline, if the measure has one
  // Of each score, but only where people have their own windows. One that could not be found is
  // NaN, and `window` is the first.
  std::vector<Window> windows{};

  // The window of the score at that place in `values`.
  [[nodiscard]] const Window& window_of(std::size_t score) const {
    return windows.empty() ? window : windows[score];
  }
};

// All that a plan scores in one ERPset.
struct ErpsetScores {
  std::filesystem::path path;
  std::string name;
  std::vector<RequestScores> requests;  // in the plan's order
};

// Transforms and measures one ERPset, which it leaves as it is. A study's localizer looks at this
// ERPset alone. It throws DataError for a bin or channel that the ERPset lacks.
ErpsetScores measure(const Erpset& erpset, const Plan& plan, const Execution& execution = {});

}  // namespace erpmeter
