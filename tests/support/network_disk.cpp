// Preloaded into a program, it acts as a file system without nameless files, such as NFS. With
// SIGNAL_AT_RENAME set, that signal comes at the last moment before an output is replaced.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

// The labels keep these apart from the C library's declarations.
int open_named(const char* path, int flags, mode_t mode) asm("open");
int rename_unless_ended(const char* from, const char* to) asm("rename");

int open_named(const char* path, int flags, mode_t mode) {
  if ((flags & O_TMPFILE) != O_TMPFILE) return openat(AT_FDCWD, path, flags, mode);
  errno = EOPNOTSUPP;
  return -1;
}

int rename_unless_ended(const char* from, const char* to) {
  if (const char* signal = std::getenv("SIGNAL_AT_RENAME")) {
    kill(getpid(), std::atoi(signal));
    pause();
  }
  return static_cast<int>(syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, 0));
}
