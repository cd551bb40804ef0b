#include "io/brainvision/samples.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"

namespace erpmeter::io::brainvision {
namespace {

template <class T>
const Encoding* in_order(bool is_big_endian) {
  return is_big_endian ? &encoding_of<T, std::endian::big> : &encoding_of<T>;
}

// Programs disagree about whether UseBigEndianOrder holds for floats. In the wrong order their
// exponents are random, so the numbers decide.
bool are_big_endian_floats(const ByteSource& file, std::size_t offset) {
  constexpr std::size_t most_bytes = std::size_t{1} << 20;
  const std::string_view bytes = file.view(offset, std::min(file.size() - offset, most_bytes));
  const auto absurd_numbers = [&](bool is_big_endian) {
    std::size_t count = 0;
    for (std::size_t i = 0; i + sizeof(float) <= bytes.size(); i += sizeof(float)) {
      const double size = std::abs(in_order<float>(is_big_endian)->number_at(&bytes[i]));
      if (size > 1e12 || (size > 0 && size < 1e-20)) ++count;
    }
    return count;
  };
  return absurd_numbers(true) < absurd_numbers(false);
}

StoredNumbers binary_numbers(const Header& header, const SharedBytes& file) {
  const std::string section = "binary infos";
  const std::string format = lower_ascii(header.text(section, "binaryformat"));
  const bool is_big_endian = header.says(section, "usebigendianorder", "yes");
  for (const char* key : {"ChannelOffset", "SegmentHeaderSize", "TrailerSize"}) {
    if (const std::size_t size = header.count(section, lower_ascii(key)); size > 0)
      refuse_data("its {} is {}, so its samples are not plain; export it again from Analyzer", key,
                  size);
  }
  const std::size_t offset = std::min(file->size(), header.count(section, "dataoffset"));
  if (format == "ieee_float_32")
    return {file, offset, in_order<float>(is_big_endian && are_big_endian_floats(*file, offset))};
  if (format == "int_32") return {file, offset, in_order<std::int32_t>(is_big_endian)};
  if (format == "uint_16") return {file, offset, in_order<std::uint16_t>(is_big_endian)};
  if (format != "int_16" && !format.empty())
    refuse_data("its BinaryFormat is {}; export it as IEEE_FLOAT_32", format);
  return {file, offset, in_order<std::int16_t>(is_big_endian)};
}

// The header's DecimalSymbol is not always true, so the line decides.
bool has_commas_between(std::string_view line, bool has_several) {
  const std::string_view last_word = line.substr(line.find_last_of(" \t;") + 1);
  return last_word.find('.') != std::string_view::npos ||
         line.find(", ") != std::string_view::npos || (has_several && last_word == line);
}

void append_numbers(std::string_view line, std::size_t line_number, std::size_t skipped_columns,
                    bool has_several, Buffer<double>& values) {
  std::size_t column = 0;
  const bool has_commas = has_commas_between(line, has_several);
  for (const std::string_view word : words_of(line, has_commas ? " \t\r;," : " \t\r;")) {
    if (++column <= skipped_columns) continue;
    const std::optional<double> value =
        lower_ascii(word) == "nan" ? std::nan("") : parse_number(replaced(word, ',', '.'));
    if (!value)
      refuse_data("line {} of its data file has \"{:.20}\" for a number; export it in binary",
                  line_number, word);
    values.push_back(*value);
  }
}

Buffer<double> text_numbers(const Header& header, std::string_view text,
                            const std::vector<std::string>& labels) {
  const bool has_line_per_channel = is_vectorized(header);
  const std::size_t skipped_lines = header.count("ascii infos", "skiplines");
  const std::size_t skipped_columns = header.count("ascii infos", "skipcolumns");

  Buffer<double> values;
  std::size_t width = has_line_per_channel ? 0 : labels.size();
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    std::string_view line = trim(text.substr(0, end));
    text.remove_prefix(end);
    if (number <= skipped_lines || line.empty()) continue;
    // A label is one column, even if it has blanks.
    const std::size_t channel = number - skipped_lines - 1;
    const bool has_label = has_line_per_channel && skipped_columns > 0 && channel < labels.size() &&
                           labels[channel].find(' ') != std::string::npos &&
                           line.starts_with(labels[channel]);
    if (has_label) line = trim(line.substr(labels[channel].size()));
    const std::size_t before = values.size();
    append_numbers(line, number, skipped_columns - static_cast<std::size_t>(has_label),
                   has_line_per_channel || labels.size() > 1, values);

    // A line of another length would shift all later numbers to other channels.
    const std::size_t count = values.size() - before;
    if (width == 0) width = count;
    if (count > width || (count < width && !trim(text).empty()))
      refuse_data("line {} of its data file has {} numbers, not {}; export it in binary", number,
                  count, width);
  }
  return values;
}

}  // namespace

bool is_vectorized(const Header& header) {
  return header.says(common, "dataorientation", "vectorized");
}

StoredNumbers stored_numbers(const Header& header, const SharedBytes& file,
                             const std::vector<std::string>& labels) {
  if (header.says(common, "dataformat", "binary")) return binary_numbers(header, file);
  const Buffer<char> text = file->all();
  return {
      std::make_shared<const ByteSource>(text_numbers(header, {text.data(), text.size()}, labels)),
      0, &encoding_of<double>};
}

Buffer<double> read_samples(const Header& header, const SharedBytes& file,
                            const std::vector<std::string>& labels) {
  const StoredNumbers stored = stored_numbers(header, file, labels);
  const std::size_t width = stored.encoding->bytes;
  if (stored.bytes() % width != 0) refuse_data("its data file ends within a sample; copy it again");
  const std::size_t count = stored.bytes() / width;
  const std::size_t channels = labels.size();
  const std::size_t stated = header.count(common, "datapoints");
  const std::size_t points = stated > 0 ? stated : count / channels;
  if (count == 0 || count % channels != 0 || count / channels != points) {
    refuse_data("its data file has {} numbers, not {} × {}; copy it again", count,
                counted(channels, "channel"), counted(points, "point"));
  }
  const char* bytes = stored.source->view(stored.offset, stored.bytes()).data();
  const bool is_in_order = is_vectorized(header);
  Buffer<double> samples(count);
  for (std::size_t i = 0; i < count; ++i)
    samples[is_in_order ? i : i % channels * points + i / channels] =
        stored.encoding->number_at(bytes + i * width);
  return samples;
}

}  // namespace erpmeter::io::brainvision
