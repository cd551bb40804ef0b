// Scalp maps of scores.
#pragma once

#include "report/figure/averages.hpp"
#include "report/figure/panel.hpp"

namespace erpmeter::report {

// `automatic` is a surface, unless there are too few channels for one.
enum class MapStyle : std::uint8_t { automatic, surface, smooth, contours, dots };
inline constexpr Names<MapStyle, 5> map_style_names{
    "style", {"auto", "surface", "smooth", "contours", "dots"}};

enum class Electrodes : std::uint8_t { dots, labels, none };
inline constexpr Names<Electrodes, 3> electrode_names{"electrodes", {"dots", "labels", "none"}};

struct MapChoices {
  MapStyle style = MapStyle::automatic;
  Electrodes electrodes = Electrodes::dots;
  std::optional<int> columns{};
  ScaleChoice scale{};
};

// One condition in one window. The lists are of the placed channels.
struct ScoreMap {
  const Condition* condition;
  Window asked;
  Window measured;
  std::vector<double> values{};
  std::vector<bool> is_significant{};  // or empty
  bool lacks_test = false;             // although others like it have one
};

Extent extent_of(std::span<const ScoreMap> maps);

struct ScoreMaps {
  Measure measure;
  std::string unit;
  std::size_t windows = 1;
  std::vector<ScoreMap> maps{};  // [condition][window]
  std::string significance{};    // what a marked channel means, if there was a test
};

Drawing map_figure(const Averages& averages, const PlacedChannels& placed, const ScoreMaps& scores,
                   const MapChoices& choices, const Look& look);

}  // namespace erpmeter::report
