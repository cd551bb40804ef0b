// Work that may take long runs here, one piece at a time, while the page asks how it is going.
#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <thread>

#include "gui/messages.hpp"

namespace erpmeter::gui {

class Tasks {
 public:
  // The execution is in the task's folder. Its callbacks serve the page, but for on_warning.
  using Work = std::function<Json(const Execution& execution)>;

  Tasks() = default;
  Tasks(const Tasks&) = delete;
  Tasks& operator=(const Tasks&) = delete;
  ~Tasks();

  // It refuses while another is running. `purpose` is the page's own, and comes back in the status.
  void start(Json purpose, std::filesystem::path folder, Work work);

  // Of the last one. It waits a moment for news, so that a short task ends within one request.
  Json status();
  void cancel();
  // The answer to the status's question. One about another file, from another tab, is passed over.
  void allow_replacing(const std::string& file, bool all_others_too);

 private:
  void perform(const std::filesystem::path& folder, const Work& work);
  void ask_before_replacing(const std::filesystem::path& path);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::thread thread_;
  std::atomic<bool> is_cancelled_ = false;
  bool is_running_ = false;
  bool may_replace_all_ = false;
  std::set<std::filesystem::path> may_replace_;
  std::filesystem::path in_question_;
  Json status_ = Json::object();
};

}  // namespace erpmeter::gui
