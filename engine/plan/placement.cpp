#include "engine/plan/placement.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/errors.hpp"
#include "base/sum.hpp"
#include "engine/plan/ranges.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

constexpr int most_clipped_samples = 2;

class Placer {
 public:
  Placer(const Measure& measure, const TimeAxis& axis, const Grid& grid,
         std::vector<std::string>& warnings)
      : measure_(measure),
        grid_(grid),
        warnings_(warnings),
        first_ms_(axis.times_ms.front()),
        last_ms_(axis.times_ms.back()),
        sample_ms_(1000 / axis.rate_hz) {}

  Placement place() {
    Placement placement{window("window", measure_.window), baseline(measure_.baseline), {}, 0, {}};
    if (measure_.kind != MeasureKind::lobe_area) placement.reads = placement.window.points;
    if (facts_of(measure_.kind).uses(uses_peak) || measure_.kind == MeasureKind::peak_to_peak)
      place_peak(placement);
    if (measure_.kind == MeasureKind::slope) place_slope(placement);
    if (has_floor(measure_.kind)) place_floor(placement);
    widen_reads(placement);
    return placement;
  }

 private:
  [[nodiscard]] bool follows_merp() const { return measure_.convention == Convention::merp; }

  [[nodiscard]] std::string epoch() const {
    return fmt::format("{:g} to {:g} ms", first_ms_, last_ms_);
  }

  [[nodiscard]] Stretch of_points(std::int64_t first, std::int64_t last) const {
    const auto inside = [&](std::int64_t point) {
      return static_cast<int>(std::clamp<std::int64_t>(point, 0, grid_.size() - 1));
    };
    return {
        grid_.time_ms(inside(first)), grid_.time_ms(inside(last)), {inside(first), inside(last)}};
  }

  [[nodiscard]] Stretch stretch(double start_ms, double end_ms) const {
    if (measure_.convention == Convention::erplab)
      return of_points(grid_.nearest(start_ms), grid_.nearest(end_ms));
    if (follows_merp()) return of_points(grid_.at_or_before(start_ms), grid_.at_or_before(end_ms));
    start_ms = std::clamp(start_ms, first_ms_, last_ms_);
    end_ms = std::clamp(end_ms, first_ms_, last_ms_);
    return {start_ms, end_ms, grid_.points_around(start_ms, end_ms)};
  }

  // MNE and FieldTrip count in seconds, and 0.3:0.6 would pass for the sample at 0 ms.
  void check_for_seconds(std::string_view name, double start_ms, double end_ms) {
    constexpr double most_seconds = 10;
    if (const double given = std::isinf(start_ms) ? end_ms : start_ms;
        std::isinf(end_ms - start_ms) && given != 0 && std::abs(given) < 1) {
      refuse_data("{} has the time {:g}, as if in seconds; give it in ms, as {:g}", name, given,
                  1000 * given);
    }
    const double reach = std::max(std::abs(start_ms), std::abs(end_ms));
    const Window meant{std::round(1e6 * start_ms) / 1000, std::round(1e6 * end_ms) / 1000};
    if (reach == 0 || reach > most_seconds || meant.start_ms >= last_ms_ ||
        *meant.end_ms <= first_ms_)
      return;
    const bool are_two = end_ms > start_ms;
    const bool would_fit =
        meant.start_ms >= first_ms_ - sample_ms_ && *meant.end_ms <= last_ms_ + sample_ms_;
    const bool is_one_sample = std::round(start_ms / sample_ms_) == std::round(end_ms / sample_ms_);
    if (are_two && end_ms - start_ms < sample_ms_ && (would_fit || is_one_sample)) {
      refuse_data("{} {} spans less than a sample, as if in seconds; give it in ms, as {}", name,
                  to_text({start_ms, end_ms}), to_text(meant));
    }
    if (are_two ? *meant.end_ms <= last_ms_ + sample_ms_ : reach < 1) {
      warnings_.push_back(
          fmt::format("the {} ends at {:g} ms; if you meant seconds, give ms", name, end_ms));
    }
  }

  Stretch window(std::string_view name, const Window& asked) {
    constexpr double rounding = 1e-9;
    const double end_ms = asked.end_ms.value_or(asked.start_ms);
    const double samples_outside =
        std::max(first_ms_ - asked.start_ms, end_ms - last_ms_) / sample_ms_;
    if (samples_outside > most_clipped_samples + rounding) {
      refuse_data("{} {} goes outside the epoch; choose times from {}", name, to_text(asked),
                  epoch());
    }
    const bool reaches_last_point =
        follows_merp() && asked.start_ms >= first_ms_ && grid_.at_or_before(end_ms) < grid_.size();
    if (samples_outside > rounding && !reaches_last_point) {
      warnings_.push_back(
          fmt::format("{} {} is clipped to the epoch, {}", name, to_text(asked), epoch()));
    }
    check_for_seconds(name, asked.start_ms, end_ms);
    return stretch(asked.start_ms, end_ms);
  }

