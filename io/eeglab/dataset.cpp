#include "io/eeglab/dataset.hpp"

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/erplab/fields.hpp"
#include "io/files/companion.hpp"
#include "io/hdf5/mat_7_3.hpp"

namespace erpmeter::io {

namespace fs = std::filesystem;

std::shared_ptr<const mat::Reader> variables_of(const os::File& file) {
  std::string start(mat::header_bytes, '\0');
  if (!file.read_at(0, start) || !(mat::is_level_5(start) || mat::is_version_7_3(start)))
    refuse_data("this is no EEGLAB dataset; give a .set file");
  if (!mat::is_version_7_3(start)) return std::make_shared<const mat::Reader>(file);
  return std::make_shared<const mat::Reader>(as_level_5_without_samples(file, {}));
}

mat::Struct eeg_record(const mat::Reader& file) {
  std::vector<mat::Struct::Field> fields;
  for (const mat::Array& variable : file.variables()) {
    if (variable.name() == "EEG" && variable.array_class() == mat::Class::structure)
      return only_record(variable);
    fields.push_back({variable.name(), {mat::Type::matrix, variable.bytes()}});
  }
  return mat::Struct(std::move(fields));
}

// EEGLAB empties `epoch` when only one is left.
bool is_unepoched(const mat::Struct& eeg) {
  const bool has_prestimulus = number_of(eeg["xmin"]).value_or(0) < 0;
  return number_of(eeg["trials"]) == 1 && eeg["epoch"].empty() && !has_prestimulus;
}

// Old versions keep the samples in a variable, which `data` names.
mat::Array data_of(const mat::Struct& eeg, const mat::Reader& file) {
  mat::Array data = eeg["data"];
  if (data.array_class() != mat::Class::character) return data;
  const auto variable = std::ranges::find(file.variables(), text_of(data), &mat::Array::name);
  if (variable != file.variables().end()) data = *variable;
  return data;
}

void check_data_dimensions(const std::vector<std::size_t>& dimensions, DataShape shape) {
  const double values =
      std::accumulate(dimensions.begin(), dimensions.end(), 1.0, std::multiplies());
  if (dimensions.empty() || dimensions[0] != shape.channels ||
      values !=
          static_cast<double>(shape.channels * shape.samples) * static_cast<double>(shape.epochs)) {
    refuse_data(
        "its data are {}, not nbchan × pnts × trials ({} × {} × {}); save it again in EEGLAB",
        fmt::join(dimensions, " × "), shape.channels, shape.samples, shape.epochs);
  }
}

// The stored name goes stale when the pair is renamed or copied, so the .set's own comes first.
fs::path find_fdt(const fs::path& set, const std::string& stored,
                  std::vector<std::string>& warnings) {
  fs::path named = companion_path(set, stored);
  if (ending_of(named) == ".dat")
    refuse_data("its data are in {}, of an old layout; save the dataset again in EEGLAB", stored);
  fs::path twin = fdt_of(set);
  std::error_code error;
  const bool has_named = fs::is_regular_file(named, error);
  if (!fs::is_regular_file(twin, error)) {
    if (has_named) return named;
    refuse_data("its data file {} is missing; put it beside the .set", utf8(named));
  }
  if (has_named && !fs::equivalent(named, twin, error))
    warnings.push_back(fmt::format("it names {} as its data, but {} is used", stored, utf8(twin)));
  return twin;
}

void check_fdt_size(const fs::path& path, std::size_t bytes, DataShape shape) {
  const std::size_t epoch_bytes = shape.channels * shape.samples * sizeof(float);
  if (bytes % epoch_bytes != 0 || bytes / epoch_bytes != shape.epochs) {
    refuse_data(
        "its data file {} is too {}: it has {} bytes, but {} × {} × {} need {:.0f}; copy it again",
        utf8(path), bytes / epoch_bytes < shape.epochs ? "short" : "long", bytes,
        counted(shape.channels, "channel"), counted(shape.samples, "sample"),
        counted(shape.epochs, "epoch"),
        static_cast<double>(epoch_bytes) * static_cast<double>(shape.epochs));
  }
}

std::optional<double> scalar_in(const mat::Array& field) {
  return field.is_numeric() ? number_of(field) : std::nullopt;
}

void add_erplabs_fields(const std::function<mat::Array(std::string_view)>& field,
                        engine::Event& event) {
  const double flag = scalar_in(field("flag")).value_or(0);
  if (flag > 0 && flag <= 0xFFFF) event.flag = static_cast<unsigned>(flag);
  const double enable = scalar_in(field("enable")).value_or(1);
  if (enable == 0 || enable == -1) event.enable = static_cast<int>(enable);
  if (std::string label = note_of(field("codelabel")); !label.empty())
    event.label = std::move(label);
}

void read_notes(const mat::Struct& eeg, Erpset& description) {
  description.subject = note_of(eeg["subject"]);
  description.reference = note_of(eeg["ref"]);
  description.history = notes_of(eeg["history"]);
  read_carried_fields(eeg, description);
}

}  // namespace erpmeter::io
