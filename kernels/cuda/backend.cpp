#include "kernels/cuda/backend.hpp"

#include <algorithm>
#include <span>

namespace erpmeter::cuda {
namespace {

// Enough to fill the largest device several times over. More would only delay the first result.
constexpr std::size_t most_blocks_per_chunk = 1024;
constexpr std::size_t threads = block_threads;

std::span<const lanes::Range> loads_of(const lanes::Plan& plan) {
  return {plan.loads, static_cast<std::size_t>(plan.load_count)};
}

template <class Sample>
void pack(const lanes::Plan& plan, const Sample* waveform, std::size_t stride, std::size_t count,
          double* packed) {
  for (; count > 0; --count, waveform += stride) {
    for (const lanes::Range range : loads_of(plan))
      packed = std::copy(waveform + range.first, waveform + range.last + 1, packed);
  }
}

void keep_point(double statistic, std::size_t draw, std::size_t draws, std::size_t point,
                const lanes::PointMaps& maps) {
  if (maps.most_extreme != nullptr) {
    maps.most_extreme[draw] = std::max(maps.most_extreme[draw], statistic);
  } else {
    const std::size_t strip = point / lanes::strip_points;
    const std::size_t entry = strip * draws + draw;
    maps.statistics[entry * lanes::strip_points + point % lanes::strip_points] = statistic;
    maps.draws[entry] = static_cast<std::uint16_t>(draw);
    maps.ends[strip] = (strip + 1) * draws;
  }
}

}  // namespace

// A quarter of the memory is left for the plan, the driver and other programs.
Backend::Backend(std::unique_ptr<Device> device, std::size_t most_pinned_bytes)
    : device_(std::move(device)),
      share_bytes_(device_->free_bytes() / 4),
      pinned_share_bytes_(most_pinned_bytes / stream_count),
      slots_{Slot(*device_, 0), Slot(*device_, 1)},
      averages_(*device_, false),
      steps_(*device_, false),
      reals_(*device_, false),
      indices_(*device_, false),
      columns_(*device_, false),
      pool_of_block_(*device_, false),
      scales_(*device_, false),
      strata_(*device_, false),
      offsets_(*device_, false),
      inputs_(*device_, false) {}

lanes::Plan Backend::upload_plan(const lanes::Plan& plan) {
  lanes::Plan copy = plan;
  copy.loads = nullptr;  // the host has packed by them
  copy.averages = averages_.fill(plan.averages, plan.average_count);
  copy.steps = steps_.fill(plan.steps, plan.step_count);
  copy.reals = reals_.fill(plan.reals, plan.real_count);
  copy.indices = indices_.fill(plan.indices, plan.index_count);
  return copy;
}

std::size_t Backend::blocks_per_chunk(const Needs& needs) {
  // Stores that grew for another kind of work could together exceed their share.
  if (needs != last_needs_) std::ranges::for_each(slots_, &Slot::release);
  last_needs_ = needs;
  const std::size_t bytes = needs.input_bytes + needs.scratch_bytes + needs.result_bytes;
  const std::size_t pinned_bytes = needs.input_bytes + needs.result_bytes;
  return std::clamp<std::size_t>(std::min(share_bytes_ / bytes, pinned_share_bytes_ / pinned_bytes),
                                 1, most_blocks_per_chunk);
}

Slot& Backend::next_slot() {
  Slot& slot = slots_[turn_];
  turn_ = (turn_ + 1) % stream_count;
  slot.finish();
  return slot;
}

void Backend::finish_all() {
  for (int i = 0; i < stream_count; ++i) next_slot();
}

lanes::LeaveOneOut Backend::upload_pools(const lanes::Plan& plan, const lanes::LeaveOneOut& pools,
                                         std::size_t waveforms, std::size_t columns) {
  const std::span blocks(pools.pool_of_block, waveforms / pools.channels);
  const std::size_t count = std::ranges::max(blocks) + 1;
  std::vector<double> totals(count * pools.channels * columns);
  pack(plan, pools.totals, plan.samples, count * pools.channels, totals.data());
  resident_.reset();
  return {pools.channels, pool_of_block_.fill(blocks.data(), blocks.size()),
          inputs_.fill(totals.data(), totals.size()), scales_.fill(pools.scales, count)};
}

void Backend::measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                      const lanes::LeaveOneOut* pools, const lanes::Results& results) {
  if (waveforms.count == 0 || plan.step_count == 0) return;
  std::vector<int> sample_of_column;
  for (const lanes::Range range : loads_of(plan)) {
    for (int sample = range.first; sample <= range.last; ++sample)
      sample_of_column.push_back(sample);
  }
  const std::size_t columns = sample_of_column.size();
  const std::size_t measures = plan.step_count;
  const std::size_t rows = plan.layout.rows;
  const bool has_landmarks = results.landmarks != nullptr;

  MeasureKernel kernel;
  kernel.plan = upload_plan(plan);
  kernel.sample_of_column = columns_.fill(sample_of_column.data(), columns);
  kernel.columns = static_cast<std::ptrdiff_t>(columns);
  if (pools != nullptr) kernel.pools = upload_pools(plan, *pools, waveforms.count, columns);

  const std::size_t chunk =
      threads *
      blocks_per_chunk({threads * columns * sizeof(double), threads * rows * sizeof(double),
                        threads * Slot::result_bytes(measures, has_landmarks)});
  for (std::size_t first = 0; first < waveforms.count; first += chunk) {
    const std::size_t count = std::min(chunk, waveforms.count - first);
    Slot& slot = next_slot();
    auto* staged = slot.host_input().room_for<double>(count * columns);
    if (waveforms.floats != nullptr) {
      pack(plan, waveforms.floats + first * waveforms.stride, waveforms.stride, count, staged);
    } else {
      pack(plan, waveforms.doubles + first * waveforms.stride, waveforms.stride, count, staged);
    }
    auto* packed = slot.input().room_for<double>(count * columns);
    kernel.packed = packed;
    kernel.waveforms = static_cast<std::ptrdiff_t>(count);
    kernel.first_waveform = first;
    kernel.scratch = slot.scratch().room_for<double>(kernel.blocks() * threads * rows);
    kernel.results = slot.results_for(measures, count, has_landmarks);

    device_->upload(slot.stream(), packed, staged, count * columns * sizeof(double));
    device_->launch(slot.stream(), kernel);
    slot.download([=](const lanes::Results& scores) {
      copy_results(scores, 0, results, first, measures, count);
    });
  }
  finish_all();
}

