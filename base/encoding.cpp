#include "base/encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/text.hpp"

namespace erpmeter {
namespace {

constexpr char32_t high_surrogates = 0xD800;
constexpr char32_t low_surrogates = 0xDC00;
constexpr char32_t beyond_16_bits = 0x10000;

bool is_among(char32_t unit, char32_t surrogates) { return unit >> 10 == surrogates >> 10; }

}  // namespace

std::optional<std::u32string> decode_utf8(std::string_view bytes) {
  constexpr std::array<char32_t, 5> least_of_length{0, 0, 0x80, 0x800, beyond_16_bits};
  std::u32string characters;
  while (!bytes.empty()) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length == 1 || length > 4 || length > bytes.size()) return std::nullopt;
    char32_t character = lead & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i) {
      if ((bytes[i] & 0xC0) != 0x80) return std::nullopt;
      character = character << 6 | (bytes[i] & 0x3F);
    }
    if (character < least_of_length[length]) return std::nullopt;
    characters += character;
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return characters;
}

std::u32string decode_utf8_or_windows(std::string_view bytes) {
  if (auto characters = decode_utf8(bytes)) return std::move(*characters);
  // Windows-1252 is Latin-1 but for these, from 0x80.
  constexpr std::u32string_view extras =
      U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::u32string characters;
  for (const unsigned char byte : bytes) {
    characters += byte >= 0x80 && byte < 0xA0 ? extras[byte - 0x80] : char32_t{byte};
  }
  return characters;
}

std::string encode_utf8(std::u32string_view characters) {
  std::string text;
  for (std::size_t i = 0; i < characters.size(); ++i) {
    char32_t character = characters[i];
    if (is_among(character, high_surrogates) && i + 1 < characters.size() &&
        is_among(characters[i + 1], low_surrogates)) {
      character = beyond_16_bits + ((character - high_surrogates) << 10) +
                  (characters[++i] - low_surrogates);
    }
    append_utf8(text, character);
  }
  return text;
}

std::string text_from_units(std::u32string_view units) {
  const bool are_bytes = std::ranges::all_of(units, [](char32_t unit) { return unit <= 0xFF; });
  return are_bytes ? valid_utf8(std::string(units.begin(), units.end())) : encode_utf8(units);
}

std::u16string to_utf16(std::string_view text) {
  std::u16string units;
  for (const char32_t character : decode_utf8_or_windows(text)) {
    if (character < beyond_16_bits) {
      units += static_cast<char16_t>(character);
    } else {
      units += static_cast<char16_t>(high_surrogates + ((character - beyond_16_bits) >> 10));
      units += static_cast<char16_t>(low_surrogates + (character & 0x3FF));
    }
  }
  return units;
}

}  // namespace erpmeter
