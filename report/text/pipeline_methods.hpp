// A pipeline in words: for a paper's methods, and for an ERPset's history.
#pragma once

#include <string>
#include <vector>

#include "engine/request/pipeline.hpp"

namespace erpmeter::report {

// What the steps do not say.
struct PipelineFacts {
  double rate_hz = 0;  // of the first recording
  bool joins_runs = false;
  std::vector<std::string> exceptions{};  // keys in which some people differ from the steps
  std::string example{};                  // whose steps they are, if not those of most people
  std::vector<std::pair<std::string, engine::Step>>
      rare_steps{};         // that most lack, and one who has it
  bool is_epoched = false;  // from the start
  engine::Exclusion exclusion{};
  std::size_t excluded = 0;
};

std::string pipeline_methods(const std::vector<engine::Step>& steps, const PipelineFacts& facts);

// The sentence on one test, and what its score is, as in "largest step".
std::string detection_methods(const engine::DetectArtifacts& step);
std::string score_in_words(const engine::DetectArtifacts& step);

// The keys that say how recordings are read, where they are not the usual ones.
std::string reading_history(engine::Pipeline pipeline);

// Lines that are comments to MATLAB. Files may be lost or changed, so they hold any equations too.
std::vector<std::string> step_history(const engine::Step& step);

}  // namespace erpmeter::report
