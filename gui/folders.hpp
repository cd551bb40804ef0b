// The folders that the page may browse.
#pragma once

#include <filesystem>

#include "gui/messages.hpp"

namespace erpmeter::gui {

// It refuses anything but a folder.
std::filesystem::path true_folder(const std::filesystem::path& path);

// Both refuse a path that is out of reach as forbidden. The first takes the request's "folder", and
// the second its "path", which starts there.
std::filesystem::path folder_of(const Json& request);
std::filesystem::path file_of(const Json& request);

// Without hidden files, and links that lead out of reach.
Json listing_of(const std::filesystem::path& folder);

}  // namespace erpmeter::gui
