#include "engine/pointwise/tfce.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace erpmeter::engine {
namespace {

// What a descent does to the clusters, for finding every point's score afterwards.
struct History {
  struct Change {
    enum class Kind : std::uint8_t { gain, point, merge };
    Kind kind;
    int root;
    int other = 0;  // the point or hill that joins it
    double gain = 0;
  };
  std::vector<Change> changes;

  void gained(int root, double gain) { changes.push_back({Change::Kind::gain, root, 0, gain}); }
  void added(int root, int point) { changes.push_back({Change::Kind::point, root, point}); }
  void merged(int root, int hill) { changes.push_back({Change::Kind::merge, root, hill}); }
};

struct NoHistory {
  void gained(int /*root*/, double /*gain*/) {}
  void added(int /*root*/, int /*point*/) {}
  void merged(int /*root*/, int /*hill*/) {}
};

}  // namespace

Tfce::Tfce(const PointGraph& graph, double step, bool takes_roots)
    : graph_(graph),
      step_(step),
      takes_roots_(takes_roots),
      stride_(graph.samples + 2),
      row_(graph.samples + lanes::strip_points),
      levels_(static_cast<std::size_t>(graph.channels) * stride_),
      hill_of_point_(levels_.size()),
      shared_(stride_),
      is_saddle_(stride_),
      extents_(graph.points() + 1) {
  for (std::size_t points = 0; points < extents_.size(); ++points)
    extents_[points] = std::sqrt(points);
}

// The sum of h² × step over the heights up to it.
double Tfce::weight_up_to(int level) const {
  const double count = level;
  return step_ * step_ * step_ * count * (count + 1) * (2 * count + 1) / 6;
}

void Tfce::find_levels(const PointMap& map) {
  // A statistic that is on a height, but for rounding, is not above it.
  const double per_step = (1 - 1e-12) / step_;
  constexpr double most_in_a_float = 1 << 24;
  const double lowest = graph_.is_two_sided ? -most_in_a_float : 0;
  const double* statistics = row_.data();
  for (int channel = 0; channel < graph_.channels; ++channel) {
    map.copy_channel(channel, graph_, row_.data());
    float* levels = &levels_[std::ptrdiff_t{channel} * stride_ + 1];
    const auto set_levels = [&, samples = graph_.samples](auto height_of) {
      for (int i = 0; i < samples; ++i)
        levels[i] = static_cast<float>(static_cast<int>(
            lanes::clamp(height_of(statistics[i]) * per_step, lowest, most_in_a_float)));
    };
    takes_roots_ ? set_levels([](double f) { return std::sqrt(f); }) : set_levels(std::identity());
  }
}

// Events are stored first, and only then counted or not: branches would be mispredicted too often.
Tfce::Event* Tfce::find_hills(Event* events) {
  const float* levels = levels_.data();
  int* hill_of_point = hill_of_point_.data();
  int hill = 0;
  int has_fallen = 0;
  for (int point = 1, end = static_cast<int>(levels_.size()); point < end; ++point) {
    const int height = std::abs(static_cast<int>(levels[point]));
    const int is_joined = static_cast<int>(levels[point] * levels[point - 1] > 0);
    const int before = is_joined * std::abs(static_cast<int>(levels[point - 1]));
    const int rises = static_cast<int>(height > before);
    const int starts_hill = rises & (has_fallen | (1 - is_joined));
    has_fallen = (1 - rises) & (has_fallen | static_cast<int>(height < before));
    hill += starts_hill;
    *events = {before, hill, hill - 1};
    events += starts_hill & is_joined;
    *events = {height, hill, ~point};
    events += static_cast<int>(height > 0);
    hill_of_point[point] = hill;
  }
  hills_.resize(hill + 1);
  for (int i = 0; i <= hill; ++i) hills_[i] = {i, 0, 0, 0};
  return events;
}

