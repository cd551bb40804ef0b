// The page of a multiverse: its summary, its figures, and a table of its cells.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/files/output_set.hpp"
#include "report/text/multiverse.hpp"

namespace erpmeter::report {

class MultiversePage {
 public:
  // Fails at once if the path cannot be written.
  MultiversePage(io::OutputSet& files, const std::filesystem::path& path);

  void write(const MultiverseRun& run, const Findings& findings, const Summary& summary,
             std::string_view command);

 private:
  io::OutputFile& file_;
};

}  // namespace erpmeter::report
