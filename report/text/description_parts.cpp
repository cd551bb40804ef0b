#include "report/text/description_parts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace erpmeter::report {

std::string printable(std::string_view text) {
  std::string line = one_line(text);
  // Unicode has further control characters, from U+0080 to U+009F.
  for (std::size_t i = 0; (i = line.find('\xC2', i)) != std::string::npos; ++i) {
    if ((line[i + 1] & 0xE0) == 0x80) line.replace(i, 2, " ");
  }
  return line.erase(line.find_last_not_of(' ') + 1);
}

nlohmann::ordered_json channels_as_json(const std::vector<Channel>& channels) {
  auto list = nlohmann::ordered_json::array();
  for (const Channel& channel : channels)
    list.push_back({{"number", list.size() + 1}, {"label", channel.label}, {"unit", channel.unit}});
  return list;
}

std::size_t count_located(const std::vector<Channel>& channels) {
  return static_cast<std::size_t>(std::ranges::count_if(
      channels, [](const Channel& channel) { return channel.position.has_value(); }));
}

std::string channels_as_text(const std::vector<Channel>& channels) {
  constexpr std::size_t channels_per_line = 6;
  std::string text;
  for (std::size_t first = 0; first < channels.size(); first += channels_per_line) {
    std::string line = fmt::format("  {:<10}", first == 0 ? "Channels" : "");
    for (std::size_t i = first; i < std::min(first + channels_per_line, channels.size()); ++i)
      line += fmt::format("{:>3} {:<6} ", i + 1, channels[i].label);
    text += printable(line) + "\n";
  }
  return text + fmt::format("  Locations {} of {}\n", count_located(channels),
                            counted(channels.size(), "channel"));
}

}  // namespace erpmeter::report
