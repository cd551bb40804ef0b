#include "io/figures/formats.hpp"

#include "base/errors.hpp"
#include "base/os/path.hpp"

namespace erpmeter::io {

FigureFormat figure_format_of(const std::filesystem::path& path) {
  const std::string ending = ending_of(path);
  if (ending == ".svg") return FigureFormat::svg;
  if (ending == ".pdf") return FigureFormat::pdf;
  if (ending == ".png") return FigureFormat::png;
  refuse_usage("a figure is an .svg, .pdf or .png file; name one such as figure1.pdf, not \"{}\"",
               utf8(path));
}

std::string figure_bytes(const Drawing& drawing, FigureFormat format,
                         std::vector<std::string>& warnings) {
  if (format == FigureFormat::svg) return svg_of(drawing);
  return format == FigureFormat::pdf ? pdf_of(drawing, warnings) : png_of(drawing, warnings);
}

}  // namespace erpmeter::io
