"""Runs a script in Octave, with the MATLAB functions on its path."""

import subprocess

from support import BUILD


def octave(script):
    words = ["octave-cli", "--norc", "--no-history", "--path", BUILD / "matlab", "--eval", script]
    return subprocess.run(words, capture_output=True, text=True, check=False, timeout=120)
