// Builds MAT files of level 5. An array is the bytes of its matrix element, without the tag.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/buffer.hpp"
#include "io/mat/format.hpp"

namespace erpmeter::io::mat {

// How each file of ours starts.
inline constexpr std::string_view signature = "MATLAB 5.0 MAT-file, written by erpmeter";

using Encoded = std::string;
using Dimensions = std::vector<std::size_t>;

// Values are in MATLAB's order, the first dimension fastest.
Encoded numbers(const Dimensions& dimensions, std::span<const double> values);
Encoded singles(const Dimensions& dimensions, std::span<const float> values);
Encoded characters(const Dimensions& dimensions, std::span<const char16_t> units);
Encoded cells(const Dimensions& dimensions, std::span<const Encoded> items);
Encoded row(std::span<const double> values);
Encoded scalar(double value);
Encoded count(std::size_t value);  // as a double, like any number in MATLAB
Encoded nothing();
Encoded text(std::string_view line);
Encoded text_rows(std::span<const std::string> lines);  // padded with blanks
Encoded text_cells(std::span<const std::string> lines);

struct Field {
  std::string name;
  Encoded value;
};
using Fields = std::vector<Field>;

// A 1 × n struct array. Records may differ: a field that one lacks is empty there.
Encoded structs(std::span<const Fields> records, std::string_view name = "");

// A whole file that holds one named array, compressed as MATLAB's -v7 does it.
std::string compressed_file(const Encoded& variable);

// A whole file of these arrays, which must have no names of their own.
std::string plain_file(const Fields& variables);

// All of an uncompressed file that comes before the doubles of its one array.
std::string start_of_numeric_file(std::string_view name, const Dimensions& dimensions);

}  // namespace erpmeter::io::mat
