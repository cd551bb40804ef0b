#include "gui/tasks.hpp"

#include <chrono>

#include "erpmeter/detail/system.hpp"

namespace erpmeter::gui {

Tasks::~Tasks() {
  cancel();
  if (thread_.joinable()) thread_.join();
}

void Tasks::start(Json purpose, std::filesystem::path folder, Work work) {
  const std::scoped_lock lock(mutex_);
  if (is_running_)
    throw Refusal(Refusal::conflict, "another run is under way; wait for it, or cancel it");
  if (thread_.joinable()) thread_.join();
  is_cancelled_ = false;
  may_replace_all_ = false;
  may_replace_.clear();
  status_ = {{"number", status_.value("number", 0) + 1}, {"purpose", std::move(purpose)}};
  thread_ = std::thread(&Tasks::perform, this, std::move(folder), std::move(work));
  is_running_ = true;
}

void Tasks::perform(const std::filesystem::path& folder, const Work& work) {
  const Execution execution{
      .on_progress =
          [this](std::size_t done, std::size_t total) {
            const std::scoped_lock lock(mutex_);
            status_["progress"] = {done, total};
          },
      .is_cancelled = [this] { return is_cancelled_.load(); },
      .folder = folder,
      .before_replacing = std::bind_front(&Tasks::ask_before_replacing, this)};
  Json outcome;
  try {
    outcome["result"] = work(execution);
  } catch (const Cancelled&) {
    outcome["isCancelled"] = true;
  } catch (const std::bad_alloc&) {
    outcome["error"] = "out of memory; ask for fewer channels, bins or threads";
  } catch (const std::exception& error) {
    outcome["error"] = error.what();
  }
  const std::scoped_lock lock(mutex_);
  status_.update(outcome);
  is_running_ = false;
  changed_.notify_all();
}

// Several threads may come with their files, and take turns.
void Tasks::ask_before_replacing(const std::filesystem::path& path) {
  std::unique_lock lock(mutex_);
  while (!may_replace_all_ && !may_replace_.contains(path)) {
    if (is_cancelled_) throw Cancelled();
    if (in_question_.empty()) {
      in_question_ = path;
      changed_.notify_all();
    }
    changed_.wait(lock);
  }
}

Json Tasks::status() {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::milliseconds(200),
                    [this] { return !is_running_ || !in_question_.empty(); });
  Json status = status_;
  status["isRunning"] = is_running_;
  if (!in_question_.empty()) status["mayReplace"] = detail::utf8(in_question_);
  return status;
}

void Tasks::cancel() {
  const std::scoped_lock lock(mutex_);
  is_cancelled_ = true;
  in_question_.clear();
  changed_.notify_all();
}

void Tasks::allow_replacing(const std::string& file, bool all_others_too) {
  const std::scoped_lock lock(mutex_);
  if (in_question_.empty() || text_of(file) != text_of(detail::utf8(in_question_))) return;
  may_replace_.insert(std::exchange(in_question_, {}));
  may_replace_all_ = all_others_too;
  changed_.notify_all();
}

}  // namespace erpmeter::gui
