// The facts about each kind of measure: its names, its unit and the options that it uses.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/names.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

enum class Quantity : std::uint8_t { amplitude, latency, area, slope };
enum class WindowTimes : std::uint8_t { one, two, one_or_two };

// Groups of options, as bits.
enum Uses : unsigned {
  uses_common = 1,
  uses_peak = 2,
  uses_area = 4,
  uses_fraction = 8,
  uses_edge = 16,
  uses_polarity = 32,
  uses_second_fraction = 64,
  uses_duration = 128,
  uses_factor = 256,
  uses_width = 512,
  uses_points = 1024,
  uses_counter_peak = 1 << 11,
  uses_floor = 1 << 12,
  uses_threshold = 1 << 13,
  // Any measure's window can follow the data. The second needs a localizer.
  uses_adaptive_window = 1 << 18,
  uses_localizer = 1 << 19,
  // These depend on the transform, not on the measure. They come last.
  uses_transform = 1 << 20,
  uses_filter = 1 << 21,
  uses_cutoff = 1 << 22,
};

struct MeasureFacts {
  std::string_view name;
  Quantity quantity;
  WindowTimes times;
  unsigned options;
  // For a paper. report/text/wording.cpp fills in the fields.
  std::string_view title;
  std::string_view definition;

  [[nodiscard]] bool uses(Uses group) const {
    return ((options | uses_common | uses_adaptive_window) & group) != 0;
  }
};

const MeasureFacts& facts_of(MeasureKind kind);

// In the order of MeasureKind.
std::span<const std::string_view> measure_names();

// ERPLAB's names for the area measures also say which area.
struct MeasureName {
  MeasureKind kind;
  std::optional<Area> area;
};

MeasureName parse_measure_name(std::string_view typed);
std::vector<MeasureName> parse_measure_names(std::string_view list);

// The name with the area or edge that sets it apart: "positive-area", "fractional-peak-offset".
std::string specific_name(const Measure& measure);

// It is one of those above a raised floor, or the onset at a threshold.
bool has_floor(MeasureKind kind);
// Whether it is about what lies below the baseline.
bool looks_downward(const Measure& measure);
bool can_be_negative(const Measure& measure);
// The score of a sum of waves is the sum of their scores, and so noise does not bias it.
bool is_linear(const Measure& measure);
bool is_latency(const Measure& measure);
// Its score is a time that moves only in steps.
bool snaps_to_points(const Measure& measure);

std::string unit_of(MeasureKind kind, std::string_view amplitude_unit, std::string_view time_unit);

inline constexpr Names<Area, 4> area_names{"area",
                                           {"rectified", "positive", "negative", "integral"}};
inline constexpr Names<Polarity, 2> polarity_names{"polarity", {"positive", "negative"}};
inline constexpr Names<IfNoPeak, 3> if_no_peak_names{"if-no-peak", {"nan", "absolute", "error"}};
inline constexpr Names<Edge, 2> edge_names{"edge", {"onset", "offset"}};
inline constexpr Names<Convention, 3> convention_names{"convention",
                                                       {"erplab", "continuous", "merp"}};
inline constexpr Names<Localizer::Scope, 3> localizer_names{"localizer",
                                                            {"none", "study", "person"}};
inline constexpr Names<FilterDesign, 2> design_names{"design", {"butter", "fir"}};
inline constexpr Names<Baseline::Kind, 4> baseline_names{"baseline",
                                                         {"pre", "post", "all", "none"}};

}  // namespace erpmeter::engine
