// The marks of one scalp map, and of a colour bar.
#pragma once

#include "report/figure/head.hpp"
#include "report/figure/map_figure.hpp"

namespace erpmeter::report {

// It must not outlive its arguments.
class MapPainter {
 public:
  // `labels` are those of the head's channels.
  MapPainter(const Head& head, std::vector<std::string> labels, const MapChoices& choices,
             const Look& look)
      : head_(head), labels_(std::move(labels)), choices_(choices), look_(look) {}

  // It fills a square. Where there is no surface, the channels' dots have the colours.
  [[nodiscard]] Layer map(const ScoreMap& scores, const ColourScale& scale, Box square) const;

  [[nodiscard]] double bar_width(const ColourScale& scale) const;
  [[nodiscard]] Layer bar(const ColourScale& scale, std::string_view unit, Box room) const;

  // For a key.
  [[nodiscard]] Dot significant_mark(double radius) const;

 private:
  [[nodiscard]] Layer surface(const Head::Regions& regions, const ColourScale& scale,
                              const Placing& placing) const;
  // Returns the radius that it takes.
  double add_channel(Layer& layer, const ScoreMap& scores, std::size_t channel,
                     const Placing& placing, const ColourScale* colours) const;

  const Head& head_;
  std::vector<std::string> labels_;
  const MapChoices& choices_;
  const Look& look_;
};

}  // namespace erpmeter::report
