#include "report/figure/waveform_plots.hpp"

#include "engine/data/position_math.hpp"

namespace erpmeter::report {
namespace {

std::vector<double> dashes_of(LineStyle style, double width) {
  const std::array<std::vector<double>, 4> all{{{}, {4, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}}};
  std::vector<double> dashes = all.at(static_cast<std::size_t>(style));
  for (double& dash : dashes) dash *= width;
  return dashes;
}

// A bin has its colour in each group, and a group its dashes. Groups of one wave get the colours.
Pen pen_of(const Averages& averages, std::size_t place, const WaveformChoices& choices,
           const Look& look) {
  const Condition& condition = averages.conditions[place];
  const bool has_one_wave = std::ranges::count(averages.conditions, condition.wave,
                                               &Condition::wave) == std::ssize(averages.conditions);
  const bool colours_groups = has_one_wave && averages.groups > 1;
  const std::size_t series = colours_groups ? condition.group : condition.wave;
  const bool is_black = condition.is_contrast && !colours_groups;
  Colour colour = is_black ? io::black : series_colours.at(series % series_colours.size());
  std::size_t dashing = is_black ? 0 : series / distinct_in_grey;
  if (averages.groups > 1 && !colours_groups) dashing = condition.group;
  auto style = static_cast<LineStyle>(dashing % line_style_names.words.size());

  if (!look.colours.empty()) colour = look.colours[place % look.colours.size()];
  if (!choices.line_styles.empty()) style = choices.line_styles[place % choices.line_styles.size()];
  return {colour, look.line_width_pt, dashes_of(style, look.line_width_pt)};
}

// Lehmann and Skrandies's: the SD across channels, without those that are means of others.
std::vector<double> gfp_of(const Averages& averages, const Condition& condition) {
  std::vector<Moments> samples(averages.first.axis.times_ms.size());
  for (std::size_t channel = 0; channel < averages.selected.channels.size(); ++channel) {
    if (!averages.selected.channels[channel].member_labels.empty()) continue;
    const std::span wave = averages.at(condition.means, channel);
    for (std::size_t i = 0; i < wave.size(); ++i) samples[i].add(wave[i]);
  }
  std::vector<double> power(samples.size());
  std::ranges::transform(samples, power.begin(), [](const Moments& sample) {
    return std::sqrt(sample.squares / static_cast<double>(sample.count));
  });
  return power;
}

// Red grows to the right, green to the front and blue to the top.
Colour colour_of_place(const Position& position) {
  using namespace engine::vectors;
  const Position unit = 1 / length(position) * position;
  const auto level = [](double part, double most) {
    return static_cast<std::uint32_t>(std::lround(most * std::clamp(part, 0.0, 1.0)));
  };
  return {level((1 - unit.y) / 2, 250) << 16 | level((1 + unit.x) / 2, 200) << 8 |
          level(unit.z, 240)};
}

Trace trace_of(const Averages& averages, const Condition& condition, std::size_t channel,
               std::string name, Pen pen) {
  const std::span means = averages.at(condition.means, channel);
  Trace trace{std::move(name), std::move(pen), {means.begin(), means.end()}};
  if (!condition.half_widths.empty())
    trace.half_widths = averages.at(condition.half_widths, channel);
  return trace;
}

WaveformPlots butterflies(const Averages& averages, const PlacedChannels& placed,
                          const WaveformChoices& choices, const Look& look) {
  const std::vector<engine::SelectedChannel>& channels = averages.selected.channels;
  WaveformPlots all;
  if (look.colours.empty()) {
    for (const Position& position : placed.positions)
      all.channel_colours.push_back(colour_of_place(position));
  }
  const Pen gfp_pen{io::black, 1.5 * look.line_width_pt};
  for (const Condition& condition : averages.conditions) {
    const Colour plain = look.colours.empty()
                             ? Colour{0x888888}
                             : look.colours[all.plots.size() % look.colours.size()];
    std::vector<Colour> colours(channels.size(), plain);
    for (std::size_t i = 0; i < all.channel_colours.size(); ++i)
      colours[placed.places[i]] = all.channel_colours[i];
    WaveformPlot& plot = all.plots.emplace_back(WaveformPlot{condition.name});
    for (std::size_t i = 0; i < channels.size(); ++i) {
      plot.traces.push_back(trace_of(averages, condition, i, name_of_channel(channels[i]),
                                     {colours[i], look.line_width_pt / 2}));
    }
    if (choices.adds_gfp)
      plot.traces.push_back({condition.name, gfp_pen, gfp_of(averages, condition), {}, "gfp"});
  }
  if (choices.adds_gfp) all.legend.push_back({std::string(gfp_title), gfp_pen});
  return all;
}

}  // namespace

WaveformPlots plots_of(const Averages& averages, const PlacedChannels& placed,
                       const WaveformChoices& choices, const Look& look) {
  if (choices.layout == Layout::butterfly) return butterflies(averages, placed, choices, look);
  std::vector<std::size_t> channels;
  if (choices.layout == Layout::head) channels = placed.places;
  while (choices.layout == Layout::grid && channels.size() < averages.selected.channels.size())
    channels.push_back(channels.size());

  WaveformPlots all;
  for (const std::size_t channel : channels)
    all.plots.push_back({name_of_channel(averages.selected.channels[channel])});
  if (choices.has_gfp()) all.plots.push_back({std::string(gfp_title)});
  for (const Condition& condition : averages.conditions) {
    const Pen pen = pen_of(averages, all.legend.size(), choices, look);
    all.legend.push_back({condition.name, pen});
    for (std::size_t i = 0; i < channels.size(); ++i)
      all.plots[i].traces.push_back(
          trace_of(averages, condition, channels[i], condition.name, pen));
    if (choices.has_gfp())
      all.plots.back().traces.push_back(
          {condition.name, pen, gfp_of(averages, condition), {}, "gfp"});
  }
  return all;
}

}  // namespace erpmeter::report
