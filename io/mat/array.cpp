#include "io/mat/array.hpp"

#include <algorithm>

#include "base/encoding.hpp"
#include "base/errors.hpp"

namespace erpmeter::io::mat {

Array::Array(const Element& element, std::string_view name)
    : bytes_(element.data), contents_(element.data), name_(name) {
  if (element.type != Type::matrix) refuse_damaged("an array is not where one should be");
  if (contents_.empty()) return;

  const Element flags = take_element(contents_);
  if (flags.data.size() < sizeof flags_) refuse_damaged("an array has no class");
  flags_ = load<std::uint32_t>(flags.data.data());

  // Objects such as strings and tables have a name but no dimensions.
  size_ = 1;
  std::string_view extents = array_class() == Class::opaque ? "" : take_element(contents_).data;
  for (; extents.size() >= sizeof(std::int32_t); extents.remove_prefix(sizeof(std::int32_t))) {
    const auto extent = load<std::int32_t>(extents.data());
    if (extent < 0 || __builtin_mul_overflow(size_, extent, &size_)) {
      refuse_damaged("an array has an impossible size");
    }
    dimensions_.push_back(static_cast<std::size_t>(extent));
  }
  if (const std::string_view own = take_element(contents_).data; !own.empty()) name_ = own;
}

bool Array::is_numeric() const {
  return array_class() >= Class::float64 && array_class() <= Class::uint64;
}

std::size_t Array::dimension(std::size_t axis) const {
  if (axis < dimensions_.size()) return dimensions_[axis];
  return empty() ? 0 : 1;
}

void Array::refuse_class(std::string_view expected) const {
  refuse_data("its field {} does not hold {}; mend it in MATLAB and save the file again", name_,
              expected);
}

Element Array::stored_numbers() const {
  if (empty()) return {Type::float64, {}};
  if (!is_numeric() || (flags_ & complex_flag) != 0) refuse_class("real numbers");
  std::string_view rest = contents_;
  const Element numbers = take_element(rest);
  if (numbers.data.size() / item_bytes(numbers.type) != size_) {
    refuse_damaged(fmt::format("{} should hold {} numbers", name_, size_));
  }
  return numbers;
}

std::vector<double> Array::numbers() const {
  const Element stored = stored_numbers();
  std::vector<double> values(size_);
  visit_number_type(stored.type, [&]<class T>(T /*type*/) {
    for (std::size_t i = 0; i < size_; ++i) {
      values[i] = static_cast<double>(load<T>(stored.data.data() + i * sizeof(T)));
    }
  });
  return values;
}

// The units that the dimensions count: UTF-16 code units in MATLAB, and bytes in older Octave.
std::u32string Array::characters() const {
  std::string_view rest = contents_;
  const Element stored = take_element(rest);
  const std::size_t width = item_bytes(stored.type);
  if (width == 1 && stored.data.size() != size_) return decode_utf8_or_windows(stored.data);
  std::u32string units(stored.data.size() / width, 0);
  for (std::size_t i = 0; i < units.size(); ++i) {
    std::memcpy(&units[i], stored.data.data() + i * width, std::min(width, sizeof(char32_t)));
  }
  return units;
}

std::vector<std::string> Array::text_rows() const {
  if (empty()) return {};
  if (array_class() != Class::character) refuse_class("text");
  const std::u32string units = characters();
  const std::size_t rows = std::min(dimension(0), units.size());
  std::vector<std::string> lines;
  for (std::size_t row = 0; row < rows; ++row) {
    std::u32string line;
    for (std::size_t i = row; i < units.size(); i += rows) line += units[i];
    lines.push_back(text_from_units(line));
  }
  return lines;
}

std::vector<Array> Array::cells() const {
  if (empty()) return {};
  if (array_class() != Class::cell) refuse_class("a cell array");
  std::vector<Array> items;
  for (std::string_view rest = contents_; items.size() < size_;)
    items.emplace_back(take_element(rest), name_);
  return items;
}

std::vector<Struct> Array::records() const {
  std::vector<Struct> all;
  for_each_record([&](Struct record) { all.push_back(std::move(record)); });
  return all;
}

void Array::for_each_record(const std::function<void(Struct)>& visit) const {
  if (empty()) return;
  if (array_class() != Class::structure) refuse_class("a struct");
  std::string_view rest = contents_;
  const std::string_view length = take_element(rest).data;
  const std::string_view names = take_element(rest).data;
  if (names.empty()) return;
  const std::size_t name_bytes = length.size() == 4 ? load<std::uint32_t>(length.data()) : 0;
  if (name_bytes == 0) refuse_damaged("a struct's fields have no names");

  for (std::size_t i = 0; i < size_; ++i) {
    std::vector<Struct::Field> fields;
    fields.reserve(names.size() / name_bytes);
    for (std::size_t start = 0; start < names.size(); start += name_bytes) {
      const std::string_view name = names.substr(start, name_bytes);
      fields.push_back({name.substr(0, name.find('\0')), take_element(rest)});
    }
    visit(Struct(std::move(fields)));
  }
}

bool Struct::has(std::string_view name) const {
  return std::ranges::count(fields_, name, &Field::name) > 0;
}

Array Struct::operator[](std::string_view name) const {
  const auto field = std::ranges::find(fields_, name, &Field::name);
  return field == fields_.end() ? Array() : Array(field->element, field->name);
}

}  // namespace erpmeter::io::mat
