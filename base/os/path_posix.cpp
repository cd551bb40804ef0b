// Here a path is bytes already, which need not be valid UTF-8.
#include "base/os/path.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

// Unlike weakly_canonical(), this also follows links that dangle, or lie beyond a missing folder.
fs::path resolved(const fs::path& absolute, int& links_left) {
  fs::path place = absolute.root_path();
  for (const fs::path& part : absolute.relative_path()) {
    if (part.empty() || part == ".") continue;
    place = part == ".." ? place.parent_path() : place / part;
    std::error_code error;
    if (fs::is_symlink(place, error) && links_left-- > 0)
      place = resolved(place.parent_path() / fs::read_symlink(place, error), links_left);
  }
  return place;
}

}  // namespace

std::string detail::utf8(const std::filesystem::path& path) { return path.native(); }

std::filesystem::path detail::path_of(std::string_view text) { return text; }

bool os::is_link(const fs::path& path) {
  std::error_code error;
  return fs::is_symlink(path, error);
}

std::optional<fs::path> os::true_place_of(const fs::path& path) {
  int links_left = 40;
  std::error_code error;
  fs::path place = resolved(fs::absolute(path, error), links_left);
  return links_left >= 0 ? std::optional(std::move(place)) : std::nullopt;
}

}  // namespace erpmeter
