"""The run that most people make: one channel of thirty files."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from bench import native
from bench.timing import Note, Settings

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


def start_up(_settings: Settings) -> list[Note]:
    with tempfile.TemporaryDirectory() as scratch:
        native.simulate(Path(scratch), 30)
        os.mkfifo(Path(scratch, "first.erp"))
        opening, whole = map(min, zip(*(_seconds(Path(scratch)) for _ in range(RUNS)), strict=True))
    figure = (
        f"Measuring one channel of 30 ERPsets takes {1000 * whole:.0f} ms, of which "
        f"{1000 * opening:.1f} ms pass before the first file is read."
    )
    return [Note(figure, "under 5 ms before the first read")]