  // merp leaves out the point at an interval's end.
  std::optional<Stretch> half_open_baseline(const Baseline& asked) {
    const bool is_pre = asked.kind == Baseline::Kind::pre;
    const int first = is_pre ? 0 : std::max(grid_.at_or_before(asked.start_ms), 0);
    const int end = std::min(grid_.at_or_before(is_pre ? 0 : asked.end_ms), grid_.size());
    if (first < end) return of_points(first, end - 1);
    if (!is_pre) {
      refuse_data("baseline {}:{} holds no sample under merp's rules; choose a longer one from {}",
                  asked.start_ms, asked.end_ms, epoch());
    }
    warnings_.push_back(fmt::format(
        "the epoch ({}) has no samples before 0 ms, so nothing is subtracted", epoch()));
    return std::nullopt;
  }

  // An open end becomes the epoch's.
  Baseline checked_interval(Baseline asked) {
    const auto typed = [ends = Window{asked.start_ms, asked.end_ms}] { return to_text(ends); };
    if (asked.end_ms < first_ms_ || asked.start_ms > last_ms_)
      refuse_data("baseline {} lies outside the epoch; choose times from {}", typed(), epoch());
    check_for_seconds("baseline", asked.start_ms, asked.end_ms);
    if (std::isinf(asked.start_ms)) asked.start_ms = first_ms_;
    if (std::isinf(asked.end_ms)) asked.end_ms = last_ms_ + sample_ms_;
    // An epoch that is called -200 to 800 ms may lack the sample at either end.
    if (std::max(first_ms_ - asked.start_ms, asked.end_ms - last_ms_) > 1.001 * sample_ms_)
      warnings_.push_back(fmt::format("baseline {} is clipped to the epoch, {}", typed(), epoch()));
    return asked;
  }

  std::optional<Stretch> baseline(Baseline asked) {
    if (asked.kind == Baseline::Kind::interval) asked = checked_interval(asked);
    if (follows_merp() &&
        (asked.kind == Baseline::Kind::pre || asked.kind == Baseline::Kind::interval))
      return half_open_baseline(asked);
    switch (asked.kind) {
      case Baseline::Kind::none:
        return std::nullopt;
      case Baseline::Kind::all:
        return stretch(first_ms_, last_ms_);
      case Baseline::Kind::pre:
        if (first_ms_ >= 0) warn_of_one_sample_baseline("before", "first");
        return stretch(first_ms_, 0);
      case Baseline::Kind::post:
        if (last_ms_ <= 0) warn_of_one_sample_baseline("after", "last");
        return stretch(0, last_ms_);
      case Baseline::Kind::interval:
        break;
    }
    return stretch(asked.start_ms, asked.end_ms);
  }

  void warn_of_one_sample_baseline(std::string_view side, std::string_view sample) {
    warnings_.push_back(
        fmt::format("the epoch ({}) has no samples {} 0 ms, so baseline {} is its {} sample alone",
                    epoch(), side, side == "before" ? "pre" : "post", sample));
  }

  [[nodiscard]] int points_per_sample() const {
    return measure_.convention == Convention::erplab ? 1 : measure_.interp;
  }

  [[nodiscard]] lanes::Range room_for_peak(std::string_view name, const Window& asked,
                                           const Stretch& window) const {
    const lanes::Range points = grid_.points_within(window.start_ms, window.end_ms);
    if (points.first > points.last) {
      refuse_data("{} {} holds no sample that could be a peak; widen it to {:g}:{:g}", name,
                  to_text(asked), grid_.time_ms(points.last), grid_.time_ms(points.first));
    }
    const int room = std::min(points.first, grid_.size() - 1 - points.last) / points_per_sample();
    // merp instead lets no point that near the epoch's ends be a local peak.
    if (measure_.neighborhood > room && !follows_merp())
      refuse_neighborhood(fmt::format("{} {}", name, to_text(asked)), room);
    return points;
  }

  void place_peak(Placement& placement) const {
    const lanes::Range points = room_for_peak("window", measure_.window, placement.window);
    const int scale = points_per_sample();
    const int neighborhood = std::min(measure_.neighborhood, grid_.size() / scale + 1) * scale;
    placement.peak_points = points;
    placement.neighborhood = neighborhood;
    placement.reads = of_points(points.first - neighborhood, points.last + neighborhood).points;
    if (facts_of(measure_.kind).uses(uses_fraction) && neighborhood == 0)
      placement.reads = placement.window.points;
  }

