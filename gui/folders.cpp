#include "gui/folders.hpp"

#include <fmt/format.h>

#include "erpmeter/detail/system.hpp"

namespace erpmeter::gui {
namespace {

namespace fs = std::filesystem;
using detail::utf8;

const fs::path& within_reach(const fs::path& path) {
  if (!detail::is_in_reach(path))
    throw Refusal(Refusal::forbidden, detail::out_of_reach_message(path));
  return path;
}

}  // namespace

fs::path true_folder(const fs::path& path) {
  std::error_code error;
  fs::path folder = fs::canonical(path, error);
  if (!fs::is_directory(folder, error))
    throw UsageError(fmt::format("{}: there is no such folder; check the path", utf8(path)));
  return folder;
}

fs::path folder_of(const Json& request) {
  return true_folder(within_reach(detail::path_of(request.at("folder").get<std::string>())));
}

fs::path file_of(const Json& request) {
  fs::path path = detail::path_of(request.at("path").get<std::string>());
  within_reach(folder_of(request) / path);
  return path;
}

Json listing_of(const fs::path& folder) {
  Json listing{{"folder", utf8(folder)}, {"folders", Json::array()}, {"files", Json::array()}};
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string name = utf8(entry->path().filename());
    std::error_code broken_link;
    if (name.starts_with('.') ||
        (entry->is_symlink(broken_link) && !detail::is_in_reach(entry->path())))
      continue;
    listing[entry->is_directory(broken_link) ? "folders" : "files"].push_back(name);
  }
  if (error)
    throw DataError(fmt::format("{}: cannot be read ({}); choose another", utf8(folder),
                                error.default_error_condition().message()));
  return listing;
}

}  // namespace erpmeter::gui
