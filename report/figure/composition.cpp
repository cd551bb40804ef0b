#include "report/figure/composition.hpp"

#include "base/encoding.hpp"
#include "base/names.hpp"

namespace erpmeter::report {

double write_lines(Layer& layer, std::string_view role, const std::vector<std::string>& lines,
                   Type type, Point top, Anchor anchor) {
  double height = 0;
  for (const std::string& line : lines) {
    layer.marks.emplace_back(Label{
        role, {top.x, top.y + height + 0.9 * type.size}, line, type.size, anchor, type.is_bold});
    height += type.line_height();
  }
  return height;
}

void require_room(double length, std::string_view remedy) {
  constexpr double least_length = 3 * io::points_per_mm;
  if (length < least_length)
    refuse_usage("the figure has too little room; give a larger --size, a smaller --font-size{}",
                 remedy);
}

Composition::Composition(const Look& look, double usual_width_mm, const std::string& usual_title)
    : look_(look) {
  drawing_.width = (look.size ? look.size->width_mm : usual_width_mm) * io::points_per_mm;
  const std::string& title = look.title.empty() ? usual_title : look.title;
  if (title.empty() || keyword(title) == "none") return;
  const Type type{look.font_size_pt * 9 / 8, true};
  top_ += write_lines(drawing_.all, "title", type.wrapped(title, width(), 4), type, {margin, top_},
                      Anchor::start);
  top_ += type.size / 3;
}

// Entries follow each other in a line as long as they fit.
double Composition::write_key(Layer& layer, const std::vector<KeyEntry>& entries, Type type,
                              double top) const {
  Point next{0, 0};
  double bottom = 0;
  for (const KeyEntry& entry : entries) {
    const double indent = entry.line ? 3 * type.size : entry.dot ? 1.2 * type.size : 0;
    const double length = indent + type.width_of(entry.text);
    if (next.x + length > width()) next = {0, bottom};
    const Point start{margin + next.x, top + next.y + (0.9 - half_digit) * type.size};
    if (entry.line)
      layer.marks.emplace_back(
          Shape{"sample", {{start, {start.x + indent - type.size / 2, start.y}}}, entry.line});
    if (std::optional<Dot> dot = entry.dot) {
      dot->centre = {start.x + type.size / 2, start.y};
      layer.marks.emplace_back(*dot);
    }
    bottom = next.y + write_lines(layer, "entry", type.wrapped(entry.text, width() - indent, 4),
                                  type, {start.x + indent, top + next.y}, Anchor::start);
    next.x += length + 1.5 * type.size;
  }
  return bottom;
}

void Composition::add_legend(const std::vector<KeyEntry>& entries) {
  Layer legend{"legend"};
  top_ += write_key(legend, entries, look_.type(), top_) + look_.font_size_pt / 2;
  add(std::move(legend));
}

Box Composition::place_body(double usual_height) {
  const double gap = notes_.empty() ? 0 : look_.font_size_pt / 2;
  Layer trial;
  const double below = gap + write_key(trial, notes_, look_.small(), 0) + margin;
  drawing_.height = look_.size && look_.size->height_mm ? *look_.size->height_mm * io::points_per_mm
                                                        : top_ + usual_height + below;
  const Box body{margin, top_, width(), drawing_.height - below - top_};
  top_ = body.bottom() + gap;
  return body;
}

Drawing Composition::finish(std::string_view caption) {
  Layer notes{"notes"};
  write_key(notes, notes_, look_.small(), top_);
  if (!notes_.empty()) add(std::move(notes));
  drawing_.caption = shown(caption);
  return std::move(drawing_);
}

}  // namespace erpmeter::report
