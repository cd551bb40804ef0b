// A recursive filter is one long chain, but it is linear: a block's last state is what the block
// leaves when run from rest, plus what has become of its first state. So all blocks are run from
// rest in parallel, a short serial pass links them, and all are then run from their true states.
#include "engine/continuous/signal/recursion.hpp"

#include <cmath>
#include <map>

#include "base/limits.hpp"

namespace erpmeter::engine {
namespace {

static_assert(most_butterworth_order <= 4 * cpu::most_sections);

using States = std::vector<double>;  // [state][channel]

enum class Way : std::uint8_t { forward, backward };

class Recursion {
 public:
  Recursion(const Executor& executor, const Signal& signal, const DesignedFilter& filter,
            Segments segments)
      : executor_(executor),
        signal_(signal),
        filter_(filter.view()),
        channels_(signal.channels.size()),
        state_count_(2 * filter.sections.size()),
        segments_(std::move(segments)),
        blocks_(blocks_of(segments_)),
        store_(std::make_shared<FrameStore>(signal.samples, channels_)),
        states_(blocks_.size() * state_count_ * channels_),
        end_states_(segments_.size()) {
    for (const Segment block : blocks_) {
      if (!transitions_.contains(block.count)) transitions_[block.count] = transition(block.count);
    }
  }

  std::shared_ptr<FrameStore> run() {
    for_each_block([&](Segment block, double* states) {
      signal_.load(block.first, block.count, store_->at(block.first));
      run_from_rest(Way::forward, block, states);
      if (!std::all_of(states, states + state_count_ * channels_,
                       [](double state) { return std::isfinite(state); }))
        refuse_gap(signal_, block.first, {store_->at(block.first), block.count * channels_},
                   "filtered");
    });
    for_each_segment([&](std::size_t index) { link_forward(index); });
    for_each_block([&](Segment block, double* states) {
      filter(Way::forward, states, store_->at(block.first), block.count);
      run_from_rest(Way::backward, block, states);
    });
    for_each_segment([&](std::size_t index) { link(Way::backward, index, end_states_[index]); });
    for_each_block([&](Segment block, double* states) {
      filter(Way::backward, states, store_->at(block.first), block.count);
    });
    return store_;
  }

 private:
  double* states_of(std::size_t block) { return states_.data() + block * state_count_ * channels_; }

  template <class Work>
  void for_each_block(Work work) {
    executor_.for_each_piece(blocks_.size(), 1, [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) {
        work(blocks_[i], states_of(i));
        store_->put_away(blocks_[i]);
      }
    });
  }

  template <class Work>
  void for_each_segment(Work work) {
    executor_.for_each_piece(segments_.size(), 1, [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) work(i);
    });
  }

  void filter(Way way, double* states, float* frames, std::size_t count) const {
    executor_.frame_kernels().recurse(filter_, way == Way::backward, true, states, frames, count,
                                      channels_);
  }

  void run_from_rest(Way way, Segment block, double* states) const {
    std::fill_n(states, state_count_ * channels_, 0);
    executor_.frame_kernels().recurse(filter_, way == Way::backward, false, states,
                                      store_->at(block.first), block.count, channels_);
  }

  // What so many samples of silence make of each state, as [new state][old state].
  [[nodiscard]] States transition(std::size_t samples) const {
    States matrix(state_count_ * state_count_);
    for (std::size_t i = 0; i < state_count_; ++i) matrix[i * state_count_ + i] = 1;
    std::vector<float> silence(samples * state_count_);
    executor_.frame_kernels().recurse(filter_, false, false, matrix.data(), silence.data(), samples,
                                      state_count_);
    return matrix;
  }

  // As after that frame for ever. A high-pass lets nothing of it reach its later sections.
  [[nodiscard]] States steady_at(const float* frame) const {
    States states(state_count_ * channels_);
    for (std::size_t low = 1; low < (filter_.is_highpass ? 2 : state_count_); low += 2)
      std::copy_n(frame, channels_, states.data() + low * channels_);
    return states;
  }

  // The odd reflection beyond one end of a segment, in the order of time.
  [[nodiscard]] std::vector<float> reflection(std::size_t edge, Way outward) const {
    const std::size_t padding = filter_.padding;
    std::vector<float> frames(padding * channels_);
    for (std::size_t i = 0; i < padding; ++i) {
      const float* inside = store_->at(outward == Way::forward ? edge - 1 - i : edge + padding - i);
      for (std::size_t c = 0; c < channels_; ++c)
        frames[i * channels_ + c] = static_cast<float>(2.0 * store_->at(edge)[c] - inside[c]);
    }
    store_->put_away({outward == Way::forward ? edge - padding : edge, padding + 1});
    return frames;
  }

  // Gives each block of a segment its first state, in the place of what it left from rest.
  void link(Way way, std::size_t index, States& states) {
    const Segment segment = segments_[index];
    const auto first = static_cast<std::size_t>(
        std::ranges::lower_bound(blocks_, segment.first, {}, &Segment::first) - blocks_.begin());
    const std::size_t count = (segment.count + block_frames - 1) / block_frames;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t block = first + (way == Way::forward ? i : count - 1 - i);
      const States& matrix = transitions_.at(blocks_[block].count);
      double* own = states_of(block);
      std::swap_ranges(states.begin(), states.end(), own);
      for (std::size_t cell = 0; cell < matrix.size(); ++cell) {
        double* to = states.data() + cell / state_count_ * channels_;
        const double* from = own + cell % state_count_ * channels_;
        for (std::size_t c = 0; c < channels_; ++c) to[c] += matrix[cell] * from[c];
      }
    }
  }

  // It also finds the state in which the backward pass reaches the segment's end.
  void link_forward(std::size_t index) {
    const std::size_t padding = filter_.padding;
    std::vector<float> head = reflection(segments_[index].first, Way::backward);
    std::vector<float> tail = reflection(segments_[index].end() - 1, Way::forward);
    States states = steady_at(head.data());
    filter(Way::forward, states.data(), head.data(), padding);
    link(Way::forward, index, states);
    filter(Way::forward, states.data(), tail.data(), padding);
    end_states_[index] = steady_at(tail.data() + (padding - 1) * channels_);
    filter(Way::backward, end_states_[index].data(), tail.data(), padding);
  }

  const Executor& executor_;
  const Signal& signal_;
  lanes::Filter filter_;
  std::size_t channels_;
  std::size_t state_count_;
  Segments segments_;
  Segments blocks_;
  std::shared_ptr<FrameStore> store_;
  Buffer<double> states_;  // of each block
  std::vector<States> end_states_;
  std::map<std::size_t, States> transitions_;  // by a block's length
};

}  // namespace

Signal recursively_filtered(const Executor& executor, const Signal& signal,
                            const Segments& segments, const DesignedFilter& filter,
                            std::size_t too_short) {
  const std::shared_ptr<FrameStore> store =
      Recursion(executor, signal, filter, longer_than(too_short, segments)).run();
  for (const Segment segment : segments) {
    if (segment.count <= too_short)
      signal.load(segment.first, segment.count, store->at(segment.first));
  }
  return signal_in(store, signal);
}

}  // namespace erpmeter::engine
