#include "engine/pointwise/map_store.hpp"

#include <algorithm>
#include <numeric>

namespace erpmeter::engine {

MapStore::MapStore(std::size_t strips, std::size_t most_draws)
    : ends_(strips),
      draws_(strips * most_draws),
      statistics_(draws_.size() * lanes::strip_points),
      by_draw_(draws_.size()),
      starts_(most_draws + 1) {}

void MapStore::fill(double key_floor, const std::function<void(const lanes::PointMaps&)>& kernel) {
  kernel({nullptr, key_floor, ends_.data(), draws_.data(), statistics_.data()});
  std::ranges::fill(starts_, 0);
  for (const std::uint16_t draw : std::span(draws_).first(ends_.back())) ++starts_[draw];
  std::inclusive_scan(starts_.begin(), starts_.end(), starts_.begin());
  std::size_t entry = ends_.back();
  for (std::size_t strip = ends_.size(); strip-- > 0;) {
    for (const std::size_t first = strip == 0 ? 0 : ends_[strip - 1]; entry > first;) {
      --entry;
      by_draw_[--starts_[draws_[entry]]] = {static_cast<std::uint32_t>(strip),
                                            static_cast<std::uint32_t>(entry)};
    }
  }
}

PointMap MapStore::map(std::size_t draw) const {
  return {{by_draw_.data() + starts_[draw], by_draw_.data() + starts_[draw + 1]},
          statistics_.data()};
}

}  // namespace erpmeter::engine
