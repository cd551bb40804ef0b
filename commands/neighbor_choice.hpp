// What --neighbors asks for.
#pragma once

#include "commands/job/new_locations.hpp"
#include "engine/group/group_tensors.hpp"
#include "engine/scalp/neighbors.hpp"

namespace erpmeter::command {

struct NeighborOptions {
  std::filesystem::path neighbors{};  // or degrees, or "none"
  std::filesystem::path locations{};
  std::string nose{};
};

struct Neighbors {
  engine::ChannelPairs pairs{};  // of the part's channels
  std::string sentence{};
};

class NeighborChoice {
 public:
  // Reads the files that the options name.
  NeighborChoice(Job& job, const NeighborOptions& options);

  // Warns of channels that have none.
  [[nodiscard]] Neighbors of(const engine::GroupPart& part) const;

 private:
  [[nodiscard]] Neighbors from_file(const engine::GroupPart& part) const;
  [[nodiscard]] Neighbors by_angle(const engine::GroupPart& part) const;

  Caller& caller_;
  const NeighborOptions& options_;
  NewLocations locations_;
  bool has_none_ = false;
  std::optional<double> degrees_;
  std::optional<std::string> file_text_;
};

}  // namespace erpmeter::command
