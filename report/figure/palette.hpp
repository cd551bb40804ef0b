// The colours of figures and pages.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "io/figures/drawing.hpp"

namespace erpmeter::report {

using io::Colour;

// For bins. Colour-blind readers can tell them apart: all but the third, which is Tol's, are Okabe
// and Ito's. The first three and the black of a difference wave also differ in grey print.
inline constexpr std::array<Colour, 8> series_colours{{{0x0072b2},
                                                       {0xe69f00},
                                                       {0x882255},
                                                       {0x009e73},
                                                       {0x56b4e9},
                                                       {0xcc79a7},
                                                       {0xd55e00},
                                                       {0x777777}}};
inline constexpr std::size_t distinct_in_grey = 3;

// For maps. None is so dark as to hide a black line.
inline constexpr std::array<Colour, 7> diverging_colours{
    {{0x1c4f9c}, {0x4592c6}, {0xabd0e5}, {0xffffff}, {0xf8ba99}, {0xdc634a}, {0xa51429}}};
inline constexpr std::array<Colour, 4> sequential_colours{
    {{0xfdfbdc}, {0xb4deaa}, {0x50afb9}, {0x2f68ad}}};

// A share of the way from the first to the last.
Colour blend(std::span<const Colour> colours, double share);

// A name such as "red", or six hexadecimal digits.
Colour parse_colour(std::string_view typed);

}  // namespace erpmeter::report
