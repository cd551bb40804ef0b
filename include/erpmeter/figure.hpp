// What the `plot` commands draw.
#pragma once

#include <filesystem>
#include <string>

#include "erpmeter/execution.hpp"

namespace erpmeter {

class Figure {
 public:
  virtual ~Figure() = default;

  // The text of an SVG file.
  [[nodiscard]] virtual std::string svg() const = 0;
  // Writes it as SVG, PDF or PNG, by the path's ending. Any other throws UsageError.
  virtual void save(const std::filesystem::path& path, const Execution& execution) const = 0;
};

}  // namespace erpmeter
