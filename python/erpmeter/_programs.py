"""The commands that a wheel installs."""

import os
import signal
import sys
from pathlib import Path


def _become(name: str) -> None:
    # Python ignores this, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(Path(__file__).parent / "bin" / name, [name, *sys.argv[1:]])


def erpmeter() -> None:
    _become("erpmeter")


def merp() -> None:
    _become("merp")
