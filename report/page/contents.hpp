// All of a page's data but its long arrays, as JSON. web/types.d.ts gives the same shape.
#pragma once

#include <string>
#include <vector>

#include "engine/statistics/histogram.hpp"
#include "erpmeter/group.hpp"
#include "report/page/review.hpp"

namespace erpmeter::report {

// A test or other statistic of one measure at one channel.
struct Finding {
  std::size_t request = 0;
  int source = -1;          // if it is about one alone
  std::vector<int> bins{};  // by number
  std::size_t channel = 0;  // its place among the scored ones
  std::string sentence;
  double observed = TestResult::none;
  double p = TestResult::none;
  Tail tail = Tail::two;
  engine::Histogram draws{};
};

inline constexpr std::size_t most_findings = 25'000;

struct PageNotes {
  std::string analysis;  // the command's name
  std::string inputs;    // "20 ERPsets"
  std::string methods;
  std::string command;
  std::string plan;
  std::vector<Finding> findings;
  double scale_uv = 0;  // the voltage range to open with, if not 0; negative for negative up
};

// It holds no "<", so no label can end the element around it.
std::string contents_json(const Plan& plan, const Review& review, const PageNotes& notes);

}  // namespace erpmeter::report
