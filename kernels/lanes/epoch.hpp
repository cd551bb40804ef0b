// Reading the waveforms where they lie.
//
// An `Epoch` gives a lane's samples without their being in the tile: at(), for_each_sample() and
// sum_blocks(), as below. In the last, vectors run along time, so a sum has an interleaved part for
// each sample of a block. Every back end keeps to that order, and so gets the same bits.
#pragma once

#include "kernels/lanes/lane.hpp"
#include "kernels/lanes/plan.hpp"

namespace erpmeter::lanes {

inline constexpr int block_samples = 8;

template <class V>
struct PartialSums {
  V parts[block_samples];  // NOLINT(modernize-avoid-c-arrays): device code has no std::array

  [[nodiscard]] ERPMETER_LANE V total() const {
    return ((parts[0] + parts[1]) + (parts[2] + parts[3])) +
           ((parts[4] + parts[5]) + (parts[6] + parts[7]));
  }
};

// The epoch of one waveform. `Samples` is anything that an index can be applied to.
template <class Samples>
struct SingleEpoch {
  Samples samples;

  [[nodiscard]] ERPMETER_LANE double at(int sample) const { return samples[sample]; }

  // `work` is for the pace, as in sweep.hpp.
  template <int work, class Visit>
  ERPMETER_LANE void for_each_sample(Range range, Visit visit) const {
    for (int sample = range.first; sample <= range.last; ++sample) visit(sample, at(sample));
  }

  // Of term(value, pivot's value, entry_in), from one multiple of block_samples up to another.
  // entry_in(table) is what a table has for that sample.
  template <class Term>
  [[nodiscard]] ERPMETER_LANE PartialSums<double> sum_blocks(int first, int end, int pivot,
                                                             Term term) const {
    PartialSums<double> sums{};
    for (; first < end; first += block_samples) {
      for (int i = 0; i < block_samples; ++i)
        sums.parts[i] +=
            term(at(first + i), at(pivot), [=](const double* table) { return table[first + i]; });
    }
    return sums;
  }
};

template <class V, class Epoch>
ERPMETER_LANE void load_rows(const Epoch& epoch, Range range, Rows<V> rows) {
  epoch.template for_each_sample<2>(range, [=](int sample, V value) { rows[sample] = value; });
}

// The range is widened to whole blocks.
template <class V, class Epoch, class Term>
ERPMETER_LANE V sum_along(const Plan& plan, const Epoch& epoch, Range range, int pivot, Term term) {
  const int blocks_end = plan.samples / block_samples * block_samples;
  const int first = range.first / block_samples * block_samples;
  const int end = (range.last / block_samples + 1) * block_samples;
  V total = epoch.sum_blocks(first, end < blocks_end ? end : blocks_end, pivot, term).total();
  for (int i = blocks_end; i <= range.last; ++i)
    total = total +
            term(epoch.at(i), epoch.at(pivot), [=](const double* table) { return V(table[i]); });
  return total;
}

// The sum of the samples' sizes.
template <class V, class Epoch>
ERPMETER_APART V size_of(const Plan& plan, const Epoch& epoch) {
  return sum_along<V>(plan, epoch, {0, plan.samples - 1}, 0,
                      [](auto value, auto /*pivot*/, auto /*entry_in*/) { return abs(value); });
}

// Lanes whose far samples could matter take them too. That carries a NaN or infinity anywhere into
// the result.
template <class V, class Epoch>
ERPMETER_APART V spline_sum(const Plan& plan, const SplineSum& sum, const Epoch& epoch, V size) {
  const double* weights = plan.reals + sum.weights;
  const auto over = [&](Range range) {
    return sum_along<V>(plan, epoch, range, sum.pivot, [=](auto value, auto pivot, auto entry_in) {
      return (value - pivot) * entry_in(weights);
    });
  };
  const V near = over(sum.near);
  const Mask<V> is_usual = size * V(0x1p-20) <= abs(epoch.at(sum.pivot)) && is_finite(size);
  return any(!is_usual) ? select(is_usual, near, over({0, plan.samples - 1})) : near;
}

}  // namespace erpmeter::lanes
