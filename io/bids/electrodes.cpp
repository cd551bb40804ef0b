#include "io/bids/electrodes.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/bids/sidecars.hpp"
#include "io/text/location_file.hpp"

namespace erpmeter::io::bids {
namespace {

std::string text_without_warnings(const std::filesystem::path& path) {
  std::vector<std::string> unheard;
  return sidecar_text(path, "the file", unheard);
}

// Where it says nothing of use, the labels may still tell.
std::optional<engine::Nose> stated_nose(const std::filesystem::path& path) {
  try {
    const auto json = nlohmann::json::parse(text_without_warnings(path), nullptr, false);
    const auto system = json.find("EEGCoordinateSystem");
    if (system != json.end() && system->is_string())
      return engine::nose_of_system(system->get<std::string>());
  } catch (const DataError&) {
    // As if it were not there.
  }
  return std::nullopt;
}

void read_electrodes(const std::filesystem::path& table, engine::Recording& recording,
                     std::vector<std::string>& warnings) {
  recording.files.push_back(table);
  std::optional<engine::Nose> nose;
  if (const std::filesystem::path axes = find_coordinate_system(table); !axes.empty()) {
    recording.files.push_back(axes);
    nose = stated_nose(axes);
  }
  const std::string text = text_without_warnings(table);
  try {
    if (!engine::place(recording.description.channels, parse_locations(text, ".tsv", nose),
                       warnings))
      refuse_data("it has none of the recording's channels; mend its names");
  } catch (const UnknownNose&) {
    throw UnknownNose("give EEGCoordinateSystem in a _coordsystem.json beside it");
  }
}

}  // namespace

void apply_electrodes(const std::filesystem::path& path, engine::Recording& recording) {
  const std::filesystem::path table = find_electrodes(path);
  if (table.empty()) return;
  const std::string name = utf8(table.filename());
  std::vector<std::string> own;
  std::vector<std::string>& warnings = recording.description.warnings;
  try {
    read_electrodes(table, recording, own);
  } catch (const NoLocations&) {
    // Programs write a table of n/a for a recording without positions.
  } catch (const DataError& error) {
    warnings.push_back(fmt::format("{} is not used, as {}", name, error.what()));
  }
  for (const std::string& warning : own) warnings.push_back(fmt::format("{}: {}", name, warning));
}

}  // namespace erpmeter::io::bids
