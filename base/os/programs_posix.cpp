// Other programs. No shell reads the arguments of those that are started here.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "base/errors.hpp"
#include "base/os/failure.hpp"
#include "base/os/unix.hpp"
#include "erpmeter/detail/system.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS has none

namespace erpmeter::detail {
namespace {

std::vector<char*> as_arguments(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

std::string for_shell(std::string_view word) {
  if (is_made_of(word, "%+,-./:=@_")) return std::string(word);
  return '\'' + replaced(word, "'", R"('\'')") + '\'';
}

void become_program_beside(std::string_view name, std::vector<std::string> arguments) {
  const std::string path = utf8(os::unix_like::own_program().parent_path() / name);
  arguments.insert(arguments.begin(), path);
  execv(path.c_str(), as_arguments(arguments).data());
  refuse_data("{}: cannot be started ({}); build or install it beside erpmeter", path,
              os::last_failure());
}

bool open_in_browser(std::string_view address) {
  // The browser must not inherit the signals that we block, nor end with our Ctrl-C.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSID);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  std::vector<std::string> words{os::unix_like::opener(), std::string(address)};
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0].c_str(), &files, &attributes,
                                 as_arguments(words).data(), environ);
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
  if (error == 0) std::thread([child] { waitpid(child, nullptr, 0); }).detach();
  return error == 0;
}

std::filesystem::path home_folder() {
  const char* home = std::getenv("HOME");
  return home != nullptr && *home != '\0' ? home : ".";
}

}  // namespace erpmeter::detail
