// The runs that have succeeded, with what it takes to show and to repeat each.
#pragma once

#include <cstddef>
#include <deque>
#include <filesystem>
#include <mutex>
#include <string>

#include "gui/messages.hpp"

namespace erpmeter::gui {

// Any thread may call it.
class History {
 public:
  // Pages are kept in that folder.
  explicit History(std::filesystem::path scratch) : scratch_(std::move(scratch)) {}

  // One at a time. It returns the new entry of the list.
  Json run(const Invocation& invocation, const Execution& execution);

  [[nodiscard]] Json list() const;
  // They count from 1.
  [[nodiscard]] Json result_of(std::size_t number) const;
  [[nodiscard]] std::string page_of(std::size_t number) const;

 private:
  struct Run {
    Json entry;
    Json result;
  };

  [[nodiscard]] const Run& at(std::size_t number) const;
  [[nodiscard]] std::filesystem::path page_path(std::size_t number) const;
  void keep(Run run);

  std::filesystem::path scratch_;
  mutable std::mutex mutex_;
  std::deque<Run> runs_;
};

}  // namespace erpmeter::gui
