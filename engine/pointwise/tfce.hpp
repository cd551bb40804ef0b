// Threshold-free cluster enhancement, in one pass from the highest points down.
//
// A point's *level* is the number of heights below its statistic, and has the statistic's sign.
// Each channel is cut at its valleys into *hills*. The points of a hill that reach a level are
// always connected, so only hills need merging, and only at their *saddles*: the valleys, and the
// peaks of the level that two neighbouring channels share. Any other link between those two is
// lower than one beside it, and so joins nothing new.
#pragma once

#include <vector>

#include "engine/pointwise/point_map.hpp"

namespace erpmeter::engine {

// For one thread, which uses its memory again for each map. Maps must have all their strips.
class Tfce {
 public:
  // For F, whose square root is enhanced, it `takes_roots`.
  Tfce(const PointGraph& graph, double step, bool takes_roots);

  double largest(const PointMap& map);
  // [channel][sample], with the statistics' signs.
  std::vector<double> scores(const PointMap& map);

 private:
  struct Hill {
    int parent;
    int points;         // of its cluster so far
    double score;       // of that cluster's highest point, down to the level of its last change
    double from_level;  // weight_up_to() that level
  };

  // At a level, two hills merge; or the point `~other` is added to the first.
  struct Event {
    int level;
    int hill;
    int other;
  };

  void find_levels(const PointMap& map);
  Event* find_hills(Event* events);
  Event* find_saddles_between(std::size_t one, std::size_t other, Event* events);
  void sort_events(std::span<const Event> events);
  [[nodiscard]] double weight_up_to(int level) const;
  template <class Record>
  double descend(const PointMap& map, Record& record);

  const PointGraph& graph_;
  double step_;
  bool takes_roots_;
  int stride_;  // of a channel, which has a level of 0 before and after it
  std::vector<double> row_;
  std::vector<float> levels_;  // whole numbers, of which SSE2 has no minimum but as floats
  std::vector<int> hill_of_point_;
  std::vector<float> shared_;    // by two channels
  std::vector<int> is_saddle_;   // of those
  std::vector<double> extents_;  // the square root of each number of points
  std::vector<Hill> hills_;
  std::vector<Event> found_;
  std::vector<Event> sorted_;
};

}  // namespace erpmeter::engine
