// The parts of an EEGLAB dataset that epoched and continuous ones share.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/data/recording.hpp"
#include "io/mat/reader.hpp"

namespace erpmeter::io {

struct DataShape {
  std::size_t channels;
  std::size_t samples;
  std::size_t epochs;
};

// The samples inside a MAT 7.3 file are left out.
std::shared_ptr<const mat::Reader> variables_of(const os::File& file);

// The struct EEG, or the variables that newer versions save its fields as.
mat::Struct eeg_record(const mat::Reader& file);

// Whether it must be a recording. One with samples before time zero may also be a single epoch.
bool is_unepoched(const mat::Struct& eeg);

// The samples, or the name of their file.
mat::Array data_of(const mat::Struct& eeg, const mat::Reader& file);
void check_data_dimensions(const std::vector<std::size_t>& dimensions, DataShape shape);

inline std::filesystem::path fdt_of(std::filesystem::path set) {
  return set.replace_extension(".fdt");
}

std::filesystem::path find_fdt(const std::filesystem::path& set, const std::string& stored,
                               std::vector<std::string>& warnings);
void check_fdt_size(const std::filesystem::path& path, std::size_t bytes, DataShape shape);

// Nothing unless it is one number.
std::optional<double> scalar_in(const mat::Array& field);
// An event's flag, enable and codelabel, where field(name) gives those.
void add_erplabs_fields(const std::function<mat::Array(std::string_view)>& field,
                        engine::Event& event);

// What is only passed on to the files that are written. The channels must have been read.
void read_notes(const mat::Struct& eeg, Erpset& description);

}  // namespace erpmeter::io
