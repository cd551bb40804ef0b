// The weighted sums of a batch of draws, by table lookup. Here a lane is a feature, not a draw.
#pragma once

#include <cstddef>

#include "kernels/cpu/coded_weights.hpp"
#include "kernels/lanes/weighting.hpp"

namespace erpmeter::cpu {

template <class Tiler>
class TableSums {
  using V = typename Tiler::Batch;
  static constexpr int width = Tiler::block;

 public:
  static constexpr int parts = strip_features / width;
  struct Strip {
    V lanes[parts];  // NOLINT(modernize-avoid-c-arrays): std::array<double> would be shared by all
                     // instruction sets
  };

  TableSums(const lanes::Mixture& mixture, const CodedWeights& weights)
      : mixture_(mixture), weights_(weights), per_group_(code_bits / weights.bits) {}

  // Writes [draw][strip_features] for the strip of a series that starts at feature `first`.
  void sum_strip(int series, int first, double* memory) {
    auto* sums = reinterpret_cast<Strip*>(memory);
    const Excess* excess = weights_.excesses;
    for_each_chunk(series, first, [&](const Chunk& chunk) {
      add_chunk(chunk, sums, Store{sums});
      for (; excess != weights_.excesses_end && excess->input < chunk.end_input; ++excess)
        add(sums[excess->draw], scaled(strip_of(excess->input), excess->weight),
            sums[excess->draw]);
    });
  }

  // The same for weights without excesses, but use(draw, strip) gets each sum from the registers.
  template <class Use>
  void pass_strip(int series, int first, double* memory, Use use) {
    auto* sums = reinterpret_cast<Strip*>(memory);
    for_each_chunk(series, first, [&](const Chunk& chunk) {
      chunk.end_input < mixture_.inputs ? add_chunk(chunk, sums, Store{sums})
                                        : add_chunk(chunk, sums, use);
    });
  }

 private:
  // The groups of inputs whose tables are ready.
  struct Chunk {
    const std::uint16_t* codes;
    int groups;
    int end_input;
    bool is_first;
  };

  struct Store {
    Strip* sums;

    void operator()(int draw, const Strip& sum) const {
      for (int part = 0; part < parts; ++part) sums[draw].lanes[part] = sum.lanes[part];
    }
  };

  // Even without inputs there is one chunk, which leaves zeros.
  template <class Work>
  void for_each_chunk(int series, int first, Work work) {
    const std::ptrdiff_t stride = mixture_.padded_features;
    features_ = mixture_.features + series * stride * mixture_.inputs + first;
    strip_length_ = mixture_.padded_features - first;
    Chunk chunk{weights_.codes, 0, 0, true};
    for (; chunk.is_first || chunk.end_input < mixture_.inputs; chunk.is_first = false) {
      for (chunk.groups = 0; chunk.groups < chunk_groups && chunk.end_input < mixture_.inputs;
           chunk.end_input += per_group_)
        tabulate(chunk.end_input, &tables_[chunk.groups++ * codes_per_group]);
      work(chunk);
      chunk.codes += std::ptrdiff_t{weights_.draws} * chunk_groups;
    }
  }

  static void add(const Strip& a, const Strip& b, Strip& sum) {
    for (int part = 0; part < parts; ++part) sum.lanes[part] = a.lanes[part] + b.lanes[part];
  }

  static Strip scaled(Strip strip, double weight) {
    for (V& lane : strip.lanes) lane = lane * V(weight);
    return strip;
  }

  // The last strip is filled up with zeros.
  [[nodiscard]] Strip strip_of(int input) const {
    const double* own = features_ + std::ptrdiff_t{input} * mixture_.padded_features;
    double padded[strip_features];  // NOLINT(modernize-avoid-c-arrays)
    if (strip_length_ < strip_features) {
      for (int f = 0; f < strip_features; ++f) padded[f] = f < strip_length_ ? own[f] : 0;
      own = padded;
    }
    Strip strip;
    for (int part = 0; part < parts; ++part)
      strip.lanes[part] = Tiler::load_batch(own + std::ptrdiff_t{part} * width);
    return strip;
  }

  // Each sum goes in the inputs' order, so opposite signs give exactly opposite sums.
  void tabulate(int first_input, Strip* table) const {
    for (V& lane : table[0].lanes) lane = V(0.0);
    const int digits = 1 << weights_.bits;
    for (int input = first_input, filled = 1; filled < codes_per_group && input < mixture_.inputs;
         ++input, filled *= digits) {
      const Strip features = strip_of(input);
      // The CPU does not foresee strides this long by itself.
      const double* in_next_chunk =
          features_ + std::ptrdiff_t{input + chunk_groups * per_group_} * mixture_.padded_features;
      for (const int f : {0, strip_features - 1}) __builtin_prefetch(in_next_chunk + f, 0, 2);
      for (int digit = digits - 1; digit >= 0; --digit) {
        const Strip term = scaled(features, weights_.lowest + digit * weights_.step);
        for (int code = 0; code < filled; ++code)
          add(table[code], term, table[digit * filled + code]);
      }
    }
  }

  // Several draws at a time give the CPU independent additions to overlap.
  template <class Use>
  void add_chunk(const Chunk chunk, const Strip* sums, Use use) const {
    constexpr int together = 8 / parts;
    const std::uint16_t* codes = chunk.codes;
    for (int first = 0, draws = weights_.draws; first < draws;
         first += together, codes += std::ptrdiff_t{together} * chunk_groups) {
      Strip running[together];  // NOLINT(modernize-avoid-c-arrays)
      for (int draw = 0; draw < together; ++draw) {
        for (int part = 0; part < parts; ++part)
          running[draw].lanes[part] = chunk.is_first ? V(0.0) : sums[first + draw].lanes[part];
      }
      const auto* table = reinterpret_cast<const double*>(tables_);
#pragma GCC unroll 1
      for (int group = 0; group < chunk.groups;
           ++group, table += std::ptrdiff_t{codes_per_group} * strip_features) {
        for (int draw = 0; draw < together; ++draw)
          add(running[draw],
              *reinterpret_cast<const Strip*>(table + codes[draw * chunk_groups + group]),
              running[draw]);
      }
      ERPMETER_UNROLL
      for (int draw = 0; draw < together; ++draw) use(first + draw, running[draw]);
    }
  }

  alignas(64) Strip tables_[chunk_groups * codes_per_group];  // NOLINT(modernize-avoid-c-arrays)
  const lanes::Mixture& mixture_;
  const CodedWeights& weights_;
  int per_group_;
  const double* features_ = nullptr;
  int strip_length_ = 0;
};

}  // namespace erpmeter::cpu
