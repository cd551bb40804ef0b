// All of a page's data but its waveforms. web/types.d.ts gives the shape of the JSON.
#pragma once

#include <string>
#include <vector>

#include "base/os/file.hpp"
#include "report/page/review.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

inline constexpr std::size_t most_findings = 25'000;

struct PageNotes {
  std::string analysis;  // the command's name
  std::string inputs;    // "20 ERPsets"
  std::string methods;
  std::string command;
  std::string plan;
  const Findings* findings = nullptr;
  double scale_uv = 0;  // the voltage range to open with, if not 0; negative for negative up
  std::vector<Channel> channels{};  // of the first input, for their positions
};

// It holds no "<", so no label can end the element around it.
std::string contents_json(const Plan& plan, const Review& review, const PageNotes& notes);

// A line of base64 for each of a request's values, statuses and robust z scores.
void write_score_lines(const Review& review, const os::ByteSink& sink);

}  // namespace erpmeter::report
