// Going along the rows of a tile.
//
// A CPU fetches the next tile meanwhile, and can have only a few dozen cache lines on their way. So
// loops call pace(work) as they go, and the back end spreads its fetching evenly over that work. A
// unit of it is about four operations on each of four rows.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

struct NoPace {
  ERPMETER_LANE void operator()(int /*work*/) const {}
};

template <int work, class Pace, class Visit>
ERPMETER_LANE void for_each_row(Range rows, Pace pace, Visit visit) {
  int row = rows.first;
  if constexpr (!std::is_same_v<Pace, NoPace>) {
    for (; row + 3 <= rows.last; row += 4) {
      pace(work);
      ERPMETER_UNROLL
      for (int i = 0; i < 4; ++i) visit(row + i);
    }
  }
  for (; row <= rows.last; ++row) visit(row);
}

template <class V, class Pace>
ERPMETER_LANE V highest_of(Rows<V> values, Range rows, Pace pace) {
  V highest(-infinity);
  for_each_row<1>(rows, pace, [&](int row) { highest = max(highest, values[row]); });
  return highest;
}

// Counting finds a place in sorted rows without waiting for a gather or a branch.
template <class V, class Pace>
ERPMETER_LANE V count_below(Rows<V> values, Range rows, V limit, Pace pace) {
  Tally<V> below;
  for_each_row<1>(rows, pace, [&](int row) { below.add(values[row] < limit); });
  return below.total();
}

template <class V>
struct Located {
  V first;  // the last row, if there is none
  V count;
};

// The rows that equal a value.
template <class V, class Pace>
ERPMETER_LANE Located<V> locate(Rows<V> values, Range rows, V value, Pace pace) {
  Tally<V> matches;
  Tally<V> beyond_first;
  Mask<V> has_matched = no_lanes<V>();
  for_each_row<1>(rows, pace, [&](int row) {
    const Mask<V> is_match = values[row] == value;
    matches.add(is_match);
    beyond_first.add(has_matched);
    has_matched = has_matched || is_match;
  });
  return {V(rows.last) - beyond_first.total(), matches.total()};
}

}  // namespace erpmeter::lanes
