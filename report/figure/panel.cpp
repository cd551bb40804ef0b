#include "report/figure/panel.hpp"

#include "base/encoding.hpp"
#include "base/errors.hpp"

namespace erpmeter::report {
namespace {

// In font sizes.
constexpr double tick_length = 0.35;
constexpr double number_gap = 0.6;

// The stretches of successive places that are kept.
template <class IsKept>
std::vector<std::pair<std::size_t, std::size_t>> runs_where(std::size_t count, IsKept is_kept) {
  std::vector<std::pair<std::size_t, std::size_t>> runs;
  for (std::size_t i = 0; i < count; ++i) {
    if (!is_kept(i)) continue;
    if (runs.empty() || runs.back().second != i) runs.emplace_back(i, i);
    ++runs.back().second;
  }
  return runs;
}

double step_for(Extent range, const ScaleChoice& choice, double length, double spacing) {
  return choice.step_in(range, std::clamp(length / spacing, 2.0, 9.0));
}

}  // namespace

double ScaleChoice::step_in(Extent shown, double usual_count) const {
  constexpr Extent allowed_counts{0.1, 100};
  const double usual = round_step(shown.size() / usual_count);
  if (step && !allowed_counts.holds(shown.size() / *step))
    refuse_usage("ticks every {:g} are too {} from {:g} to {:g}; give a step such as {:g}", *step,
                 *step < usual ? "many" : "few", shown.low, shown.high, usual);
  return step.value_or(usual);
}

double Scale::share_of(double value) const {
  const double share = is_logarithmic
                           ? std::log(value / range.low) / std::log(range.high / range.low)
                           : (value - range.low) / range.size();
  // Drawing programs lose their way among points that are very far out.
  return std::clamp(is_reversed ? 1 - share : share, -100.0, 100.0);
}

double Scale::widest_tick(Type type) const {
  double width = 0;
  for (const double tick : ticks) width = std::max(width, type.width_of(tick_text(tick)));
  return width;
}

std::vector<double> Scale::numbered(double length, double room) const {
  if (ticks.size() < 2 || is_logarithmic) return ticks;
  const double step = ticks[1] - ticks[0];
  return multiples_in(range, step * std::ceil(room * range.size() / length / step));
}

Scale scale_across(Extent data, const ScaleChoice& choice, double length, const Look& look) {
  Extent range = choice.range.value_or(opened(data));
  const double step = step_for(range, choice, length, 3.3 * look.small().size);
  // An epoch that is called -200 to 800 ms may lack the sample at either end.
  const Extent round = rounded_out(range, step);
  const double near = choice.range ? 0 : range.size() / 80;
  if (range.low - round.low < near) range.low = round.low;
  if (round.high - range.high < near) range.high = round.high;
  return {range, multiples_in(range, step)};
}

Scale scale_up(Extent data, const ScaleChoice& choice, double length, const Look& look) {
  constexpr double most_stretch = 1.35;
  Extent range = choice.range.value_or(opened(data));
  double step = step_for(range, choice, length, 2 * look.small().size);
  // The few ticks of a small panel may lie far beyond the data.
  const bool ends_at_ticks =
      choice.step || rounded_out(range, step).size() < most_stretch * range.size();
  if (!choice.range)
    range = rounded_out(range, ends_at_ticks ? step : round_step(range.size() / 10));
  if (!choice.step && multiples_in(range, step).size() < 2) step = round_step(step / 3);
  return {range, multiples_in(range, step)};
}

double room_left(const Scale& up, const Look& look) {
  return up.widest_tick(look.small()) + (number_gap + 1.4) * look.font_size_pt;
}

double room_below(const Look& look) {
  return (number_gap + 0.1) * look.font_size_pt + look.small().size + look.type().line_height();
}

Panel::Panel(const Look& look, Box box, const Scale& across, const Scale& up, std::string name)
    : look_(look), box_(box), across_(across), up_(up) {
  layer_.name = std::move(name);
  // A line along the top keeps its whole width.
  const double bleed = look.line_width_pt;
  data_.clip = Box{box.left, box.top - bleed, box.width, box.height + 2 * bleed}.outline();
}

Point Panel::at(double x, double y) const {
  return {box_.left + box_.width * across_.share_of(x),
          box_.bottom() - box_.height * up_.share_of(y)};
}

void Panel::shade(Extent across) {
  const double left = at(across.low, 0).x;
  const double right = at(across.high, 0).x;
  const double width = std::max(right - left, look_.line_width_pt);
  const Box shaded{(left + right - width) / 2, box_.top, width, box_.height};
  data_.marks.emplace_back(Shape{"window", {shaded.outline()}, {}, Colour{0xeeeeee}});
}

void Panel::rule_at_x(double x, const Pen& pen) {
  if (!across_.range.holds(x)) return;
  const double place = at(x, 0).x;
  data_.marks.emplace_back(Shape{"rule", {{{place, box_.top}, {place, box_.bottom()}}}, pen});
}

void Panel::rule_at_y(double y, const Pen& pen) {
  if (!up_.range.holds(y)) return;
  const double place = at(across_.range.low, y).y;
  data_.marks.emplace_back(Shape{"rule", {{{box_.left, place}, {box_.right(), place}}}, pen});
}

void Panel::add_band(std::span<const double> xs, std::span<const double> ys,
                     std::span<const double> half_widths, Colour colour, const std::string& name) {
  Shape band{.role = "band", .lines = {}, .fill = colour, .opacity = 0.2, .name = shown(name)};
  const auto is_known = [&](std::size_t i) { return engine::is_drawable(ys[i] + half_widths[i]); };
  for (const auto& [first, end] : runs_where(xs.size(), is_known)) {
    Polyline& outline = band.lines.emplace_back();
    for (std::size_t i = first; i < end; ++i) outline.push_back(at(xs[i], ys[i] + half_widths[i]));
    for (std::size_t i = end; i-- > first;) outline.push_back(at(xs[i], ys[i] - half_widths[i]));
  }
  if (!band.lines.empty()) data_.marks.emplace_back(std::move(band));
}

void Panel::add_line(std::string_view role, std::span<const double> xs, std::span<const double> ys,
                     const Pen& pen, const std::string& name) {
  Shape shape{.role = role, .lines = {}, .pen = pen, .name = shown(name)};
  const auto is_known = [&](std::size_t i) { return engine::is_drawable(ys[i]); };
  for (const auto& [first, end] : runs_where(xs.size(), is_known)) {
    Polyline& line = shape.lines.emplace_back();
    for (std::size_t i = first; i < end; ++i) line.push_back(at(xs[i], ys[i]));
  }
  if (!shape.lines.empty()) data_.marks.emplace_back(std::move(shape));
}

void Panel::add_ticks(Point origin, double inside, double outside) {
  Shape across{"x-axis", {{{box_.left, origin.y}, {box_.right(), origin.y}}}, look_.rule()};
  for (const double tick : across_.ticks) {
    const double x = at(tick, 0).x;
    across.lines.push_back({{x, origin.y - inside}, {x, origin.y + outside}});
  }
  Shape up{"y-axis", {{{origin.x, box_.top}, {origin.x, box_.bottom()}}}, look_.rule()};
  for (const double tick : up_.ticks) {
    const double y = at(across_.range.low, tick).y;
    up.lines.push_back({{origin.x + inside, y}, {origin.x - outside, y}});
  }
  layer_.marks.emplace_back(std::move(across));
  layer_.marks.emplace_back(std::move(up));
}

void Panel::add_axes(bool numbers_across, bool numbers_up) {
  add_ticks({box_.left, box_.bottom()}, 0, tick_length * look_.font_size_pt);
  const Type type = look_.small();
  const double gap = number_gap * look_.font_size_pt;
  if (numbers_across) {
    for (const double tick : across_.numbered(box_.width, across_.widest_tick(type) + 1)) {
      const Point place{at(tick, 0).x, box_.bottom() + gap + 2 * half_digit * type.size};
      layer_.marks.emplace_back(Label{"x-tick", place, tick_text(tick), type.size});
    }
  }
  if (!numbers_up) return;
  for (const double tick : up_.numbered(box_.height, type.size)) {
    const Point place{box_.left - gap, at(across_.range.low, tick).y + half_digit * type.size};
    layer_.marks.emplace_back(Label{"y-tick", place, tick_text(tick), type.size, Anchor::end});
  }
}

void Panel::add_crossed_axes() {
  const auto nearest_zero = [](Extent range) { return std::clamp(0.0, range.low, range.high); };
  const double reach = std::min(tick_length * look_.font_size_pt, box_.height / 15) / 2;
  add_ticks(at(nearest_zero(across_.range), nearest_zero(up_.range)), reach, reach);
}

void Panel::add_title_across() {
  const double top = box_.bottom() + room_below(look_) - look_.type().line_height();
  write_lines(layer_, "x-title", {across_.title}, look_.type(), {box_.middle().x, top},
              Anchor::middle);
}

void Panel::add_title_up(double middle) {
  const double size = look_.font_size_pt;
  layer_.marks.emplace_back(Label{.role = "y-title",
                                  .at = {box_.left - room_left(up_, look_) + 0.8 * size, middle},
                                  .text = shown(up_.title),
                                  .size = size,
                                  .reads_upward = true});
}

Layer Panel::finish() {
  layer_.below.insert(layer_.below.begin(), std::move(data_));
  return std::move(layer_);
}

}  // namespace erpmeter::report
