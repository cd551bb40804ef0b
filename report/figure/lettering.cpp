#include "report/figure/lettering.hpp"

#include <fmt/format.h>

#include <array>

#include "base/encoding.hpp"

namespace erpmeter::report {
namespace {

// In font sizes.
double width_of_letter(char32_t letter) {
  // Arial's, in thousandths, from the blank to the tilde.
  constexpr std::array<short, 95> ascii{
      278,  278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
      556,  556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
      1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
      667,  778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
      333,  556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
      556,  556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584};
  if (letter >= U' ' && letter <= U'~') return ascii.at(letter - U' ') / 1000.0;
  const bool is_accent = letter >= 0x300 && letter < 0x370;
  const bool is_square = letter >= 0x2E80 || letter == U'…';  // as Chinese letters are
  return is_accent ? 0 : is_square ? 1 : 0.62;
}

// So many of the letters fit, but one at least.
std::size_t letters_within(std::u32string_view letters, double width) {
  std::size_t count = 0;
  while (count < letters.size() && (width -= width_of_letter(letters[count])) > -1e-9) ++count;
  return std::max<std::size_t>(count, 1);
}

double unit_width(const Type& type) { return type.size * (type.is_bold ? 1.08 : 1); }

}  // namespace

double Type::width_of(std::string_view text) const {
  double width = 0;
  for (const char32_t letter : decode_utf8_or_windows(text)) width += width_of_letter(letter);
  return width * unit_width(*this);
}

std::vector<std::string> Type::wrapped(std::string_view text, double width,
                                       std::size_t most_lines) const {
  const std::u32string letters = decode_utf8_or_windows(shown(text));
  const double room = width / unit_width(*this);
  std::vector<std::string> lines;
  for (std::u32string_view rest = letters; !rest.empty() && lines.size() < most_lines;) {
    std::size_t count = letters_within(rest, room);
    const bool is_cut = count < rest.size() && lines.size() + 1 == most_lines;
    if (is_cut) {
      count = letters_within(rest, room - width_of_letter(U'…'));
    } else if (const std::size_t blank = rest.rfind(U' ', count);
               count < rest.size() && blank != std::u32string_view::npos) {
      count = blank + 1;
    }
    lines.push_back(shown(encode_utf8(rest.substr(0, count))) + (is_cut ? "…" : ""));
    rest.remove_prefix(count);
  }
  return lines;
}

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
  return text;
}

std::string with_unit(std::string_view name, std::string_view unit) {
  return unit.empty() || unit == "unknown" ? std::string(name) : fmt::format("{} ({})", name, unit);
}

}  // namespace erpmeter::report
