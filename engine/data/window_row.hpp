#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/data/member.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// A row of a table of windows. An empty bin or channel stands for all.
struct WindowRow {
  std::size_t line = 0;
  std::string bin;
  std::string channel;
  Window window;
};

// Gives a person's rows in a table, of which there are some. Any thread may call it.
using WindowFinder =
    std::function<std::vector<WindowRow>(const std::filesystem::path& table, const Member& person)>;

}  // namespace erpmeter::engine
