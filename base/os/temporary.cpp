#include "base/os/temporary.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <random>
#include <set>
#include <thread>

#include "base/errors.hpp"
#include "erpmeter/detail/process.hpp"

namespace erpmeter::engine {
namespace {

namespace fs = std::filesystem;

struct LiveNames {
  std::mutex mutex;
  std::set<const TemporaryName*> all;
};

// Never destroyed, as a signal can come while the program exits.
LiveNames& live_names() {
  static auto* const names = new LiveNames;
  return *names;
}

// A thread may take locks, where a signal handler may not.
void await_end(sigset_t signals) {
  int signal = 0;
  sigwait(&signals, &signal);
  const std::scoped_lock lock(live_names().mutex);
  for (const TemporaryName* name : live_names().all) unlink(name->path().c_str());
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(signal);
}

}  // namespace

TemporaryName::TemporaryName(const fs::path& folder,
                             const std::function<void(const fs::path&)>& create) {
  std::random_device random;
  path_ = folder / fmt::format(".erpmeter-{:08x}{:08x}.tmp", random(), random());
  const std::scoped_lock lock(live_names().mutex);
  try {
    create(path_);
  } catch (...) {
    unlink(path_.c_str());  // it may be half made
    throw;
  }
  live_names().all.insert(this);
}

TemporaryName::~TemporaryName() {
  const std::scoped_lock lock(live_names().mutex);
  unlink(path_.c_str());
  live_names().all.erase(this);
}

fs::path scratch_folder() {
  if (const char* chosen = std::getenv("TMPDIR"); chosen != nullptr && *chosen != '\0')
    return chosen;
  struct statfs system {};
  const bool is_in_memory = statfs("/tmp", &system) == 0 && system.f_type == TMPFS_MAGIC;
  return is_in_memory && access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

int open_scratch_file() {
  int descriptor = -1;
  const TemporaryName short_lived(scratch_folder(), [&](const fs::path& path) {
    descriptor = open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0) refuse_scratch();
  });
  return descriptor;
}

void refuse_scratch() {
  const std::string reason = std::generic_category().message(errno);
  throw Error(one_line(fmt::format(
      "a temporary file in {} cannot be written ({}); set TMPDIR to a folder with free space",
      scratch_folder().string(), reason)));
}

}  // namespace erpmeter::engine

void erpmeter::detail::clean_up_on_signals() {
  // A file size limit then shows as a failed write, which gets a message.
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, signal);  // as under nohup
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(engine::await_end, signals).detach();
}
