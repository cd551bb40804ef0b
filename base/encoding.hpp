// Conversions between UTF-8, which erpmeter uses throughout, and what files hold.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"

namespace erpmeter {

// Nothing if the bytes are not valid UTF-8.
std::optional<std::u32string> decode_utf8(std::string_view bytes);

// Bytes that are not UTF-8 are read as Windows-1252, the usual older encoding.
std::u32string decode_utf8_or_windows(std::string_view bytes);

// Joins surrogate pairs, so the characters may be UTF-16 code units.
std::string encode_utf8(std::u32string_view characters);

// For MAT files, whose characters may also be UTF-8 bytes that were widened one by one.
std::string text_from_units(std::u32string_view units);

std::u16string to_utf16(std::string_view text);

// The text itself if it is valid. File names need not be.
inline std::string valid_utf8(std::string_view bytes) {
  return encode_utf8(decode_utf8_or_windows(bytes));
}

// A label as pages and figures show it.
inline std::string shown(std::string_view text) { return one_line(valid_utf8(trim(text))); }

}  // namespace erpmeter
