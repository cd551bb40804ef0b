// What the panels of a figure of waveforms hold, wherever they come to lie.
#pragma once

#include "report/figure/waveform_figure.hpp"

namespace erpmeter::report {

inline constexpr std::string_view gfp_title = "Global field power";

struct Trace {
  std::string name;
  Pen pen;
  std::vector<double> values;
  std::span<const double> half_widths{};
  std::string_view role = "waveform";
};

struct WaveformPlot {
  std::string title;
  std::vector<Trace> traces{};
};

struct WaveformPlots {
  std::vector<WaveformPlot> plots;
  std::vector<KeyEntry> legend;
  std::vector<Colour> channel_colours;  // of the placed channels, if their lines have them
};

WaveformPlots plots_of(const Averages& averages, const PlacedChannels& placed,
                       const WaveformChoices& choices, const Look& look);

}  // namespace erpmeter::report
