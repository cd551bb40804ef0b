// Preloaded into a program, it acts as a file system without nameless files, such as NFS. With
// SIGNAL_AT_RENAME set, that signal comes at the last moment before an output is replaced, or if it
// is 0 the renaming fails. RENAMES_BEFORE says how many succeed first, and NO_LINKS takes hard
// links away.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

// The labels keep these apart from the C library's declarations.
int open_named(const char* path, int flags, mode_t mode) asm("open");
int rename_unless_ended(const char* from, const char* to) asm("rename");
int link_if_able(const char* from, const char* to) asm("link");

int open_named(const char* path, int flags, mode_t mode) {
  if ((flags & O_TMPFILE) != O_TMPFILE) return openat(AT_FDCWD, path, flags, mode);
  errno = EOPNOTSUPP;
  return -1;
}

int rename_unless_ended(const char* from, const char* to) {
  static int renames = 0;
  const char* before = std::getenv("RENAMES_BEFORE");
  const char* signal = std::getenv("SIGNAL_AT_RENAME");
  if (signal != nullptr && renames++ == std::atoi(before == nullptr ? "0" : before)) {
    errno = EIO;
    if (std::atoi(signal) == 0) return -1;
    kill(getpid(), std::atoi(signal));
    pause();
  }
  return static_cast<int>(syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, 0));
}

int link_if_able(const char* from, const char* to) {
  errno = EPERM;
  return std::getenv("NO_LINKS") != nullptr ? -1 : linkat(AT_FDCWD, from, AT_FDCWD, to, 0);
}
