// The paragraph for a paper's methods section.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "erpmeter/scores.hpp"
#include "erpmeter/study.hpp"

namespace erpmeter::report {

// What only the data can say about a run. The labels and times are those of its first file.
struct RunFacts {
  TimeAxis axis;
  std::vector<RequestScores> descriptions;  // of each request; their scores are not read
  std::size_t files = 0;
  bool axes_differ = false;
  bool takes_every_sample = false;  // of the window, in the place of a measure
  bool describes_first_request = false;
  std::string_view noun = "ERPset";
  std::string processing;    // a pipeline in words, if there was one
  std::string epoch_choice;  // in words, if the files had epochs
};

// `analysis` is the sentences on what was done with the scores, if anything.
std::string methods_of(const Plan& plan, const RunFacts& facts, std::string_view analysis);

// Of `erpmeter process`. `epochs` is null if it made none.
std::string processing_methods(std::size_t people, std::string_view noun, std::string_view steps,
                               const EpochChoice* epochs);

// The first two are empty if there are none.
std::string equation_methods(const Transform& transform,
                             std::string_view opening = "Before measuring, we");
// `level` is what remove_dc takes from each of the `subject`.
std::string filter_methods(const Transform& transform, double rate_hz,
                           std::string_view subject = "Waveforms", std::string_view level = "mean");
std::string epoch_methods(const EpochChoice& choice);

}  // namespace erpmeter::report
