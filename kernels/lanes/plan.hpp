// A compiled plan: all that a kernel knows of the request.
//
// Tables are offsets into Plan::reals or Plan::indices rather than pointers, so that a plan moves
// to a GPU as a few flat arrays. The structs have no member functions, because the linker could
// keep a copy that was compiled for an instruction set which the CPU lacks.
#pragma once

#include <cstdint>

namespace erpmeter::lanes {

inline constexpr int none = -1;

// Both ends are included.
struct Range {
  int first = 0;
  int last = -1;
};

// Anything linear in the spline, as a weighted sum of how far the samples are from the pivot. That
// makes it exact on a flat line. A sample's influence shrinks to about a quarter with each step, so
// most weights are negligible.
struct SplineSum {
  int weights = none;  // reals, for the whole epoch
  int pivot = 0;
  Range near;  // the others together are below rounding, unless their samples are enormous
};

// The not-a-knot spline over the samples that traces are made from. It is described by the
// "curvature" at each sample: one sixth of its second derivative. Given those at both ends, the
// rest solve a tridiagonal system, which is eliminated from both ends toward the middle.
struct Spline {
  Range samples;
  SplineSum first_curvature;
  SplineSum last_curvature;
  int steps = none;  // reals: the time from each sample to the next; none if no trace is upsampled
  int inverse_steps = none;
  int inverse_diagonal = none;  // reals, by sample: the factorised system
  int outer = none;             // the share of the neighbour toward the nearer end
  int inner = none;             // and of the one toward the middle
};

// A linear function of the samples whose weights add up to one: a baseline, mean or amplitude.
struct Average {
  Range samples;       // empty if it is upsampled
  int weights = none;  // reals; none for the plain mean
  SplineSum upsampled{};
  bool is_left_to_sweep = false;
};

// The baseline-corrected, upsampled stretch of waveform on which peaks and areas are found.
struct Trace {
  // -1 turns it over, so that every peak is a maximum and every area is above zero.
  double sign = 1;
  Range samples;  // the original samples that it is made from
  int length = 0;
  int first_feature = none;  // if it is not upsampled: that of its first sample
  int interval_ends = none;  // indices: how many points lie before each interval's end
  int offsets = none;        // reals: each point's place in its interval, 0 to 1; none if original
};

struct PeakRule {
  int neighborhood = 0;
  bool median_of_ties = false;
  bool falls_back_to_highest = false;
  bool latest_wins = false;
  Range may_be_local;  // the points whose neighbourhood is inside the epoch
};

// Where the waveform counts as having fallen to a fraction of its peak.
enum class CrossingRule : std::uint8_t {
  sampled,  // the first point at or below it
  exact,    // between points
  by_size,  // the first whose absolute value is less, or else the epoch's end
};

// What is done to an operation's result.
enum class Finish : std::uint8_t {
  nothing,
  whole_ms,       // rounds it down
  share_of_area,  // turns an area latency into that fraction of the area
};

// A point y counts as max(y, y * below_zero): 0 ignores what is below zero, -1 rectifies it and 1
// subtracts it.
struct AreaRule {
  double below_zero = 0;
  double scale = 1;  // turns a sum of doubled trapezoids into the area's unit
};

// A window that starts and ends between points of the trace.
struct Cut {
  Range points;             // the points at or just outside the window's ends
  double start_weight = 0;  // how far the window starts into its first segment, 0 to 1
  double end_weight = 0;    // how far it ends before the end of its last
  int times = none;  // reals, indexed like the trace: its times, clamped to the window. Without
                     // them, the cut is just its points
};

struct FloorRule {
  double share = 0;      // of the way from zero, or from the counter peak, up to the peak
  double height = 0;     // of one that is fixed
  Range counter_window;  // empty without a counter peak
  bool takes_whole_window = false;
};

enum class Operation : std::uint8_t {
  average,
  peak_height,
  peak_time,
  sampled_crossing_time,
  crossing_time,
  sampled_area,
  sampled_area_time,
  sampled_lobe,
  exact_area,
  exact_area_time,
  exact_lobe,
  summed_area,
  summed_area_time,
  root_mean_square,
  centroid_time,
  peak_to_peak,
  peak_to_next_peak,
  crossing_height,
  sustained_onset,
  onset_beyond_noise,
  extrapolated_onset,
  mean_around_peak,
  slope,
  slope_to_peak,
  floor_area,
  floor_area_time,
  floor_crossing_time,
  floor_width,
  threshold_onset,
};

// What else is done in the sweep that builds a trace from original samples.
struct Fusion {
  Range window;          // the points of both; without either, the whole trace
  int area_step = none;  // in Plan::steps: whose running area it leaves
  int mean = none;       // in Plan::averages
};

// For steps that are scored from bounds on the spline's intervals, without building their trace.
// Their point p lies origin + p × spacing samples after the trace's first sample.
struct Bounds {
  int steps = 0;                // how many do, from this one on
  bool gives_same_bits = true;  // as the general code; only an exact integral is summed otherwise
  double origin = 0;
  double spacing = 0;
  double rounding = 0;      // how far a point may be from the trace's, relative to the largest
  int first_points = none;  // reals: of each interval, and then the trace's length
  int most_points = 0;      // in an interval
  int area_weights = none;  // reals, [interval][4]: from Bezier points to the window's part
};

// One measure. Indices other than those in `trace` count points of the trace.
struct Step {
  Operation operation = Operation::average;
  int output = 0;

  // False where the step can use what an earlier one left.
  bool builds_trace = false;
  bool finds_peak = false;
  bool integrates = false;
  bool attempts_peak = false;  // by the fast path first
  Fusion fusion;
  Bounds bounds;

  int baseline = none;  // in Plan::averages
  int average = none;
  int second_average = none;
  Trace trace;
  int running_area = none;    // for measures that have one: how many rows after the trace it starts
  int times = none;           // reals: the time to report for each point
  int times_by_count = none;  // reals: an area latency, by how many points are below its target
  Range window;
  Range reads;  // where a NaN voids the score
  Cut cut;
  Cut noise;  // whose runs an onset must exceed
  PeakRule peak;
  AreaRule area;
  FloorRule floor;
  CrossingRule crossing = CrossingRule::sampled;
  Finish finish = Finish::nothing;
  double fraction = 0;
  double second_fraction = 0;
  double reach = 0;         // of a mean around a peak, in points to either side
  double shortest_run = 0;  // that makes an onset, in points
  double noise_factor = 0;  // by which an onset's area must exceed that of any run in `noise`
  double span_s = 0;        // between the ends of a slope
  double point_ms = 0;
  int direction = -1;  // from the peak to its crossing
  bool has_two_seeds = false;
};

// Where each part of a tile's scratch memory starts, in rows. The samples start at row 0.
struct Layout {
  int curvatures = 0;
  int averages = 0;
  int trace = 0;
  int rows = 0;
};

struct Plan {
  int samples = 0;
  bool has_counts = false;  // whole numbers, whose baselines are cut to whole numbers too
  bool upsamples = false;   // and so depends on every sample
  Layout layout;
  Spline spline;

  const Range* loads = nullptr;  // the samples that the plan reads
  int load_count = 0;
  const Average* averages = nullptr;
  int average_count = 0;
  const Step* steps = nullptr;
  int step_count = 0;
  // See weighting.hpp. First come samples, and then rows that the linear stage leaves.
  int feature_count = 0;
  Range row_features;
  int feature_rows = none;  // indices: the row of each of those

  const double* reals = nullptr;
  int real_count = 0;
  const int* indices = nullptr;
  int index_count = 0;
};

}  // namespace erpmeter::lanes