  void place_floor(Placement& placement) {
    for (const auto& [name, ms] :
         {std::pair("width", measure_.peak_width_ms), {"duration", measure_.hold_ms}}) {
      if (ms > 0 && ms < std::min(sample_ms_, 1.0))
        refuse_data("{} {:g} is less than a sample, as if in seconds; give it in ms, as {:g}", name,
                    ms, 1000 * ms);
    }
    placement.reads = hull(placement.reads, placement.window.points);
    if (!measure_.counter_window) return;
    const Window& asked = *measure_.counter_window;
    const lanes::Range points =
        room_for_peak("counter-window", asked, window("counter-window", asked));
    placement.counter_points = points;
    placement.reads = hull(placement.reads, {points.first - placement.neighborhood,
                                             points.last + placement.neighborhood});
  }

  void place_slope(Placement& placement) const {
    const Stretch& window = placement.window;
    if (window.start_ms == window.end_ms)
      refuse_data("window {} is a single time here, which has no slope; widen it",
                  to_text(measure_.window));
    if (measure_.convention == Convention::continuous) {
      const double reach_ms = (measure_.points - 1) * sample_ms_ / 2;
      for (const double time_ms : {window.start_ms, window.end_ms})
        placement.slope_ends.push_back(stretch(time_ms - reach_ms, time_ms + reach_ms));
      return;
    }
    for (const std::int64_t point : {window.points.first, window.points.last})
      placement.slope_ends.push_back(
          of_points(point - (measure_.points - 1) / 2, point + measure_.points / 2));
  }

  // For measures that look beyond their window.
  void widen_reads(Placement& placement) {
    const MeasureFacts& facts = facts_of(measure_.kind);
    const auto include = [&](lanes::Range points) {
      placement.reads = hull(placement.reads, points);
    };
    const int last = grid_.size() - 1;
    const bool seeks_crossing =
        follows_merp() && facts.uses(uses_peak) && facts.uses(uses_fraction);
    if (measure_.kind == MeasureKind::peak_slope ||
        (seeks_crossing && measure_.edge == Edge::onset))
      placement.reads.first = 0;
    if (seeks_crossing && measure_.edge == Edge::offset) placement.reads.last = last;
    if (follows_merp() && measure_.kind == MeasureKind::ordered_peak_to_peak &&
        measure_.neighborhood == 0)
      placement.reads.last = last;
    if (facts.uses(uses_width)) {
      constexpr double rounding = 1e-9;
      const double width_ms = has_floor(measure_.kind) ? measure_.peak_width_ms : measure_.width_ms;
      placement.reach =
          static_cast<int>(std::min(width_ms / 2 / grid_.point_ms() + rounding, 1.0 + last));
      const lanes::Range peaks =
          hull(*placement.peak_points, placement.counter_points.value_or(lanes::Range()));
      include(of_points(peaks.first - placement.reach, peaks.last + placement.reach).points);
    }
    if (measure_.kind == MeasureKind::baseline_onset_latency) {
      placement.noise =
          measure_.baseline.kind == Baseline::Kind::none ? baseline({}) : placement.baseline;
      if (placement.noise) include(placement.noise->points);
    }
  }

  [[noreturn]] void refuse_neighborhood(std::string_view window, int room) const {
    const std::int64_t margin = std::int64_t{measure_.neighborhood} * points_per_sample();
    std::string narrower;
    if (2 * margin < grid_.size()) {
      const auto points = static_cast<int>(margin);
      narrower = fmt::format(", or a window within {:g}:{:g}", grid_.time_ms(points),
                             grid_.time_ms(grid_.size() - 1 - points));
    }
    refuse_data(
        "neighborhood {} needs that many samples beyond each end of {}, but the epoch is {}; "
        "use a neighborhood of at most {}{}",
        measure_.neighborhood, window, epoch(), room, narrower);
  }

  const Measure& measure_;
  const Grid& grid_;
  std::vector<std::string>& warnings_;
  double first_ms_;
  double last_ms_;
  double sample_ms_;
};

}  // namespace

Placement place(const Measure& measure, const TimeAxis& axis, const Grid& grid,
                std::vector<std::string>& warnings) {
  return Placer(measure, axis, grid, warnings).place();
}

Measure with_some_window(Measure measure, const TimeAxis& axis) {
  if (!has_own_windows(measure)) return with_fixed_window(std::move(measure));
  const std::vector<double>& times = axis.times_ms;
  const std::size_t middle = times.size() / 2;
  return in_window(std::move(measure), {times[std::max<std::size_t>(middle, 1) - 1],
                                        times[std::min(middle + 1, times.size() - 1)]});
}

void subtract_baseline(const Placement& placement, std::span<double> epoch) {
  if (!placement.baseline) return;
  const auto [first, last] = placement.baseline->points;
  const double level = added_up(epoch.subspan(first, last + 1 - first)) / (last + 1 - first);
  for (double& sample : epoch) sample -= level;
}

}  // namespace erpmeter::engine
