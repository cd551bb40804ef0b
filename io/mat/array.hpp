// A view of one MATLAB array. Nested arrays are skipped by their length until they are asked for,
// which makes an event list of thousands of structs free.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/mat/element.hpp"

namespace erpmeter::io::mat {

class Struct;

class Array {
 public:
  // An empty array, which also stands for a missing field.
  Array() = default;
  // `name` is for messages, where the array has none of its own.
  Array(const Element& element, std::string_view name);

  [[nodiscard]] std::string_view name() const { return name_; }
  [[nodiscard]] Class array_class() const { return static_cast<Class>(flags_ & 0xFF); }
  [[nodiscard]] bool is_numeric() const;
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const std::vector<std::size_t>& dimensions() const { return dimensions_; }
  // Beyond the last it is 1, unless the array is empty.
  [[nodiscard]] std::size_t dimension(std::size_t axis) const;
  // The element's data as stored.
  [[nodiscard]] std::string_view bytes() const { return bytes_; }

  // Each of these refuses an array of another class, unless it is empty.
  [[nodiscard]] Element stored_numbers() const;
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<std::string> text_rows() const;
  [[nodiscard]] std::vector<Array> cells() const;
  [[nodiscard]] std::vector<Struct> records() const;
  void for_each_record(const std::function<void(Struct)>& visit) const;

 private:
  [[noreturn]] void refuse_class(std::string_view expected) const;
  [[nodiscard]] std::u32string characters() const;

  std::string_view bytes_;
  std::string_view contents_;
  std::string_view name_;
  std::uint32_t flags_ = static_cast<std::uint32_t>(Class::float64);
  std::vector<std::size_t> dimensions_;
  std::size_t size_ = 0;
};

// One element of a struct array.
class Struct {
 public:
  struct Field {
    std::string_view name;
    Element element;
  };

  explicit Struct(std::vector<Field> fields = {}) : fields_(std::move(fields)) {}

  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }
  [[nodiscard]] bool has(std::string_view name) const;
  [[nodiscard]] Array operator[](std::string_view name) const;

 private:
  std::vector<Field> fields_;
};

// Calls visit(T{}) with the C++ type of stored numbers. MATLAB stores doubles in any that holds
// them.
template <class Visit>
void visit_number_type(Type type, Visit visit) {
  switch (type) {
    case Type::int8:
      return visit(std::int8_t{});
    case Type::uint8:
      return visit(std::uint8_t{});
    case Type::int16:
      return visit(std::int16_t{});
    case Type::uint16:
      return visit(std::uint16_t{});
    case Type::int32:
      return visit(std::int32_t{});
    case Type::uint32:
      return visit(std::uint32_t{});
    case Type::int64:
      return visit(std::int64_t{});
    case Type::uint64:
      return visit(std::uint64_t{});
    case Type::float32:
      return visit(float{});
    case Type::float64:
      return visit(double{});
    default:
      refuse_damaged("numbers have an unknown type");
  }
}

}  // namespace erpmeter::io::mat
