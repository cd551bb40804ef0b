#include "io/mat/writer.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <memory>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "io/mat/element.hpp"

namespace erpmeter::io::mat {
namespace {

template <class T>
std::string_view bytes_of(std::span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

void append_tag(std::string& out, Type type, std::size_t size) {
  constexpr std::size_t most_bytes = 0x7FFFFFFF;
  if (size > most_bytes) {
    refuse_data(
        "{} bytes exceed the 2 GiB that a MAT variable can hold; use fewer bins, channels or "
        "files, or write scores as npy",
        size);
  }
  const std::array words{static_cast<std::uint32_t>(type), static_cast<std::uint32_t>(size)};
  out += bytes_of<std::uint32_t>(words);
}

void append_element(std::string& out, Type type, std::string_view data) {
  if (!data.empty() && data.size() <= 4) {
    const std::array word{static_cast<std::uint32_t>(type) | static_cast<std::uint32_t>(data.size())
                                                                 << 16};
    out += bytes_of<std::uint32_t>(word);
  } else {
    append_tag(out, type, data.size());
  }
  out += data;
  out.resize(padded(out.size()));
}

Encoded start_array(Class array_class, const Dimensions& dimensions, std::string_view name = "") {
  Encoded array;
  const std::array<std::uint32_t, 2> flags{static_cast<std::uint32_t>(array_class), 0};
  append_element(array, Type::uint32, bytes_of<std::uint32_t>(flags));
  const std::vector<std::int32_t> extents(dimensions.begin(), dimensions.end());
  append_element(array, Type::int32, bytes_of<std::int32_t>(extents));
  append_element(array, Type::int8, name);
  return array;
}

// No date, so that equal data gives equal files.
std::string file_header() {
  constexpr std::size_t text_bytes = 116;
  std::string header(signature);
  header.resize(text_bytes, ' ');
  header.resize(header_bytes - 3, '\0');
  return header + "\1IM";
}

}  // namespace

Encoded numbers(const Dimensions& dimensions, std::span<const double> values) {
  Encoded array = start_array(Class::float64, dimensions);
  append_element(array, Type::float64, bytes_of(values));
  return array;
}

Encoded singles(const Dimensions& dimensions, std::span<const float> values) {
  Encoded array = start_array(Class::float32, dimensions);
  append_element(array, Type::float32, bytes_of(values));
  return array;
}

Encoded characters(const Dimensions& dimensions, std::span<const char16_t> units) {
  Encoded array = start_array(Class::character, dimensions);
  if (std::ranges::all_of(units, [](char16_t unit) { return unit < 0x80; })) {
    append_element(array, Type::utf8, std::string(units.begin(), units.end()));
  } else {
    append_element(array, Type::utf16, bytes_of(units));
  }
  return array;
}

Encoded cells(const Dimensions& dimensions, std::span<const Encoded> items) {
  Encoded array = start_array(Class::cell, dimensions);
  for (const Encoded& item : items) append_element(array, Type::matrix, item);
  return array;
}

Encoded row(std::span<const double> values) { return numbers({1, values.size()}, values); }
Encoded scalar(double value) { return row({&value, 1}); }
Encoded count(std::size_t value) { return scalar(static_cast<double>(value)); }

Encoded nothing() { return numbers({0, 0}, {}); }
Encoded text(std::string_view line) { return text_rows(std::array{std::string(line)}); }

Encoded text_rows(std::span<const std::string> lines) {
  std::vector<std::u16string> rows;
  std::size_t columns = 0;
  for (const std::string& line : lines)
    columns = std::max(columns, rows.emplace_back(to_utf16(line)).size());
  std::u16string units;
  for (std::size_t column = 0; column < columns; ++column) {
    for (const std::u16string& row : rows) units += column < row.size() ? row[column] : u' ';
  }
  return characters({columns == 0 ? 0 : rows.size(), columns}, units);
}

Encoded text_cells(std::span<const std::string> lines) {
  std::vector<Encoded> items;
  std::ranges::transform(lines, std::back_inserter(items), text);
  return cells({lines.empty() ? 0U : 1U, lines.size()}, items);
}

Encoded structs(std::span<const Fields> records, std::string_view name) {
  std::vector<std::string_view> field_names;
  std::size_t name_bytes = 1;
  for (const Fields& record : records) {
    for (const Field& field : record) {
      if (std::ranges::count(field_names, field.name) == 0) field_names.emplace_back(field.name);
      name_bytes = std::max(name_bytes, field.name.size() + 1);
    }
  }
  std::string table;
  for (const std::string_view field_name : field_names) {
    table.append(field_name).append(name_bytes - field_name.size(), '\0');
  }

  Encoded array = start_array(Class::structure, {1, records.size()}, name);
  append_element(array, Type::int32,
                 bytes_of<std::int32_t>(std::array{static_cast<std::int32_t>(name_bytes)}));
  append_element(array, Type::int8, table);
  const Encoded absent = nothing();
  for (const Fields& record : records) {
    for (const std::string_view field_name : field_names) {
      const auto field = std::ranges::find(record, field_name, &Field::name);
      append_element(array, Type::matrix, field == record.end() ? absent : field->value);
    }
  }
  return array;
}

std::string plain_file(const Fields& variables) {
  std::string file = file_header();
  for (const Field& variable : variables) {
    // The name comes after the flags and the dimensions.
    std::string_view rest = variable.value;
    take_element(rest);
    take_element(rest);
    std::string named = variable.value.substr(0, variable.value.size() - rest.size());
    append_element(named, Type::int8, variable.name);
    take_element(rest);
    append_tag(file, Type::matrix, named.size() + rest.size());
    file.append(named).append(rest);
  }
  return file;
}

std::string compressed_file(const Encoded& variable) {
  constexpr int zlib_default_level = 6;
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(zlib_default_level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();

  std::string element;
  append_element(element, Type::matrix, variable);
  std::string stream(libdeflate_zlib_compress_bound(compressor.get(), element.size()), '\0');
  stream.resize(libdeflate_zlib_compress(compressor.get(), element.data(), element.size(),
                                         stream.data(), stream.size()));
  std::string file = file_header();
  append_tag(file, Type::compressed, stream.size());
  return file + stream;
}

std::string start_of_numeric_file(std::string_view name, const Dimensions& dimensions) {
  std::size_t data_bytes = sizeof(double);
  for (const std::size_t extent : dimensions) data_bytes *= extent;
  Encoded array = start_array(Class::float64, dimensions, name);
  append_tag(array, Type::float64, data_bytes);
  std::string file = file_header();
  append_tag(file, Type::matrix, array.size() + data_bytes);
  return file + array;
}

}  // namespace erpmeter::io::mat
