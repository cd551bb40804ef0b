// What `info`, `history` and `bench` print: text for people, or JSON for scripts.
#pragma once

#include <string>
#include <vector>

#include "erpmeter/detail/speed.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::report {

std::string describe(const Machine& machine, bool wants_json);

// Several are joined by join_descriptions().
std::string describe(const Erpset& erpset, bool wants_json);
std::string join_descriptions(const std::vector<std::string>& descriptions, bool wants_json);

// A line for each step, after the file's name if it is one of several.
std::string history_of(const Erpset& erpset, bool is_one_of_several);

std::string describe(const detail::Timing& timing, bool wants_json);
inline constexpr std::string_view timing_header =
    "workload    back end  threads  million waveforms/s  memory bandwidth\n";

}  // namespace erpmeter::report
