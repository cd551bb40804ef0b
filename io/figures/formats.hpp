// The files that a drawing can become.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/figures/drawing.hpp"

namespace erpmeter::io {

enum class FigureFormat : std::uint8_t { svg, pdf, png };

// By its ending. It refuses any other.
FigureFormat figure_format_of(const std::filesystem::path& path);

std::string figure_bytes(const Drawing& drawing, FigureFormat format,
                         std::vector<std::string>& warnings);

std::string svg_of(const Drawing& drawing);
// These two warn of text that no installed font can show.
std::string pdf_of(const Drawing& drawing, std::vector<std::string>& warnings);
std::string png_of(const Drawing& drawing, std::vector<std::string>& warnings);

}  // namespace erpmeter::io
