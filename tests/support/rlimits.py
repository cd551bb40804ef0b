"""Limits that the system puts on a run, to be given as its `preexec_fn`."""

import resource

from support import HAS_SANITIZER


def allow_open_files(count):
    return lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (count, count))


def allow_file_bytes(size):
    """A larger file fails as on a full disk."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def allow_64_mb():
    """The limit also counts the threads' stacks, and address space that a sanitizer needs."""
    if not HAS_SANITIZER:
        resource.setrlimit(resource.RLIMIT_DATA, (64 << 20, 64 << 20))