Tfce::Event* Tfce::find_saddles_between(std::size_t one, std::size_t other, Event* events) {
  const int stride = stride_;
  const float* a = &levels_[one * stride];
  const float* b = &levels_[other * stride];
  float* shared = shared_.data();
  int* is_saddle = is_saddle_.data();
  // The level nearer to 0, or 0 if their signs differ.
  for (int i = 0; i < stride; ++i)
    shared[i] = std::max(std::min(a[i], b[i]), std::min(std::max(a[i], b[i]), 0.0F));
  for (int i = 1; i + 1 < stride; ++i) {
    const float level = shared[i];
    is_saddle[i] = static_cast<int>(level * (level - shared[i - 1]) > 0) &
                   static_cast<int>(level * (level - shared[i + 1]) >= 0);
  }
  int count = 0;
  for (int i = 1; i + 1 < stride; ++i) {
    const int counts = is_saddle[i];
    is_saddle[count] = i;
    count += counts;
  }
  for (const int i : std::span(is_saddle, count))
    *events++ = {static_cast<int>(std::abs(shared[i])), hill_of_point_[one * stride + i],
                 hill_of_point_[other * stride + i]};
  return events;
}

// By counting, with the highest first. Only a study of very few people has levels beyond the count.
void Tfce::sort_events(std::span<const Event> events) {
  constexpr int counted_levels = 256;
  const auto place_of = [](const Event& event) {
    return std::max(counted_levels - event.level, 0);
  };
  std::array<int, counted_levels> starts{};
  for (const Event& event : events) ++starts[place_of(event)];
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
  sorted_.resize(events.size());
  for (const Event& event : events) sorted_[starts[place_of(event)]++] = event;
  std::ranges::stable_sort(std::span(sorted_).first(starts[0]), std::greater(), &Event::level);
}

template <class Record>
double Tfce::descend(const PointMap& map, Record& record) {
  find_levels(map);
  found_.resize(2 * levels_.size() + graph_.neighbors.size() * graph_.samples);
  Event* end = find_hills(found_.data());
  for (const auto& [one, other] : graph_.neighbors) end = find_saddles_between(one, other, end);
  sort_events({found_.data(), end});

  Hill* hills = hills_.data();
  const auto bring_down = [&](int root, double weight) {
    Hill& hill = hills[root];
    const double gain = extents_[hill.points] * (hill.from_level - weight);
    hill.score += gain;
    hill.from_level = weight;
    record.gained(root, gain);
  };
  int level = 0;
  double weight = 0;
  for (const Event& event : sorted_) {
    if (event.level != level) weight = weight_up_to(level = event.level);
    int root = root_of(event.hill, hills);
    if (event.other < 0) {
      bring_down(root, weight);
      ++hills[root].points;
      record.added(root, ~event.other);
    } else if (int joining = root_of(event.other, hills); joining != root) {
      if (hills[joining].points > hills[root].points) std::swap(root, joining);
      bring_down(root, weight);
      bring_down(joining, weight);
      hills[joining].parent = root;
      hills[root].points += hills[joining].points;
      hills[root].score = std::max(hills[root].score, hills[joining].score);
      record.merged(root, joining);
    }
  }
  double largest = 0;
  for (int hill = 0; hill < std::ssize(hills_); ++hill) {
    if (hills[hill].parent != hill) continue;
    bring_down(hill, 0);
    largest = std::max(largest, hills[hill].score);
  }
  return largest;
}

double Tfce::largest(const PointMap& map) {
  NoHistory nothing;
  return descend(map, nothing);
}

// A point's score is all that its cluster gains after the point has joined it.
std::vector<double> Tfce::scores(const PointMap& map) {
  History history;
  descend(map, history);
  std::vector<double> still_to_gain(hills_.size());
  std::vector<double> result(graph_.points());
  std::ranges::reverse(history.changes);
  for (const History::Change& change : history.changes) {
    using enum History::Change::Kind;
    const double rest = still_to_gain[change.root] += change.gain;
    if (change.kind == merge) still_to_gain[change.other] = rest;
    if (change.kind != point) continue;
    const auto [channel, place] = std::div(change.other, stride_);
    result[channel * graph_.samples + place - 1] = std::copysign(rest, levels_[change.other]);
  }
  return result;
}

}  // namespace erpmeter::engine
