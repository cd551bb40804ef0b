// SVG, with every look in an attribute, since drawing programs pass over style sheets.
#include <libdeflate.h>

#include <array>
#include <iterator>

#include "base/text.hpp"
#include "io/figures/formats.hpp"

namespace erpmeter::io {
namespace {

std::string escaped(std::string_view text) {
  constexpr auto entities = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"&", "&amp;"},
       {"<", "&lt;"},
       {">", "&gt;"},
       {"\"", "&quot;"},
       // XML has no way to write these two.
       {"\uFFFE", "\uFFFD"},
       {"\uFFFF", "\uFFFD"}});
  std::string result(text);
  for (const auto& [character, entity] : entities) result = replaced(result, character, entity);
  return result;
}

double hundredths(double length) { return std::round(100 * length) / 100 + 0.0; }

std::string path_data(const Polyline& line, bool is_closed) {
  std::string data;
  for (const Point& point : line) {
    fmt::format_to(std::back_inserter(data), "{}{} {}", data.empty() ? 'M' : 'L',
                   hundredths(point.x), hundredths(point.y));
  }
  return is_closed ? data + 'Z' : data;
}

std::string naming(std::string_view role, std::string_view name = "") {
  return fmt::format(R"( class="{}")", role) +
         (name.empty() ? "" : fmt::format(R"( data-name="{}")", escaped(name)));
}

std::string stroking(const std::optional<Pen>& pen) {
  if (!pen) return "";
  return fmt::format(R"( stroke="{}" stroke-width="{:.3g}")", pen->colour.hex(), pen->width) +
         (pen->dashes.empty()
              ? ""
              : fmt::format(R"( stroke-dasharray="{:.3g}")", fmt::join(pen->dashes, " ")));
}

std::string element_of(const Shape& shape) {
  std::string data;
  for (const Polyline& line : shape.lines) data += path_data(line, shape.is_closed);
  return fmt::format(R"(<path{} fill="{}"{}{} d="{}"/>)", naming(shape.role, shape.name),
                     shape.fill ? shape.fill->hex() : "none",
                     shape.opacity < 1 ? fmt::format(R"( fill-opacity="{}")", shape.opacity) : "",
                     stroking(shape.pen), data);
}

std::string element_of(const Dot& dot) {
  return fmt::format(R"(<circle{} cx="{}" cy="{}" r="{}" fill="{}"{}/>)",
                     naming(dot.role, dot.name), hundredths(dot.centre.x), hundredths(dot.centre.y),
                     hundredths(dot.radius), dot.fill.hex(), stroking(dot.pen));
}

std::string element_of(const Label& label) {
  constexpr std::array anchors{"start", "middle", "end"};
  const Point at{hundredths(label.at.x), hundredths(label.at.y)};
  return fmt::format(
      R"(<text{} x="{}" y="{}" font-size="{}" text-anchor="{}"{}{}>{}</text>)", naming(label.role),
      at.x, at.y, hundredths(label.size), anchors.at(static_cast<std::size_t>(label.anchor)),
      label.is_bold ? R"( font-weight="bold")" : "",
      label.reads_upward ? fmt::format(" transform=\"rotate(-90 {} {})\"", at.x, at.y) : "",
      escaped(label.text));
}

void append_layer(std::string& svg, const Layer& layer) {
  std::string clipping;
  if (!layer.clip.empty()) {
    // The figures of a notebook share one page, so a name must always mean the same outline.
    const std::string data = path_data(layer.clip, true);
    const std::uint32_t name = libdeflate_crc32(0, data.data(), data.size());
    svg += fmt::format("<clipPath id=\"clip{:x}\"><path d=\"{}\"/></clipPath>\n", name, data);
    clipping = fmt::format(" clip-path=\"url(#clip{:x})\"", name);
  }
  svg += fmt::format("<g{}{}>\n", naming(layer.role, layer.name), clipping);
  for (const Layer& lower : layer.below) append_layer(svg, lower);
  for (const Mark& mark : layer.marks)
    svg += std::visit([](const auto& one) { return element_of(one); }, mark) + '\n';
  svg += "</g>\n";
}

}  // namespace

std::string svg_of(const Drawing& drawing) {
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}mm" height="{1}mm" viewBox="0 0 {2} {3}" )"
      R"(font-family="Arial, Helvetica, sans-serif" stroke-linejoin="round" fill-rule="evenodd">)"
      "\n<desc>{4}</desc>\n<rect width=\"{2}\" height=\"{3}\" fill=\"#ffffff\"/>\n",
      hundredths(drawing.width / points_per_mm), hundredths(drawing.height / points_per_mm),
      hundredths(drawing.width), hundredths(drawing.height), escaped(drawing.caption));
  append_layer(svg, drawing.all);
  return svg + "</svg>\n";
}

}  // namespace erpmeter::io
