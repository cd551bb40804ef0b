"""The commands that a wheel installs."""

import os
import signal
import subprocess
import sys
from pathlib import Path


def _become(name: str) -> None:
    program = Path(__file__).parent / "bin" / name
    if sys.platform == "win32":
        # Here no program can take another's place. It hears Ctrl-C too, and is left to clean up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        sys.exit(subprocess.call([program.with_suffix(".exe"), *sys.argv[1:]]))
    # Python ignores this, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, [name, *sys.argv[1:]])


def erpmeter() -> None:
    _become("erpmeter")


def merp() -> None:
    _become("merp")
