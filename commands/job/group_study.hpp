// What the tests on a group do alike: load a group, and say what to compare in it.
#pragma once

#include "commands/job/measuring.hpp"
#include "engine/resampling/resampling.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::command {

// Finds inputs that each count as a person. `cells` are any bins and channels that the command
// takes beside the plan and the contrast.
FileStream& find_group(Job& job, const Comparison& comparison, engine::Compared cells = {},
                       io::Detail detail = io::Detail::waveforms);

// It must not outlive the job.
struct LoadedStudy {
  engine::GroupTensors study;
  engine::StudyDesign design;
  std::vector<std::vector<engine::Resampling>> trials{};  // [part][file with the contrast's bins]
};

struct Loading {
  const Comparison& comparison;
  std::string covariate{};
  bool takes_several_groups = false;
  Spread spread = Spread::threads;  // over ranks, only the leader returns
  // These may refuse the run before any other file is read.
  std::function<void(const Erpset& first)> examine_first{};
  std::function<void(const engine::GroupTensors&)> examine_parts{};
};

LoadedStudy load_study(Job& job, FileStream& stream, const Plan& plan, const Loading& loading);

// For a shuffle of each file's epochs. The study holds the contrast's difference waves.
LoadedStudy load_trials(Job& job, FileStream& stream, const Plan& plan,
                        const Comparison& comparison);

Group comparison_group(Comparison& comparison, Options more);
Option draws_option(std::uint64_t& member);

// For the typed functions.
Analysis analysis_of(const report::Findings& findings, Summary summary);

}  // namespace erpmeter::command
