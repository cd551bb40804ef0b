// Here a path is bytes already, which need not be valid UTF-8.
#include "base/os/path.hpp"

namespace erpmeter {

std::string detail::utf8(const std::filesystem::path& path) { return path.native(); }

std::filesystem::path detail::path_of(std::string_view text) { return text; }

}  // namespace erpmeter
