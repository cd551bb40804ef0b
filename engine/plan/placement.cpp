#include "engine/plan/placement.hpp"

#include <algorithm>
#include <cstdint>

#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "engine/support/errors.hpp"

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
        sample_ms_(1000 / axis.rate_hz),
        epoch_(fmt::format("{:g} to {:g} ms", first_ms_, last_ms_)) {}

  Placement place() {
    Placement placement{window(), baseline(), {}, 0, {}};
    if (measure_.kind != MeasureKind::lobe_area) placement.reads = placement.window.points;
    if (facts_of(measure_.kind).uses(uses_peak)) place_peak(placement);
    return placement;
  }

 private:
  [[nodiscard]] Stretch stretch(double start_ms, double end_ms) const {
    if (measure_.convention == Convention::erplab) {
      const lanes::Range points{grid_.nearest(start_ms), grid_.nearest(end_ms)};
      return {grid_.time_ms(points.first), grid_.time_ms(points.last), points};
    }
    start_ms = std::clamp(start_ms, first_ms_, last_ms_);
    end_ms = std::clamp(end_ms, first_ms_, last_ms_);
    return {start_ms, end_ms, grid_.points_around(start_ms, end_ms)};
  }

  Stretch window() {
    constexpr double rounding = 1e-9;
    const Window& asked = measure_.window;
    const double end_ms = asked.end_ms.value_or(asked.start_ms);
    const double samples_outside =
        std::max(first_ms_ - asked.start_ms, end_ms - last_ms_) / sample_ms_;
    if (samples_outside > most_clipped_samples + rounding) {
      refuse_data("window {} goes outside the epoch; choose times from {}", to_text(asked), epoch_);
    }
    if (samples_outside > rounding) {
      warnings_.push_back(
          fmt::format("window {} is clipped to the epoch, {}", to_text(asked), epoch_));
    }
    return stretch(asked.start_ms, end_ms);
  }

  std::optional<Stretch> baseline() {
    const Baseline& asked = measure_.baseline;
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
    if (asked.end_ms < first_ms_ || asked.start_ms > last_ms_) {
      refuse_data("baseline {}:{} lies outside the epoch; choose times from {}", asked.start_ms,
                  asked.end_ms, epoch_);
    }
    return stretch(asked.start_ms, asked.end_ms);
  }

  void warn_of_one_sample_baseline(std::string_view side, std::string_view sample) {
    warnings_.push_back(
        fmt::format("the epoch ({}) has no samples {} 0 ms, so baseline {} is its {} sample alone",
                    epoch_, side, baseline_names[measure_.baseline.kind], sample));
  }

  void place_peak(Placement& placement) const {
    const lanes::Range points =
        grid_.points_within(placement.window.start_ms, placement.window.end_ms);
    if (points.first > points.last) {
      refuse_data("window {} holds no sample that could be a peak; widen it to {:g}:{:g}",
                  to_text(measure_.window), grid_.time_ms(points.last),
                  grid_.time_ms(points.first));
    }
    const int scale = measure_.convention == Convention::continuous ? measure_.interp : 1;
    const int room = std::min(points.first, grid_.size() - 1 - points.last) / scale;
    if (measure_.neighborhood > room) refuse_neighborhood(room, scale);

    const int neighborhood = measure_.neighborhood * scale;
    placement.peak_points = points;
    placement.neighborhood = neighborhood;
    placement.reads = {points.first - neighborhood, points.last + neighborhood};
    if (measure_.kind == MeasureKind::fractional_peak_latency && neighborhood == 0) {
      placement.reads = placement.window.points;
    }
  }

  [[noreturn]] void refuse_neighborhood(int room, int scale) const {
    const std::int64_t margin = std::int64_t{measure_.neighborhood} * scale;
    std::string narrower;
    if (2 * margin < grid_.size()) {
      const auto points = static_cast<int>(margin);
      narrower = fmt::format(", or a window within {:g}:{:g}", grid_.time_ms(points),
                             grid_.time_ms(grid_.size() - 1 - points));
    }
    refuse_data(
        "neighborhood {} needs that many samples beyond each end of window {}, but the epoch is "
        "{}; "
        "use a neighborhood of at most {}{}",
        measure_.neighborhood, to_text(measure_.window), epoch_, room, narrower);
  }

  const Measure& measure_;
  const Grid& grid_;
  std::vector<std::string>& warnings_;
  double first_ms_;
  double last_ms_;
  double sample_ms_;
  std::string epoch_;
};

}  // namespace

Placement place(const Measure& measure, const TimeAxis& axis, const Grid& grid,
                std::vector<std::string>& warnings) {
  return Placer(measure, axis, grid, warnings).place();
}

}  // namespace erpmeter::engine
