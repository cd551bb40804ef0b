// Every option of a request, and the words of the choices that a run has.
#pragma once

#include <vector>

#include "engine/request/measure_catalog.hpp"
#include "engine/request/option.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

struct RequestOption {
  Uses group;
  Option option;

  [[nodiscard]] bool is_of_adaptive_window() const {
    return group == uses_adaptive_window || group == uses_localizer;
  }
  [[nodiscard]] bool is_of_transform() const { return group >= uses_transform; }
};

std::vector<RequestOption> options_of(Request& request);
std::vector<RequestOption> options_of(Transform& transform);
// Those that choose and prepare the samples, without those of any measure.
std::vector<RequestOption> options_of_waveforms(Request& request);

Option baseline_option(Baseline& baseline);

// Refuses an unknown name.
const RequestOption& option_named(const std::vector<RequestOption>& options,
                                  std::string_view typed);

// For those who need only the help, as these are bound to a request that nobody sees.
const std::vector<RequestOption>& request_options();

inline constexpr Names<Criterion, 3> criterion_names{"criterion", {"good", "bad", "all"}};
inline constexpr Names<Tail, 3> tail_names{"tail", {"two", "greater", "less"}};
inline constexpr Names<ShuffleUnit, 2> shuffle_names{"shuffle", {"people", "trials"}};

}  // namespace erpmeter::engine
