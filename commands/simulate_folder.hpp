// What the folder of a simulated study has in common, whether it holds ERPsets or recordings.
#pragma once

#include "commands/job/job.hpp"
#include "engine/simulation/oddball.hpp"

namespace erpmeter::command {

// Unless the job may overwrite. Real studies have files of the very names that we write.
void refuse_if_present(Job& job, const std::filesystem::path& path);

// truth.csv. It makes the folder, so other files are refused before it.
class TruthTable {
 public:
  TruthTable(Job& job, const std::filesystem::path& folder);

  void add(const engine::SimulatedPerson& person);
  void finish() { rows_->finish(); }

 private:
  std::unique_ptr<io::RowWriter> rows_;
};

}  // namespace erpmeter::command