lanes::Mixture Backend::upload_series(const lanes::Mixture& mixture, std::uint64_t mixture_id,
                                      int first, int count) {
  if (resident_ && resident_->mixture_id == mixture_id && resident_->first == first)
    return resident_->mixture;
  finish_all();
  const std::size_t features = static_cast<std::size_t>(mixture.inputs) * mixture.padded_features;
  const std::size_t offsets = static_cast<std::size_t>(mixture.sides) * mixture.padded_features;
  lanes::Mixture copy = mixture;
  copy.series = count;
  copy.features = inputs_.fill(mixture.features + first * features, count * features);
  copy.offsets = offsets_.fill(mixture.offsets + first * offsets, count * offsets);
  resident_ = {mixture_id, first, copy};
  return copy;
}

void Backend::for_each_chunk(const lanes::Mixture& mixture, std::uint64_t mixture_id,
                             lanes::Draws draws, std::uint64_t first_draw, std::size_t count,
                             Needs needs, const std::function<void(const Chunk&)>& launch) {
  needs.input_bytes += threads * mixture.inputs * sizeof(double);
  const std::size_t blocks = blocks_per_chunk(needs);
  const std::size_t series_bytes =
      sizeof(double) * (mixture.inputs + mixture.sides) * mixture.padded_features;
  const auto resident =
      static_cast<int>(std::clamp<std::size_t>(share_bytes_ / series_bytes, 1, mixture.series));
  draws.strata = strata_.fill(draws.strata, draws.stratum_count);

  const auto launch_all_draws = [&](const lanes::Mixture& part, std::size_t first_series,
                                    std::size_t draws_per_chunk) {
    for (std::size_t first = 0; first < count; first += draws_per_chunk) {
      const std::size_t length = std::min(draws_per_chunk, count - first);
      Slot& slot = next_slot();
      auto* weights = slot.input().room_for<double>(length * mixture.inputs);
      device_->launch(slot.stream(), WeightKernel{draws, first_draw + first,
                                                  static_cast<std::ptrdiff_t>(length), weights});
      launch({slot, part, first_series, first, length, weights});
    }
  };
  for (int first = 0; first < mixture.series; first += resident) {
    const lanes::Mixture on_device =
        upload_series(mixture, mixture_id, first, std::min(resident, mixture.series - first));
    // A launch needs a block for each of its series.
    const auto per_launch = static_cast<int>(std::min<std::size_t>(blocks, on_device.series));
    for (int series = 0; series < on_device.series; series += per_launch) {
      launch_all_draws(on_device.part(series, std::min(per_launch, on_device.series - series)),
                       first + series, blocks / per_launch * threads);
    }
  }
  finish_all();
}

