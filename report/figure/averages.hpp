// The grand averages that a figure shows.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/data/selected.hpp"
#include "engine/statistics/wave_moments.hpp"

namespace erpmeter::report {

// A bin or a contrast, of one group.
struct Condition {
  std::string name;
  std::string bins;  // as tables give them: "3" or "2-1"
  bool is_contrast = false;
  std::size_t wave = 0;  // its place among those of its group
  std::size_t group = 0;
  std::size_t people = 0;
  std::vector<double> means{};        // [channel][sample]
  std::vector<double> half_widths{};  // of its band, if it has one
};

struct Averages {
  Erpset first;  // its description, after any equations
  engine::Selected selected;
  std::vector<Condition> conditions{};
  std::size_t groups = 1;
  std::size_t people = 0;
  engine::Band band = engine::Band::none;
  std::string reference{};  // if all inputs name the same, and no equation changes channels
  std::string methods{};    // how they were made, in sentences

  [[nodiscard]] std::span<const double> at(const std::vector<double>& all,
                                           std::size_t channel) const {
    const std::size_t samples = first.axis.times_ms.size();
    return std::span(all).subspan(channel * samples, samples);
  }
  [[nodiscard]] std::string_view time_unit() const {
    return engine::is_spectrum(first) ? "Hz" : "ms";
  }
};

// A label that is only a number would pass for a value.
inline std::string name_of_channel(const ScoredChannel& channel) {
  const std::string_view label = trim(channel.label);
  if (label.find_first_not_of("0123456789") != std::string_view::npos) return std::string(label);
  return "Channel " + (label.empty() ? std::to_string(channel.number) : std::string(label));
}

// Some of the selected channels, with where they are.
struct PlacedChannels {
  std::vector<std::size_t> places{};  // among the selected
  std::vector<Position> positions{};
  std::string source;  // "the standard places of their labels"
};

}  // namespace erpmeter::report
