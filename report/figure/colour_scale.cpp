#include "report/figure/colour_scale.hpp"

#include "engine/request/measure_catalog.hpp"

namespace erpmeter::report {
namespace {

double reach_of(Extent range) { return std::max(-range.low, range.high); }

}  // namespace

bool has_sign(const Measure& measure) {
  return engine::can_be_negative(measure) && !engine::is_latency(measure);
}

ColourScale::ColourScale(Extent values, bool is_signed, const Choice& choice) {
  constexpr double usual_steps = 10;
  if (is_signed && !values.is_empty()) values = {-reach_of(values), reach_of(values)};
  range_ = choice.range.value_or(opened(values));
  const double usual_step = round_step(range_.size() / usual_steps);
  step_ = choice.step_in(range_, usual_steps);
  if (!choice.range) range_ = rounded_out(range_, step_);

  std::span<const Colour> colours = choice.colours;
  // The middle one of the user's colours stands for 0, as white would.
  const bool is_centred =
      is_signed &&
      (colours.empty() || (colours.size() % 2 == 1 && range_.low < 0 && range_.high > 0));
  if (colours.empty())
    colours = is_signed ? std::span<const Colour>(diverging_colours) : sequential_colours;
  const auto colour_at = [&](double value) {
    return blend(colours, is_centred ? 0.5 + value / reach_of(range_) / 2
                                     : (value - range_.low) / range_.size());
  };
  const double fine_step = std::min(step_, usual_step) / choice.shades_per_contour;
  const double shade_step = step_ / std::round(step_ / fine_step);
  const double slack = 1e-3 * shade_step;
  shades_.push_back({range_.low, {}, false});
  for (const double level : multiples_in({range_.low + slack, range_.high - slack}, shade_step))
    shades_.push_back({level, {}, std::abs(std::remainder(level, step_)) < slack});
  for (std::size_t i = 0; i < shades_.size(); ++i) {
    const double end = i + 1 < shades_.size() ? shades_[i + 1].level : range_.high;
    shades_[i].colour = colour_at((shades_[i].level + end) / 2);
  }
}

Colour ColourScale::colour_of(double value) const {
  return (std::ranges::lower_bound(shades_.begin() + 1, shades_.end(), value, {}, &Shade::level) -
          1)
      ->colour;
}

}  // namespace erpmeter::report
