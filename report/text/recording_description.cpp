#include "report/text/recording_description.hpp"

#include <fmt/format.h>

#include <map>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "report/text/description_parts.hpp"
#include "report/text/json_text.hpp"

namespace erpmeter::report {
namespace {

struct EventCounts {
  std::size_t boundaries = 0;
  std::map<std::string_view, std::size_t, decltype(&natural_less)> by_type{natural_less};

  explicit EventCounts(const engine::Recording& recording) {
    for (const engine::Event& event : recording.events)
      ++(event.is_boundary() ? boundaries : by_type[event.type]);
  }
};

double duration_s_of(const engine::Recording& recording) {
  return static_cast<double>(recording.samples) / recording.rate_hz;
}

nlohmann::ordered_json as_json(const engine::Recording& recording) {
  const EventCounts counts(recording);
  auto events = nlohmann::ordered_json::array();
  for (const auto& entry : counts.by_type)
    events.push_back({{"type", entry.first}, {"count", entry.second}});
  return {{"file", utf8(recording.description.path)},
          {"name", recording.description.name},
          {"rate_hz", recording.rate_hz},
          {"samples", recording.samples},
          {"duration_s", duration_s_of(recording)},
          {"channels", channels_as_json(recording.description.channels)},
          {"boundaries", counts.boundaries},
          {"events", events},
          {"located_channels", count_located(recording.description.channels)}};
}

std::string as_text(const engine::Recording& recording) {
  const EventCounts counts(recording);
  std::string text = fmt::format(
      "{}\n  Recording {} (continuous, {} {})\n  Length    {:g} s, {} at {:g} Hz\n",
      printable(utf8(recording.description.path)), printable(recording.description.name),
      counts.boundaries, counts.boundaries == 1 ? "boundary" : "boundaries",
      duration_s_of(recording), counted(recording.samples, "sample"), recording.rate_hz);
  text += channels_as_text(recording.description.channels);
  text += counts.by_type.empty() ? "  Events    none\n" : "  Events       count  type\n";
  for (const auto& entry : counts.by_type)
    text += printable(fmt::format("{:>20}  {}", entry.second, entry.first)) + "\n";
  return text;
}

}  // namespace

std::string describe(const engine::Recording& recording, bool wants_json) {
  return wants_json ? json_text(as_json(recording)) : as_text(recording);
}

}  // namespace erpmeter::report
