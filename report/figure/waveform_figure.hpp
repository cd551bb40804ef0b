// Grand averages over time.
#pragma once

#include "report/figure/averages.hpp"
#include "report/figure/panel.hpp"

namespace erpmeter::report {

enum class Layout : std::uint8_t { grid, head, butterfly, gfp };
inline constexpr Names<Layout, 4> layout_names{"layout", {"grid", "head", "butterfly", "gfp"}};

enum class LineStyle : std::uint8_t { solid, dashed, dotted, dash_dot };
inline constexpr Names<LineStyle, 4> line_style_names{"line style",
                                                      {"solid", "dashed", "dotted", "dash-dot"}};

struct WaveformChoices {
  Layout layout = Layout::grid;
  bool adds_gfp = false;
  bool is_negative_up = false;
  std::optional<int> columns{};
  std::vector<Window> windows{};  // to be shaded
  ScaleChoice time{};
  ScaleChoice amplitude{};
  std::vector<LineStyle> line_styles{};

  [[nodiscard]] bool has_gfp() const { return adds_gfp || layout == Layout::gfp; }
};

// The head's layout has only the channels that are placed, and a butterfly is coloured by their
// positions.
Drawing waveform_figure(const Averages& averages, const PlacedChannels& placed,
                        const WaveformChoices& choices, const Look& look);

}  // namespace erpmeter::report
