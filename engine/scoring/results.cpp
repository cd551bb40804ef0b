#include "engine/scoring/results.hpp"

#include "kernels/lanes/score.hpp"

namespace erpmeter::engine {

Scores room_for_scores(const CompiledPlan& plan, std::size_t waveforms) {
  const std::size_t count = plan.steps.size() * waveforms;
  return {plan.steps.size(), waveforms, Buffer<double>(count), Buffer<Status>(count)};
}

lanes::Results results_in(Scores& scores) {
  return {scores.values.data(), as_bytes(scores.statuses.data()), nullptr, scores.waveforms};
}

std::uint8_t* as_bytes(Status* statuses) {
  constexpr auto agree = [](Status ours, lanes::Status theirs) {
    return static_cast<int>(ours) == static_cast<int>(theirs);
  };
  static_assert(agree(Status::ok, lanes::Status::ok) &&
                agree(Status::opposite_sign, lanes::Status::opposite_sign) &&
                agree(Status::peak_at_edge, lanes::Status::peak_at_edge) &&
                agree(Status::peak_beyond_window, lanes::Status::peak_beyond_window) &&
                agree(Status::no_onset, lanes::Status::no_onset) &&
                agree(Status::outside_epoch, lanes::Status::outside_epoch) &&
                agree(Status::no_second_peak, lanes::Status::no_second_peak) &&
                agree(Status::no_area, lanes::Status::no_area) &&
                agree(Status::no_crossing, lanes::Status::no_crossing) &&
                agree(Status::no_local_peak, lanes::Status::no_local_peak) &&
                agree(Status::missing_data, lanes::Status::missing_data));
  return reinterpret_cast<std::uint8_t*>(statuses);
}

}  // namespace erpmeter::engine
