#include "engine/plan/grid.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace erpmeter::engine {
namespace {

constexpr std::size_t fewest_spline_samples = 4;
constexpr std::size_t most_points = 10'000'000;

}  // namespace

Grid::Grid(const TimeAxis& axis, int interp, Convention convention)
    : rate_hz_(interp == 1 ? axis.rate_hz : std::round(axis.rate_hz * interp)),
      point_ms_(1000 / axis.rate_hz / interp),
      slack_ms_(1e-9 * 1000 / axis.rate_hz) {
  const std::size_t samples = axis.times_ms.size();
  if (samples * interp > most_points) {
    refuse_data(
        "{} samples at interp {} exceed the limit of {} points; lower interp or shorten the epoch",
        samples, interp, most_points);
  }
  if (interp == 1) {
    times_ms_ = axis.times_ms;
  } else if (samples < fewest_spline_samples) {
    refuse_data("interp {} needs {} samples, but the epoch has {}; use interp 1", interp,
                fewest_spline_samples, samples);
  } else if (convention == Convention::erplab) {
    spread_over_epoch(axis.times_ms, static_cast<int>(samples) * interp);
  } else {
    subdivide_intervals(axis.times_ms, interp);
  }
}

void Grid::spread_over_epoch(const std::vector<double>& sample_times, int count) {
  const double start = sample_times.front();
  const double end = sample_times.back();
  point_ms_ = (end - start) / (count - 1);
  const int last_interval = static_cast<int>(sample_times.size()) - 2;
  for (int point = 0, i = 0; point < count; ++point) {
    const double time = point == count - 1 ? end : start + point * (end - start) / (count - 1);
    while (i < last_interval && time >= sample_times[i + 1]) ++i;
    times_ms_.push_back(time);
    intervals_.push_back(i);
    offsets_.push_back((time - sample_times[i]) / (sample_times[i + 1] - sample_times[i]));
  }
}

void Grid::subdivide_intervals(const std::vector<double>& sample_times, int parts) {
  const int intervals = static_cast<int>(sample_times.size()) - 1;
  for (int point = 0; point <= intervals * parts; ++point) {
    const int i = std::min(point / parts, intervals - 1);
    const double offset = static_cast<double>(point - i * parts) / parts;
    times_ms_.push_back(std::lerp(sample_times[i], sample_times[i + 1], offset));
    intervals_.push_back(i);
    offsets_.push_back(offset);
  }
}

int Grid::nearest(double time_ms) const {
  const auto after =
      static_cast<int>(std::ranges::lower_bound(times_ms_, time_ms) - times_ms_.begin());
  if (after == 0) return 0;
  if (after == size()) return after - 1;
  // Stored times decide as they stand, as in ERPLAB. Rounding in computed ones must not break a
  // tie.
  const double slack = is_upsampled() ? slack_ms_ : 0;
  return times_ms_[after] - time_ms < time_ms - times_ms_[after - 1] - slack ? after : after - 1;
}

int Grid::at_or_before(double time_ms) const {
  const double steps_beyond = (time_ms + slack_ms_ - times_ms_.back()) / point_ms_;
  if (steps_beyond >= 1) return steps_beyond >= 2 ? size() + 1 : size();
  return static_cast<int>(std::ranges::upper_bound(times_ms_, time_ms + slack_ms_) -
                          times_ms_.begin()) -
         1;
}

lanes::Range Grid::points_within(double start_ms, double end_ms) const {
  const auto first = std::ranges::lower_bound(times_ms_, start_ms - slack_ms_);
  const auto end = std::ranges::upper_bound(times_ms_, end_ms + slack_ms_);
  return {static_cast<int>(first - times_ms_.begin()),
          static_cast<int>(end - times_ms_.begin()) - 1};
}

lanes::Range Grid::points_around(double start_ms, double end_ms) const {
  lanes::Range range = points_within(start_ms, end_ms);
  if (times_ms_[range.first] > start_ms + slack_ms_) --range.first;
  if (times_ms_[range.last] < end_ms - slack_ms_) ++range.last;
  return range;
}

}  // namespace erpmeter::engine
