// The within factors of a design, as people write them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::engine {

struct Factor {
  std::string name;
  std::size_t levels = 0;  // 0 for a lone factor that has as many as there are cells
};

struct Factors {
  std::vector<Factor> factors{};  // the last changes fastest
  std::string cells{};            // a list of bins or channels
};

// From "site=Fz,Cz,Pz" or "load:2,congruency:2=1,2,3,4"; none from nothing. `option` is for
// messages.
Factors parse_factors(std::string_view option, std::string_view text);

}  // namespace erpmeter::engine
