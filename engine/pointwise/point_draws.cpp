#include "engine/pointwise/point_draws.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <list>
#include <mutex>

#include "engine/resampling/draw_batches.hpp"
#include "engine/resampling/extreme_counts.hpp"

namespace erpmeter::engine {
namespace {

constexpr std::size_t draw_multiple = Executor::draw_multiple;

// Lends each thread a value that is costly to make, and takes it back for the next.
template <class T>
class Pool {
 public:
  template <class Make, class Use>
  void with_one(Make make, Use use) {
    std::list<T> own;
    if (const std::scoped_lock lock(mutex_); !spare_.empty())
      own.splice(own.end(), spare_, spare_.begin());
    use(own.empty() ? own.emplace_back(make()) : own.front());
    const std::scoped_lock lock(mutex_);
    spare_.splice(spare_.begin(), own);
  }

 private:
  std::mutex mutex_;
  std::list<T> spare_;
};

std::size_t strips_of(const PointResampling& points) {
  return points.resampling.channels * points.test.padded_samples / lanes::strip_points;
}

}  // namespace

PointDraws::PointDraws(const Executor& executor, const PointResampling& points,
                       DrawReduction reduction, std::uint64_t wanted_draws, std::uint64_t seed)
    : executor_(executor),
      points_(points),
      reduction_(std::move(reduction)),
      draws_(points.resampling.draws(wanted_draws, seed)),
      count_(is_exact() ? draws_.arrangements : wanted_draws),
      prepared_(executor.prepare_points(
          points.test, points.resampling.mixture(0, points.resampling.shape.series), count_,
          reduction_.make_reducer != nullptr)) {}

// The data go through the same arithmetic as the draws, so that their own arrangement counts.
MapStore PointDraws::unshuffled() const {
  MapStore store(strips_of(points_), draw_multiple);
  store.fill(-lanes::infinity, [&](const lanes::PointMaps& maps) {
    executor_.map_points(prepared_, points_.resampling.unshuffled(), 0, draw_multiple, maps);
  });
  return store;
}

void PointDraws::for_each_kept(const std::function<void(std::span<const double>)>& use) const {
  // A batch should repay its tables, or else reading its features from a disk, or a GPU's launch.
  const bool has_maps = reduction_.make_reducer != nullptr;
  const bool is_on_disk =
      points_.resampling.features.size() * sizeof(double) > executor_.memory_bytes() / 4;
  const bool is_long = is_on_disk || prepared_.is_on_gpu;
  const std::size_t batch = has_maps ? lanes::most_mapped_draws : is_long ? 2048 : 512;

  // Maps are made a few at a time, so that they are still in the cache when they are reduced.
  const std::size_t map_bytes = strips_of(points_) * lanes::strip_points * sizeof(double);
  const std::size_t room = std::min<std::size_t>(48 << 20, executor_.memory_bytes() / 8);
  const std::size_t maps_at_once =
      std::clamp<std::size_t>(std::bit_floor(room / executor_.threads() / map_bytes), draw_multiple,
                              reduction_.threshold > 0 ? batch : batch / 4);
  const double key_floor = reduction_.threshold > 0
                               ? lanes::key_below(points_.test, reduction_.threshold)
                               : -lanes::infinity;
  using Workspace = std::pair<MapStore, std::function<double(const PointMap&)>>;
  Pool<Workspace> workspaces;
  const auto reduce_maps = [&](std::uint64_t first, std::span<double> kept, Workspace& own) {
    for (std::size_t done = 0; done < kept.size(); done += maps_at_once) {
      const std::size_t count = std::min(maps_at_once, kept.size() - done);
      own.first.fill(key_floor, [&](const lanes::PointMaps& maps) {
        executor_.map_points(prepared_, draws_, first + done, in_whole_tiles(count), maps);
      });
      for (std::size_t i = 0; i < count; ++i) kept[done + i] = own.second(own.first.map(i));
    }
  };
  const auto reduce = [&](std::uint64_t first, std::size_t count) {
    std::vector<double> kept(in_whole_tiles(count));
    if (has_maps) {
      workspaces.with_one(
          [&] {
            return Workspace(MapStore(strips_of(points_), maps_at_once), reduction_.make_reducer());
          },
          std::bind_front(reduce_maps, first, std::span(kept).first(count)));
    } else {
      executor_.map_points(prepared_, draws_, first, kept.size(), {.most_extreme = kept.data()});
    }
    kept.resize(count);
    return kept;
  };
  for_each_batch(executor_, {count_, batch, points_.resampling.fingerprint().add({draws_.seed})},
                 reduce,
                 [&](std::uint64_t, std::size_t, const std::vector<double>& kept) { use(kept); });
}

std::vector<double> PointDraws::p_values(std::span<const double> scores,
                                         const Progress& on_progress) const {
  ExtremeCounts counts(scores);
  std::uint64_t done = 0;
  for_each_kept([&](std::span<const double> kept) {
    counts.add(kept);
    on_progress(done += kept.size(), count_);
  });
  return counts.p_values(is_exact());
}

}  // namespace erpmeter::engine
