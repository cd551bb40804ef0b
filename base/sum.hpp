#pragma once

#include <cstddef>
#include <functional>
#include <span>

namespace erpmeter {

// The sum of term(value) for each. Unlike std::reduce(), it adds in the same order on every system.
template <class Term = std::identity>
double added_up(std::span<const double> values, Term term = {}) {
  double sum = 0;
  std::size_t i = 0;
  for (; i + 4 <= values.size(); i += 4)
    sum += (term(values[i]) + term(values[i + 1])) + (term(values[i + 2]) + term(values[i + 3]));
  for (; i < values.size(); ++i) sum += term(values[i]);
  return sum;
}

}  // namespace erpmeter
