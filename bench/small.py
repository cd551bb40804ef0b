"""The run that most people make: one channel of thirty files."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from bench import native
from bench.timing import Settings

RUNS = 20


def _seconds(folder: Path) -> tuple[float, float]:
    """Until the program opens its first input, which is a pipe to show that, and until it ends."""
    pipe, *files = [folder / "first.erp", *sorted(folder.glob("S*.erp"))]
    contents = files.pop().read_bytes()
    request = ["--measure=mean", "--window=300:600", "--channels=Pz"]
    start = time.perf_counter()
    with (
        subprocess.Popen(
            [native.PROGRAM, "measure", pipe, *files, *request], stdout=subprocess.DEVNULL
        ) as process,
        pipe.open("wb") as writer,
    ):
        opened = time.perf_counter()
        writer.write(contents)
    if process.returncode != 0:
        raise RuntimeError("measure failed")
    return opened - start, time.perf_counter() - start


def start_up(_settings: Settings) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        native.simulate(Path(scratch), 30)
        os.mkfifo(Path(scratch, "first.erp"))
        opening, whole = map(min, zip(*(_seconds(Path(scratch)) for _ in range(RUNS)), strict=True))
    return [
        f"One channel of 30 ERPsets takes {1000 * whole:.0f} ms, of which {1000 * opening:.1f} "
        "come before the first read; the aim is under 5."
    ]
