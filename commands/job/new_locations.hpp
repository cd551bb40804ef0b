// What --locations asks for. Its file is read once, for all inputs.
#pragma once

#include "commands/job/job.hpp"
#include "commands/job/shared_options.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::command {

class NewLocations {
 public:
  NewLocations(Job& job, const std::filesystem::path& path, const std::string& nose);

  static Options options(std::filesystem::path& path, std::string& nose);

  // For the history. There are none if it has nothing to give.
  [[nodiscard]] const std::vector<Setting>& settings() const { return settings_; }

  void give_to(std::vector<Channel>& channels, std::vector<std::string>& warnings) const;
  // For work that needs locations: these if there are any, or else the channels' own, or else those
  // of their labels. Returns the source, in words.
  std::string locate(std::vector<Channel>& channels, Caller& caller) const;

 private:
  void read_table(Job& job, const std::filesystem::path& path, const std::string& typed_nose);

  std::filesystem::path path_;
  bool is_by_labels_;
  std::vector<engine::LabelledPosition> table_;
  std::vector<Setting> settings_;
};

}  // namespace erpmeter::command
