#include "engine/data/epoching.hpp"

#include <algorithm>

namespace erpmeter::engine {

bool Epoching::is_marked(std::size_t epoch) const {
  return std::ranges::any_of(marks, [&](const Marks& one) -> bool { return one.epochs[epoch]; });
}

Marks& Epoching::manual_marks() {
  auto found = std::ranges::find(marks, Marks::manual, &Marks::name);
  if (found == marks.end())
    found = marks.insert(found, {std::string(Marks::manual), std::vector<bool>(cuts.size())});
  found->channels.resize(cuts.size());
  return *found;
}

}  // namespace erpmeter::engine
