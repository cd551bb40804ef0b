#include "kernels/cuda/pipeline.hpp"

#include <algorithm>
#include <utility>

namespace erpmeter::cuda {

Slot::Slot(Device& device, int stream)
    : device_(&device),
      stream_(stream),
      host_input_(device, true),
      input_(device, false),
      scratch_(device, false),
      output_(device, false),
      host_output_(device, true) {}

std::size_t Slot::result_bytes(std::size_t measures, bool has_landmarks) {
  return measures * (sizeof(double) * (has_landmarks ? 1 + lanes::landmark_count : 1) + 1);
}

// Values, landmarks and statuses lie end to end, so one copy brings them all.
lanes::Results Slot::laid_out_in(Store& store) const {
  const std::size_t scores = measures_ * count_;
  auto* bytes = store.room_for<std::uint8_t>(count_ * result_bytes(measures_, has_landmarks_));
  auto* values = reinterpret_cast<double*>(bytes);
  return {values, bytes + count_ * result_bytes(measures_, has_landmarks_) - scores,
          has_landmarks_ ? values + scores : nullptr, count_};
}

lanes::Results Slot::results_for(std::size_t measures, std::size_t count, bool has_landmarks) {
  measures_ = measures;
  count_ = count;
  has_landmarks_ = has_landmarks;
  return laid_out_in(output_);
}

void Slot::download(std::function<void(const lanes::Results&)> deliver) {
  device_->download(stream_, laid_out_in(host_output_).values, laid_out_in(output_).values,
                    count_ * result_bytes(measures_, has_landmarks_));
  deliver_ = std::move(deliver);
}

void Slot::finish() {
  if (!deliver_) return;
  device_->wait(stream_);
  std::exchange(deliver_, nullptr)(laid_out_in(host_output_));
}

void Slot::release() {
  for (Store* store : {&input_, &scratch_, &output_}) store->release();
}

void copy_results(const lanes::Results& from, std::size_t from_first, const lanes::Results& to,
                  std::size_t to_first, std::size_t measures, std::size_t count) {
  const auto copy_rows = [&](const auto* source, auto* destination, std::size_t rows) {
    for (std::size_t row = 0; row < rows; ++row) {
      std::copy_n(source + row * from.stride + from_first, count,
                  destination + row * to.stride + to_first);
    }
  };
  copy_rows(from.values, to.values, measures);
  copy_rows(from.statuses, to.statuses, measures);
  if (to.landmarks != nullptr)
    copy_rows(from.landmarks, to.landmarks, measures * lanes::landmark_count);
}

}  // namespace erpmeter::cuda
