// Finding recordings, and whose they are.
#pragma once

#include <filesystem>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/member.hpp"
#include "engine/request/pipeline.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::command {

// Its path is that of the recording; for several runs, without the run's number.
struct RecordedPerson : engine::Member {
  std::vector<std::filesystem::path> runs{};
  const Waveforms* array = nullptr;  // in the place of those
  bool is_epoched = false;
  bool is_listed_as_excluded = false;
};

// In the order of their first runs, and each with a name of their own.
std::vector<RecordedPerson> find_recorded_people(const Inputs& inputs,
                                                 const engine::Pipeline& pipeline,
                                                 const Caller& caller);

}  // namespace erpmeter::command
