#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// An ERPset on its way through a transform, and how it relates to the one that went in.
struct Transformed {
  Erpset erpset;
  std::vector<std::set<std::size_t>> origins;  // for each bin, those that it is computed from
  bool keeps_locations = true;                 // the first channels are still the original ones
  std::string contrast;                        // "2-1", if the one bin is that difference
};

}  // namespace erpmeter::engine