void Backend::resample(const lanes::Plan& plan, const lanes::Mixture& mixture,
                       std::uint64_t mixture_id, const lanes::Draws& draws,
                       std::uint64_t first_draw, std::size_t count, const lanes::Results& results) {
  const std::size_t measures = plan.step_count;
  const std::size_t rows = plan.layout.rows + mixture.padded_features;
  const bool has_landmarks = results.landmarks != nullptr;
  const lanes::Plan on_device = upload_plan(plan);
  const Needs needs{0, threads * rows * sizeof(double),
                    threads * mixture.sides * Slot::result_bytes(measures, has_landmarks)};
  for_each_chunk(mixture, mixture_id, draws, first_draw, count, needs, [&](const Chunk& chunk) {
    const std::size_t waves = static_cast<std::size_t>(chunk.mixture.series) * mixture.sides;
    ResampleKernel kernel{on_device,     chunk.mixture,
                          chunk.weights, static_cast<std::ptrdiff_t>(chunk.draws),
                          nullptr,       {}};
    kernel.scratch = chunk.slot.scratch().room_for<double>(kernel.blocks() * threads * rows);
    kernel.results = chunk.slot.results_for(measures, waves * chunk.draws, has_landmarks);
    device_->launch(chunk.slot.stream(), kernel);
    chunk.slot.download([=](const lanes::Results& scores) {
      const std::size_t first_wave = chunk.first_series * chunk.mixture.sides;
      for (std::size_t wave = 0; wave < waves; ++wave) {
        copy_results(scores, wave * chunk.draws, results, (first_wave + wave) * count + chunk.first,
                     measures, chunk.draws);
      }
    });
  });
}

void Backend::map_points(const lanes::PointTest& test, const lanes::Mixture& mixture,
                         std::uint64_t mixture_id, const lanes::Draws& draws,
                         std::uint64_t first_draw, std::size_t count,
                         const lanes::PointMaps& maps) {
  PointKernel kernel{test, maps.most_extreme == nullptr, mixture};
  const std::size_t rows_of_channel = kernel.rows_of_channel();
  if (!kernel.keeps_every_point) std::fill_n(maps.most_extreme, count, -lanes::infinity);
  const Needs needs{0, 0, threads * Slot::result_bytes(rows_of_channel, false)};
  for_each_chunk(mixture, mixture_id, draws, first_draw, count, needs, [&](const Chunk& chunk) {
    const std::size_t rows = chunk.mixture.series * rows_of_channel;
    kernel.mixture = chunk.mixture;
    kernel.weights = chunk.weights;
    kernel.draws = static_cast<std::ptrdiff_t>(chunk.draws);
    kernel.results = chunk.slot.results_for(rows, chunk.draws, false).values;
    device_->launch(chunk.slot.stream(), kernel);
    chunk.slot.download([=](const lanes::Results& results) {
      for (std::size_t i = 0; i < rows * chunk.draws; ++i)
        keep_point(results.values[i], chunk.first + i % chunk.draws, count,
                   chunk.first_series * rows_of_channel + i / chunk.draws, maps);
    });
  });
}

}  // namespace erpmeter::cuda
