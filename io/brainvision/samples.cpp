#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "base/errors.hpp"
#include "io/brainvision/header.hpp"

namespace erpmeter::io::brainvision {
namespace {

template <class T>
Buffer<double> numbers_of(std::string_view bytes, bool is_big_endian) {
  if (bytes.size() % sizeof(T) != 0)
    refuse_data("its data file ends within a sample; copy it again");
  Buffer<double> values(bytes.size() / sizeof(T));
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::array<char, sizeof(T)> stored{};
    bytes.copy(stored.data(), sizeof(T), i * sizeof(T));
    if (is_big_endian) std::ranges::reverse(stored);
    values[i] = std::bit_cast<T>(stored);
  }
  return values;
}

Buffer<double> binary_numbers(const Header& header, std::string_view bytes) {
  const std::string section = "binary infos";
  const std::string format = lower_ascii(header.text(section, "binaryformat"));
  const bool is_big_endian = header.says(section, "usebigendianorder", "yes");
  for (const char* key : {"ChannelOffset", "SegmentHeaderSize", "TrailerSize"}) {
    if (const std::size_t size = header.count(section, lower_ascii(key)); size > 0)
      refuse_data("its {} is {}, so its samples are not plain; export it again from Analyzer", key,
                  size);
  }
  bytes.remove_prefix(std::min(bytes.size(), header.count(section, "dataoffset")));
  if (format == "ieee_float_32") return numbers_of<float>(bytes, false);
  if (format == "int_32") return numbers_of<std::int32_t>(bytes, is_big_endian);
  if (format == "uint_16") return numbers_of<std::uint16_t>(bytes, is_big_endian);
  if (format != "int_16" && !format.empty())
    refuse_data("its BinaryFormat is {}; export it as IEEE_FLOAT_32", format);
  return numbers_of<std::int16_t>(bytes, is_big_endian);
}

// The header's DecimalSymbol is not always true, so the line decides.
bool has_commas_between(std::string_view line, bool has_several) {
  const std::string_view last_word = line.substr(line.find_last_of(" \t;") + 1);
  return last_word.find('.') != std::string_view::npos ||
         line.find(", ") != std::string_view::npos || (has_several && last_word == line);
}

Buffer<double> text_numbers(const Header& header, std::string_view bytes,
                            const std::vector<std::string>& labels) {
  const bool is_vectorized = header.says(common, "dataorientation", "vectorized");
  const std::size_t skipped_lines = header.count("ascii infos", "skiplines");
  const std::size_t skipped_columns = header.count("ascii infos", "skipcolumns");

  Buffer<double> values;
  std::size_t number = 0;
  for (std::string_view line : split(bytes, '\n')) {
    if (++number <= skipped_lines) continue;
    // A label is one column, even if it has blanks.
    const std::size_t channel = number - skipped_lines - 1;
    const bool has_label = is_vectorized && skipped_columns > 0 && channel < labels.size() &&
                           labels[channel].find(' ') != std::string::npos &&
                           line.starts_with(labels[channel]);
    if (has_label) line = trim(line.substr(labels[channel].size()));
    std::size_t column = has_label ? 1 : 0;
    const bool has_commas = has_commas_between(line, is_vectorized || labels.size() > 1);
    for (const std::string_view word : words_of(line, has_commas ? " \t\r;," : " \t\r;")) {
      if (++column <= skipped_columns) continue;
      const std::optional<double> value =
          lower_ascii(word) == "nan" ? std::nan("") : parse_number(replaced(word, ',', '.'));
      if (!value)
        refuse_data("line {} of its data file has \"{:.20}\" for a number; export it in binary",
                    number, word);
      values.push_back(*value);
    }
  }
  return values;
}

}  // namespace

Buffer<double> read_samples(const Header& header, std::string_view bytes,
                            const std::vector<std::string>& labels) {
  const std::size_t channels = labels.size();
  Buffer<double> stored = header.says(common, "dataformat", "binary")
                              ? binary_numbers(header, bytes)
                              : text_numbers(header, bytes, labels);
  const std::size_t stated = header.count(common, "datapoints");
  const std::size_t points = stated > 0 ? stated : stored.size() / channels;
  if (stored.empty() || stored.size() != points * channels) {
    refuse_data("its data file has {} numbers, not {} × {}; copy it again", stored.size(),
                counted(channels, "channel"), counted(points, "point"));
  }
  if (header.says(common, "dataorientation", "vectorized")) return stored;
  Buffer<double> samples(stored.size());
  for (std::size_t i = 0; i < stored.size(); ++i)
    samples[i % channels * points + i / channels] = stored[i];
  return samples;
}

}  // namespace erpmeter::io::brainvision
