#include "io/erplab/fields.hpp"

#include "base/errors.hpp"
#include "io/erplab/carried_fields.hpp"

namespace erpmeter::io {
namespace {

using mat::Array;
using mat::Struct;

std::vector<mat::Fields> copy_of_records(const Array& field) {
  std::vector<mat::Fields> copies;
  if (field.array_class() != mat::Class::structure) return copies;
  for (const Struct& record : field.records()) {
    mat::Fields& copy = copies.emplace_back();
    for (const Struct::Field& item : record.fields()) {
      copy.push_back({std::string(item.name), std::string(item.element.data)});
    }
  }
  return copies;
}

}  // namespace

std::string text_of(const Array& field) {
  const Array array =
      field.array_class() == mat::Class::cell && field.size() == 1 ? field.cells()[0] : field;
  if (array.is_numeric()) return fmt::format("{}", fmt::join(array.numbers(), " "));
  return fmt::format("{}", fmt::join(array.text_rows(), " "));
}

std::vector<std::string> texts_of(const Array& field) {
  if (field.array_class() != mat::Class::cell) return field.text_rows();
  std::vector<std::string> texts;
  for (const Array& cell : field.cells()) texts.push_back(text_of(cell));
  return texts;
}

std::vector<std::string> notes_of(const Array& field) {
  std::vector<std::string> notes;
  for (const Array& item :
       field.array_class() == mat::Class::cell ? field.cells() : std::vector{field}) {
    if (item.array_class() != mat::Class::character) continue;
    for (const std::string& line : item.text_rows()) notes.emplace_back(trim(line));
  }
  return notes;
}

std::string note_of(const Array& field) {
  return fmt::format("{}", fmt::join(notes_of(field), " "));
}

std::optional<double> number_of(const Array& field) {
  return field.size() == 1 ? std::optional(field.numbers()[0]) : std::nullopt;
}

Struct only_record(const Array& field) {
  std::vector<Struct> records = field.records();
  return records.empty() ? Struct() : std::move(records.front());
}

void read_channels(const Struct& record, std::size_t count, Erpset& erpset) {
  const std::vector<Struct> locations = record["chanlocs"].records();
  if (!locations.empty() && locations.size() != count) {
    erpset.warnings.push_back(fmt::format("it has {} for {}, so the labels may be wrong",
                                          counted(locations.size(), "label"),
                                          counted(count, "channel")));
  }
  for (std::size_t i = 0; i < count; ++i) {
    const bool has_label = i < locations.size() && locations[i].has("labels");
    erpset.channels.push_back(
        {has_label ? text_of(locations[i]["labels"]) : fmt::format("Ch{}", i + 1)});
  }
}

std::shared_ptr<const CarriedFields> carried_fields_of(const Struct& record) {
  return std::make_shared<CarriedFields>(
      CarriedFields{copy_of_records(record["chanlocs"]), copy_of_records(record["EVENTLIST"])});
}

}  // namespace erpmeter::io
