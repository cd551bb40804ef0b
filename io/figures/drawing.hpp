// A figure as lines, dots and text, which each format writes in its own way. Lengths are in
// typographic points, from the top left corner.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/data/plane.hpp"

namespace erpmeter::io {

using engine::Point, engine::Polyline;

inline constexpr double points_per_mm = 72 / 25.4;

struct Colour {
  std::uint32_t rgb = 0;

  // Red, green or blue, from 0 to 255.
  [[nodiscard]] unsigned part(int which) const { return rgb >> (16 - 8 * which) & 0xFF; }
  [[nodiscard]] std::string hex() const { return fmt::format("#{:06x}", rgb); }
};

inline constexpr Colour black{0x000000};
inline constexpr Colour white{0xffffff};

struct Pen {
  Colour colour;
  double width = 0;
  std::vector<double> dashes{};  // lengths that are drawn and skipped in turn
};

// Each kind of mark has a role, which is static text, and becomes its class in an SVG file.

struct Shape {
  std::string_view role;
  std::vector<Polyline> lines;
  std::optional<Pen> pen{};
  std::optional<Colour> fill{};  // of what an odd number of the lines surround
  bool is_closed = fill.has_value();
  double opacity = 1;  // of the fill
  std::string name{};
};

struct Dot {
  std::string_view role;
  Point centre;
  double radius = 0;
  Colour fill = black;
  std::optional<Pen> pen{};
  std::string name{};
};

enum class Anchor : std::uint8_t { start, middle, end };

// One line of valid UTF-8, in Arial or a font of its widths.
struct Label {
  std::string_view role;
  Point at;  // on the baseline
  std::string text;
  double size = 0;
  Anchor anchor = Anchor::middle;
  bool is_bold = false;
  bool reads_upward = false;
};

using Mark = std::variant<Shape, Dot, Label>;

struct Layer {
  std::string_view role;
  std::string name{};
  Polyline clip{};             // nothing shows outside it, unless it is empty
  std::vector<Layer> below{};  // from the back
  std::vector<Mark> marks{};
};

struct Drawing {
  double width = 0;
  double height = 0;
  std::string caption;
  Layer all{"figure"};
};

}  // namespace erpmeter::io
