#include "io/erplab/fields.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "engine/data/positions.hpp"
#include "io/erplab/carried_fields.hpp"

namespace erpmeter::io {
namespace {

using mat::Array;
using mat::Struct;

std::vector<Struct> structs_in(const Array& field) {
  return field.array_class() == mat::Class::structure ? field.records() : std::vector<Struct>();
}

mat::Fields copy_of(const Struct& record) {
  mat::Fields copy;
  for (const Struct::Field& item : record.fields())
    copy.push_back({std::string(item.name), std::string(item.element.data)});
  return copy;
}

// On the file's own axes.
std::optional<Position> position_in(const Struct& location) {
  try {
    return engine::from_chanlocs([&](std::string_view name) {
      const Array field = location[name];
      return field.is_numeric() && field.size() == 1 ? field.numbers()[0] : std::nan("");
    });
  } catch (const DataError&) {
    return std::nullopt;  // the waveforms are of use without it
  }
}

engine::Nose nose_in(const Struct& record) {
  try {
    const std::string nosedir = note_of(only_record(record["chaninfo"])["nosedir"]);
    if (!nosedir.empty()) return engine::nose_names.parse(nosedir);
  } catch (const Error&) {
    // As if it said nothing.
  }
  return engine::Nose::plus_x;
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

void read_channels(const Struct& record, std::size_t count, Detail detail, Erpset& erpset) {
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
  if (detail == Detail::waveforms || locations.size() != count) return;
  const engine::Nose nose = nose_in(record);
  for (std::size_t i = 0; i < count; ++i) {
    if (const std::optional<Position> stored = position_in(locations[i]))
      erpset.channels[i].position = engine::turned(*stored, nose);
  }
}

void read_carried_fields(const Struct& record, Erpset& erpset) {
  const std::vector<Struct> locations = structs_in(record["chanlocs"]);
  for (std::size_t i = 0; locations.size() == erpset.channels.size() && i < locations.size(); ++i) {
    // What we write has its nose at +X, so fields on other axes must count as out of date.
    erpset.channels[i].carried = std::make_shared<CarriedLocation>(
        CarriedLocation{copy_of(locations[i]), position_in(locations[i])});
  }
  auto carried = std::make_shared<CarriedFields>();
  for (const Struct& list : structs_in(record["EVENTLIST"]))
    carried->event_lists.push_back(copy_of(list));
  erpset.carried = std::move(carried);
}

}  // namespace erpmeter::io
