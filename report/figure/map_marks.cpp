#include "report/figure/map_marks.hpp"

#include "base/encoding.hpp"

namespace erpmeter::report {

Layer MapPainter::surface(const Head::Regions& regions, const ColourScale& scale,
                          const Placing& placing) const {
  const std::vector<ColourScale::Shade>& shades = scale.shades();
  const std::vector<Polyline> disc = placing.of(std::vector<Polyline>(1, head_.edge()));
  Layer layer{.role = "surface", .clip = disc.front()};
  std::vector<io::Mark> contours;
  const bool has_colours = choices_.style != MapStyle::contours;
  if (has_colours) layer.marks.emplace_back(Shape{"shade", disc, {}, shades[0].colour});
  for (std::size_t i = 1; i < shades.size(); ++i) {
    if (regions[i - 1].empty()) continue;
    const std::vector<Polyline> lines = placing.of(regions[i - 1]);
    if (has_colours) layer.marks.emplace_back(Shape{"shade", lines, {}, shades[i].colour});
    if (!shades[i].is_contour || choices_.style == MapStyle::smooth) continue;
    const double width = look_.line_width_pt * (has_colours ? 0.35 : 0.5);
    Pen pen{{0x333333}, width};
    if (shades[i].level < 0) pen.dashes = {5 * width, 3.5 * width};
    contours.emplace_back(Shape{.role = "contour",
                                .lines = lines,
                                .pen = pen,
                                .is_closed = true,
                                .name = tick_text(shades[i].level)});
  }
  std::ranges::move(contours, std::back_inserter(layer.marks));
  return layer;
}

Dot MapPainter::significant_mark(double radius) const {
  return {"significant", {}, radius, io::white, Pen{io::black, 0.6 * look_.line_width_pt}};
}

double MapPainter::add_channel(Layer& layer, const ScoreMap& scores, std::size_t channel,
                               const Placing& placing, const ColourScale* colours) const {
  const Point place = placing.of(head_.places()[channel]);
  const std::string& name = labels_[channel];
  const double room = head_.spacing() * placing.scale;
  const double value = scores.values[channel];
  double radius = std::min(room / 11, 0.9 * look_.line_width_pt);
  if (!engine::is_drawable(value)) {
    radius = room / 6;
    const auto stroke = [&](double up) {
      return Polyline{{place.x - radius, place.y - up}, {place.x + radius, place.y + up}};
    };
    layer.marks.emplace_back(Shape{.role = "missing",
                                   .lines = {stroke(radius), stroke(-radius)},
                                   .pen = look_.rule(),
                                   .name = name});
  } else if (colours != nullptr) {
    radius = (choices_.electrodes == Electrodes::labels ? 0.24 : 0.34) * room;
    layer.marks.emplace_back(
        Dot{"channel", place, radius, colours->colour_of(value), look_.rule(), name});
  } else if (choices_.electrodes != Electrodes::none) {
    layer.marks.emplace_back(Dot{"channel", place, radius, io::black, {}, name});
  }
  if (!scores.is_significant.empty() && scores.is_significant[channel]) {
    Dot mark = significant_mark(std::min(room / 5, 2.2 * look_.line_width_pt));
    mark.centre = place;
    mark.name = name;
    radius = std::max(radius, mark.radius);
    layer.marks.emplace_back(std::move(mark));
  }
  return radius;
}

Layer MapPainter::map(const ScoreMap& scores, const ColourScale& scale, Box square) const {
  const std::optional<Head::Regions> regions = head_.regions(scores.values, scale);
  // Dots and labels reach beyond their places.
  const bool has_labels = choices_.electrodes == Electrodes::labels;
  const double reach = head_.reach() + head_.spacing() * (has_labels ? 0.55 : 0.3);
  const Placing placing{square.middle(), square.width / 2 / reach};
  Layer layer{"map", shown(scores.condition->name)};
  if (regions) layer.below.push_back(surface(*regions, scale, placing));
  layer.marks.emplace_back(
      Shape{"outline", placing.of(head_outline()), Pen{io::black, 0.75 * look_.line_width_pt}});
  const Type type{
      std::clamp(head_.spacing() * placing.scale / 3, look_.font_size_pt / 2, look_.small().size)};
  Layer lettering;
  for (std::size_t channel = 0; channel < labels_.size(); ++channel) {
    const double radius = add_channel(layer, scores, channel, placing, regions ? nullptr : &scale);
    if (!has_labels) continue;
    const Point place = placing.of(head_.places()[channel]);
    write_lines(lettering, "channel-label",
                type.wrapped(replaced(labels_[channel], "EEG ", ""), 5 * type.size, 1), type,
                {place.x, place.y + radius}, Anchor::middle);
  }
  std::ranges::move(lettering.marks, std::back_inserter(layer.marks));
  return layer;
}

double MapPainter::bar_width(const ColourScale& scale) const {
  return 2.6 * look_.font_size_pt + Scale{scale.range(), scale.ticks()}.widest_tick(look_.small());
}

Layer MapPainter::bar(const ColourScale& scale, std::string_view unit, Box room) const {
  const Type type = look_.small();
  const double size = look_.font_size_pt;
  const double height = std::min(std::max(0.7 * room.height, room.height - 3 * size), 14 * size);
  const Box box{room.left + size, room.middle().y - height / 2 + size / 2, 0.8 * size, height};
  const auto y_of = [&](double value) {
    return box.bottom() - box.height * (value - scale.range().low) / scale.range().size();
  };
  Layer layer{"colour-bar"};
  for (const ColourScale::Shade& shade : scale.shades()) {
    const Box above{box.left, box.top, box.width, y_of(shade.level) - box.top};
    layer.marks.emplace_back(Shape{"shade", {above.outline()}, {}, shade.colour});
  }
  layer.marks.emplace_back(Shape{"frame", {box.outline()}, look_.rule(), {}, true});

  const std::vector<double> ticks = scale.ticks();
  Shape marks{"y-axis", {}, look_.rule()};
  for (const double tick : ticks)
    marks.lines.push_back({{box.right(), y_of(tick)}, {box.right() + size / 4, y_of(tick)}});
  layer.marks.emplace_back(std::move(marks));
  for (const double tick : Scale{scale.range(), ticks}.numbered(box.height, 1.3 * type.size)) {
    const Point place{box.right() + size / 2, y_of(tick) + half_digit * type.size};
    layer.marks.emplace_back(Label{"y-tick", place, tick_text(tick), type.size, Anchor::start});
  }
  if (unit != "unknown")
    write_lines(layer, "unit", {shown(unit)}, look_.type(), {box.left, box.top - 1.6 * size},
                Anchor::start);
  return layer;
}

}  // namespace erpmeter::report
