#pragma once

#include <filesystem>
#include <string>

namespace erpmeter::engine {

// One person of a study, as tables name them.
struct Member {
  std::filesystem::path path;
  std::string name;
};

}  // namespace erpmeter::engine
