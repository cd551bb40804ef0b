#include "base/os/confinement.hpp"

#include <algorithm>
#include <optional>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "base/os/temporary.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

struct Reach {
  std::vector<fs::path> folders;
  std::optional<os::TemporaryName> scratch;
  fs::path scratch_path;
};

Reach& reach() {
  static Reach one;
  return one;
}

}  // namespace

fs::path detail::confine_to(const std::vector<fs::path>& folders) {
  Reach& own = reach();
  own.scratch.emplace(fs::canonical(os::scratch_folder()), [](const fs::path& path) {
    std::error_code error;
    if (!fs::create_directory(path, error)) os::refuse_scratch();
    fs::permissions(path, fs::perms::owner_all);
  });
  own.folders = folders;
  return own.scratch_path = own.folders.emplace_back(own.scratch->path());
}

bool detail::is_in_reach(const fs::path& path) {
  if (reach().folders.empty()) return true;
  // The system would stop reading at that character.
  if (utf8(path).find('\0') != std::string::npos) return false;
  const std::optional<fs::path> place = os::true_place_of(path);
  return place && std::ranges::any_of(reach().folders, [&](const fs::path& folder) {
           return std::ranges::mismatch(folder, *place).in1 == folder.end();
         });
}

std::string detail::out_of_reach_message(const fs::path& path) {
  return fmt::format(
      "{} is, or leads, outside the folders that erpmeter gui was started on; keep to those, or "
      "start erpmeter gui on its folder too",
      utf8(path));
}

void os::require_in_reach(const fs::path& path) {
  if (reach().folders.empty()) return;
  if (!detail::is_in_reach(path)) refuse_usage("{}", detail::out_of_reach_message(path));
  // Opening a pipe would wait for ever.
  if (std::error_code error; fs::is_other(path, error))
    refuse_usage("{} is a pipe or a device; give an ordinary file", utf8(path));
}

const fs::path& os::private_scratch_folder() { return reach().scratch_path; }

}  // namespace erpmeter
