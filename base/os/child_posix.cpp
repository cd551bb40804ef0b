#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <functional>
#include <span>

#include "base/os/child.hpp"
#include "base/os/failure.hpp"
#include "erpmeter/error.hpp"

namespace erpmeter::os {
namespace {

// Whether it could move them all, with read() or write().
template <class Transfer, class Byte>
bool transfer_all(Transfer transfer, int pipe_end, std::span<Byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = transfer(pipe_end, bytes.data(), bytes.size());
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
  return true;
}

// A crash must leave no trace: no message, no core file, and no handler of Python's or MATLAB's.
[[noreturn]] void serve(const std::function<std::string()>& work, std::chrono::seconds cpu_time,
                        int pipe_end) {
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL}) std::signal(signal, SIG_DFL);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  const rlimit no_core{0, 0};
  const rlimit time{static_cast<rlim_t>(cpu_time.count()), static_cast<rlim_t>(cpu_time.count())};
  setrlimit(RLIMIT_CORE, &no_core);
  setrlimit(RLIMIT_CPU, &time);
  try {
    const std::string result = work();
    const std::array size{result.size()};
    if (transfer_all(write, pipe_end, std::as_bytes(std::span<const std::size_t>(size))))
      transfer_all(write, pipe_end, std::span(result));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

// The exit status is not used, as a program that ignores its children's has none.
class Child {
 public:
  Child(const std::function<std::string()>& work, std::chrono::seconds cpu_time) {
    std::array<int, 2> ends{-1, -1};
    if (pipe(ends.data()) == 0) {
      for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
      id_ = fork();
    }
    if (id_ == 0) {
      close(ends[0]);
      serve(work, cpu_time, ends[1]);
    }
    const std::string reason = last_failure();
    close(ends[1]);
    pipe_end_ = ends[0];
    if (id_ > 0) return;
    close(pipe_end_);
    throw Error("a process to read HDF5 in cannot be started (" + reason +
                "); close other programs, or raise ulimit -u");
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    // A later child may hold this pipe open, so one that is still writing would never notice.
    if (is_writing_) kill(id_, SIGKILL);
    close(pipe_end_);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  std::optional<Buffer<char>> result() {
    std::array<std::size_t, 1> size{};
    is_writing_ =
        transfer_all(read, pipe_end_, std::as_writable_bytes(std::span<std::size_t>(size)));
    if (!is_writing_) return std::nullopt;
    Buffer<char> bytes(size[0]);
    const bool is_whole = transfer_all(read, pipe_end_, std::span(bytes));
    is_writing_ = false;
    return is_whole ? std::optional(std::move(bytes)) : std::nullopt;
  }

 private:
  pid_t id_ = -1;
  int pipe_end_ = -1;
  bool is_writing_ = false;
};

}  // namespace

std::optional<Buffer<char>> answer_of_child(std::string_view name, const ChildInput& input,
                                            std::chrono::seconds cpu_time,
                                            std::unique_lock<std::mutex> until_started) {
  Child child([&] { return ChildWork::answer(name, input); }, cpu_time);
  until_started.unlock();
  return child.result();
}

}  // namespace erpmeter::os
