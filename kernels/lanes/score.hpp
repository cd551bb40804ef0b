// What a measure returns for each lane.
#pragma once

#include <cstdint>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::lanes {

// Where several apply, the greatest wins.
enum class Status : std::uint8_t {
  ok,
  opposite_sign,
  peak_at_edge,
  peak_beyond_window,
  no_area,
  no_crossing,
  no_onset,
  outside_epoch,
  no_local_peak,
  no_second_peak,
  missing_data,
};

// Besides its value, a score can report where it was found.
enum Landmark : int { baseline_level, first_time, second_time, floor_level, landmark_count };

template <class V>
struct Score {
  V value;
  V status = V(0.0);
  V first_time = V(not_a_number);   // of the peak, or of the lobe's start
  V second_time = V(not_a_number);  // of the lobe's end, or another point that the score rests on
  V floor_level = V(not_a_number);

  ERPMETER_LANE void flag(Mask<V> lanes, Status reason) {
    status = select(lanes, max(status, V(static_cast<double>(reason))), status);
  }

  ERPMETER_LANE void reject(Mask<V> lanes, Status reason) {
    flag(lanes, reason);
    value = select(lanes, V(not_a_number), value);
  }

  ERPMETER_LANE void reject_with_landmarks(Mask<V> lanes, Status reason) {
    reject(lanes, reason);
    first_time = select(lanes, V(not_a_number), first_time);
    second_time = select(lanes, V(not_a_number), second_time);
    floor_level = select(lanes, V(not_a_number), floor_level);
  }
};

}  // namespace erpmeter::lanes
