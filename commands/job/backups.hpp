// A slip such as `-o study/*.erp` must not cost anyone's data.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "engine/run/executor.hpp"
#include "io/files/output_set.hpp"

namespace erpmeter::command {

// The command and inputs that an ERPset was last saved by. Empty unless that was erpmeter.
std::string origin_of(const std::vector<std::string>& history);

class Backups {
 public:
  // Of an ERPset that the run writes. An older one of the same origin is simply replaced.
  void note_origin(const std::filesystem::path& output, std::string origin) {
    origin_of_output_[output] = std::move(origin);
  }

  // Has the outputs keep any other data that they replace. Returns a warning for each.
  std::vector<std::string> arrange(io::OutputSet& outputs, const engine::Executor& executor,
                                   const Caller& caller) const;

 private:
  [[nodiscard]] bool holds_other_data(const std::filesystem::path& output,
                                      const Caller& caller) const;

  std::map<std::filesystem::path, std::string> origin_of_output_;
};

}  // namespace erpmeter::command
