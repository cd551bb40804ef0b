// What all figures have: a size, type, and a title and legend above their body and notes below it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/figure/lettering.hpp"
#include "report/figure/palette.hpp"
#include "report/figure/ticks.hpp"

namespace erpmeter::report {

using io::Anchor, io::Dot, io::Drawing, io::Label, io::Layer, io::Pen, io::Shape;
using io::Point, io::Polyline;

// Of one and of two columns of a journal.
inline constexpr double narrow_mm = 85;
inline constexpr double wide_mm = 175;

struct Size {
  double width_mm = 0;
  std::optional<double> height_mm{};
};

// What the user may choose for any figure.
struct Look {
  std::optional<Size> size{};
  std::string title{};  // "none" for none, and empty for the usual one
  double font_size_pt = 8;
  double line_width_pt = 1;
  std::vector<Colour> colours{};

  [[nodiscard]] Type type() const { return {font_size_pt}; }
  [[nodiscard]] Type bold() const { return {font_size_pt, true}; }
  [[nodiscard]] Type small() const { return {font_size_pt * 7 / 8}; }
  [[nodiscard]] Pen rule() const { return {io::black, line_width_pt / 2}; }
  [[nodiscard]] Pen faint_rule() const { return {{0x8c8c8c}, line_width_pt / 2}; }
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
  [[nodiscard]] Point middle() const { return {left + width / 2, top + height / 2}; }
  [[nodiscard]] Polyline outline() const {
    return {{left, top}, {right(), top}, {right(), bottom()}, {left, bottom()}};
  }
};

// `top` is that of the first line. Returns the height of all.
double write_lines(Layer& layer, std::string_view role, const std::vector<std::string>& lines,
                   Type type, Point top, Anchor anchor);

// Refuses a panel or map that has no room.
void require_room(double length, std::string_view remedy);

// A sample of a line, or a dot, with its meaning.
struct KeyEntry {
  std::string text;
  std::optional<Pen> line{};
  std::optional<Dot> dot{};
};

// Call its functions in their order here.
class Composition {
 public:
  Composition(const Look& look, double usual_width_mm, const std::string& usual_title);

  [[nodiscard]] double width() const { return drawing_.width - 2 * margin; }
  void add_legend(const std::vector<KeyEntry>& entries);
  void add_note(KeyEntry note) { notes_.push_back(std::move(note)); }
  // It has the usual height, unless the user chose the figure's.
  Box place_body(double usual_height);
  void add(Layer layer) { drawing_.all.below.push_back(std::move(layer)); }
  Drawing finish(std::string_view caption);

 private:
  static constexpr double margin = 3;

  // Returns the height.
  double write_key(Layer& layer, const std::vector<KeyEntry>& entries, Type type, double top) const;

  const Look& look_;
  Drawing drawing_;
  double top_ = margin;
  std::vector<KeyEntry> notes_;
};

}  // namespace erpmeter::report
