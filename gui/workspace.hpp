// What the server knows between requests, and the routes that use it.
#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <vector>

#include "gui/history.hpp"
#include "gui/server.hpp"
#include "gui/tasks.hpp"

namespace erpmeter::gui {

class Workspace {
 public:
  // It confines the process to the folders. With `opens_first`, the page tries the first as a
  // study.
  Workspace(std::vector<std::filesystem::path> folders, bool opens_first);

  // They must not outlive it.
  Routes routes();

 private:
  Json greeting();
  void open_data(const Json& request);
  Json read_data(const std::vector<Setting>& settings, const Execution& execution);
  std::shared_ptr<const detail::LiveStudy> live_study();
  bool is_outdated(const Json& request);
  std::string measure(const Json& request);
  void start_run(const Json& request);

  std::vector<std::filesystem::path> folders_;
  bool opens_first_;
  std::string name_ = random_word();  // by which the page knows what it stored as this server's
  History history_;
  detail::PipelinePreview preview_;

  std::mutex data_mutex_;
  Json data_;
  std::shared_ptr<const detail::LiveStudy> study_;

  Tasks tasks_;  // last, so that its work ends before the rest
};

}  // namespace erpmeter::gui
