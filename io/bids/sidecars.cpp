#include "io/bids/sidecars.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "io/readers.hpp"
#include "io/recordings/format.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io::bids {
namespace {

namespace fs = std::filesystem;
using Parts = std::vector<std::string_view>;

bool is_modality(std::string_view word) { return word == "eeg" || word == "ieeg" || word == "meg"; }

bool is_below_root(const fs::path& folder) {
  const std::string name = utf8(folder.filename());
  std::error_code error;
  return (is_modality(name) || name.starts_with("ses-") || name.starts_with("sub-")) &&
         !exists(folder / "dataset_description.json", error);
}

// Electrodes may be given in several spaces, of which a recording's name has none.
constexpr std::string_view electrodes_ending = "electrodes.tsv";

// A sidecar applies if the recording's name has all of its key-value parts. The more, the nearer.
fs::path nearest_in(const fs::path& folder, const Parts& parts, std::string_view ending) {
  std::map<std::size_t, std::vector<std::string>> by_parts;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = utf8(entry->path().filename());
    Parts own = split(name, '_');
    if (own.back() != ending) continue;
    own.pop_back();
    if (ending == electrodes_ending)
      std::erase_if(own, [](std::string_view part) { return part.starts_with("space-"); });
    if (std::ranges::all_of(own, [&](auto part) { return std::ranges::count(parts, part) > 0; }))
      by_parts[own.size()].push_back(name);
  }
  if (by_parts.empty()) return {};
  std::vector<std::string>& nearest = by_parts.rbegin()->second;
  std::ranges::sort(nearest);
  if (nearest.size() > 1 && ending != electrodes_ending)
    refuse_data("both {} and {} apply to it; remove or rename one", nearest[0], nearest[1]);
  return folder / path_of(nearest.front());
}

}  // namespace

fs::path find_sidecar(const fs::path& recording, std::string_view ending) {
  const std::string stem = utf8(unzipped_name(recording).stem());
  const Parts parts = split(stem, '_');
  if (parts.size() < 2 || !is_modality(parts.back())) return {};
  std::error_code error;
  fs::path twin =
      recording.parent_path() / path_of(stem.substr(0, stem.rfind('_') + 1) + std::string(ending));
  if (exists(fs::symlink_status(twin, error))) return twin;
  if (!stem.starts_with("sub-")) return {};
  // Links are not followed, as DataLad's lead out of the dataset's folders.
  for (fs::path folder = fs::absolute(recording, error).lexically_normal().parent_path();;
       folder = folder.parent_path()) {
    fs::path found = nearest_in(folder, parts, ending);
    if (!found.empty() || !is_below_root(folder)) return found;
  }
}

fs::path find_electrodes(const fs::path& recording) {
  // Those within the skull have no place on the scalp.
  if (utf8(unzipped_name(recording).stem()).ends_with("_ieeg")) return {};
  return find_sidecar(recording, electrodes_ending);
}

fs::path find_coordinate_system(const fs::path& electrodes) {
  const std::string name = utf8(electrodes.filename());
  Parts parts = split(name, '_');
  parts.pop_back();
  return nearest_in(electrodes.has_parent_path() ? electrodes.parent_path() : ".", parts,
                    "coordsystem.json");
}

std::string sidecar_text(const fs::path& path, std::string_view name,
                         std::vector<std::string>& warnings) {
  const ByteSource bytes(os::File::open_for_reading(path));
  refuse_if_placeholder(bytes, name);
  check_text_size(bytes.size());
  return decode_text(bytes.start(bytes.size()), warnings);
}

}  // namespace erpmeter::io::bids
