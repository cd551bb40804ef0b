// The program that asked for a run: where its paths start, and whom to tell of warnings and
// progress.
#pragma once

#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "erpmeter/execution.hpp"

namespace erpmeter {

// What work on one file has to say.
struct Warnings {
  std::vector<std::string> about_file;
  std::vector<std::string> once;  // true of every file like it, so said once for the run
};

class Caller {
 public:
  explicit Caller(const Execution& execution) : execution_(execution) {}

  // What to give the system for a path that a user gave.
  [[nodiscard]] std::filesystem::path locate(const std::filesystem::path& path) const {
    return path.empty() ? path : execution_.folder / path;
  }

  void warn(std::string_view message) const {
    const std::scoped_lock lock(callback_mutex());
    if (execution_.on_warning) execution_.on_warning(one_line(message));
  }

  void warn(const std::string& file, const Warnings& warnings) {
    const std::string place = file.empty() ? "" : file + ": ";
    std::set<std::string> said_of_file;
    for (const std::string& message : warnings.about_file) {
      if (said_of_file.insert(message).second) warn(place + message);
    }
    for (const std::string& message : warnings.once) {
      if (said_.insert(message).second) warn(place + message);
    }
  }

  void progress(std::size_t done, std::size_t total) const {
    const std::scoped_lock lock(callback_mutex());
    if (execution_.on_progress) execution_.on_progress(done, total);
  }

 private:
  // A failing GPU is reported by whichever thread finds out.
  static std::recursive_mutex& callback_mutex() {
    static std::recursive_mutex mutex;
    return mutex;
  }

  const Execution& execution_;
  std::set<std::string> said_;
};

}  // namespace erpmeter
