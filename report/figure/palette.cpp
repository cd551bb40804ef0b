#include "report/figure/palette.hpp"

#include <charconv>

#include "base/names.hpp"

namespace erpmeter::report {

Colour blend(std::span<const Colour> colours, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(colours.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const Colour above = colours[std::min(below + 1, colours.size() - 1)];
  Colour mixed;
  for (int part = 0; part < 3; ++part) {
    const double level =
        std::lerp(colours[below].part(part), above.part(part), std::fmod(place, 1));
    mixed.rgb = mixed.rgb << 8 | std::lround(level);
  }
  return mixed;
}

Colour parse_colour(std::string_view typed) {
  constexpr auto named =
      std::to_array<std::pair<std::string_view, Colour>>({{"black", io::black},
                                                          {"grey", {0x777777}},
                                                          {"white", io::white},
                                                          {"red", {0xcc3311}},
                                                          {"orange", {0xe69f00}},
                                                          {"yellow", {0xddcc22}},
                                                          {"green", {0x009e73}},
                                                          {"cyan", {0x56b4e9}},
                                                          {"blue", {0x0072b2}},
                                                          {"purple", {0x882255}},
                                                          {"pink", {0xcc79a7}},
                                                          {"brown", {0x8c510a}}});
  const std::string word = replaced(keyword(typed), "gray", "grey");
  std::vector<std::string_view> names;
  for (const auto& [name, colour] : named) {
    if (name == word) return colour;
    names.push_back(name);
  }
  const std::string_view digits = std::string_view(word).substr(word.starts_with('#') ? 1 : 0);
  const char* end = digits.data() + digits.size();
  Colour colour;
  if (digits.size() != 6 || std::from_chars(digits.data(), end, colour.rgb, 16).ptr != end)
    refuse_usage("unknown colour \"{}\"; give six digits such as 0072b2, or one of {}", typed,
                 fmt::join(names, ", "));
  return colour;
}

}  // namespace erpmeter::report
