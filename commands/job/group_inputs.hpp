// What jackknife, permute and grand-average do alike with their files and results.
#pragma once

#include <span>

#include "commands/job/file_stream.hpp"
#include "engine/group/group_tensors.hpp"
#include "engine/resampling/resampling.hpp"
#include "engine/statistics/study_design.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::command {

// Refuses a file that is given twice.
void check_group_files(const FileStream& stream);
void check_group_size(std::size_t erpsets);

struct LoadedStudy {
  engine::GroupTensors study;
  engine::StudyDesign design;
  Summary summary;
  std::vector<std::vector<engine::Resampling>> trials{};  // [part][file with the contrast's bins]
};

// `outputs` are checked against the inputs and each other before anything is read. If the files
// are spread over ranks, only the leader returns. The study must not outlive the stream.
LoadedStudy load_study(FileStream& stream, const Plan& plan, const Comparison& comparison,
                       const std::string& covariate,
                       const std::vector<std::filesystem::path>& outputs,
                       const engine::Executor& executor, Spread spread);

// The same for a shuffle of each file's epochs. The study holds the contrast's difference waves.
LoadedStudy load_trials(FileStream& stream, const Plan& plan, const Comparison& comparison,
                        const std::vector<std::filesystem::path>& outputs,
                        const engine::Executor& executor);

// Puts tests into the plan's order, words them, and applies `strict` and if-no-peak error.
void finish_tests(std::vector<TestResult>& tests, const Plan& plan, const Execution& execution);

}  // namespace erpmeter::command
