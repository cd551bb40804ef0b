"""Run by a Python that has the wheel installed, in an empty folder, with the version to expect."""

import importlib.metadata
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

import erpmeter

DATA = Path(__file__).resolve().parents[1] / "tests/data"


def command(program: str, words: str) -> str:
    path = Path(sysconfig.get_path("scripts"), program)
    return subprocess.check_output([path, *words.split()], encoding="utf-8")


version = sys.argv[1]
assert erpmeter.__version__ == importlib.metadata.version("erpmeter") == version
assert command("erpmeter", "--version") == f"erpmeter {version}\n"
assert command("merp", "--version").endswith(f" {version}\n")

command("erpmeter", "simulate --files 1 -o Jürgen研究")
command("erpmeter", "measure Jürgen研究 --measure mean --window 300:600 -o scores.npy")
scores = erpmeter.measure("Jürgen研究", measure="mean", window=(300, 600))
assert np.array_equal(scores.values, np.load("scores.npy"))

# Each of these needs another library.
for name, start in [("表.xlsx", b"PK"), ("表.sav", b"$FL2")]:
    erpmeter.measure("Jürgen研究", measure="mean", window=(300, 600), output=name)
    assert Path(name).read_bytes().startswith(start)
erpmeter.plot("waveforms", "Jürgen研究", channels="Pz", output="図.pdf")
assert Path("図.pdf").read_bytes().startswith(b"%PDF")
erpmeter.pack("Jürgen研究", "研究.h5")
packed = erpmeter.measure("研究.h5", measure="mean", window=(300, 600))
assert np.array_equal(packed.values, scores.values)

# A child process reads a MAT 7.3 file.
shutil.copyfile(DATA / "faults/16-intact.erp", "Jürgen.erp")
assert np.any(erpmeter.measure("Jürgen.erp", measure="mean", window=(100, 200)).values)
