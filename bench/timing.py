"""Times rivals in turn, and checks that they give the same scores."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from bench.peers.grid import Floats

ROUNDS = 7
SECONDS_PER_RIVAL = 10


@dataclass(frozen=True)
class Settings:
    threads: int
    backend: str
    scale: float
    has_gpu: bool

    def scaled(self, count: int) -> int:
        return max(3, round(count * self.scale))


@dataclass
class Rival:
    """A peer, which should take `must` times as long as erpmeter; a limit, which erpmeter should
    come within `must` times of; or a variant of erpmeter's own run, which may take that long."""

    name: str
    run: Callable[[], float]
    must: float | None = None
    goal: float | None = None
    kind: Literal["peer", "limit", "variant"] = "peer"
    seconds: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Note:
    """A figure that has no rival. The speed page leaves out the target."""

    figure: str
    target: str = ""


@dataclass
class Result:
    workload: str
    waveforms: int
    seconds: float
    rivals: Sequence[Rival]
    notes: list[Note] = field(default_factory=list)


class Peer:
    """Times a function, and keeps its latest scores."""

    def __init__(self, work: Callable[[], Floats]) -> None:
        self.work = work
        self.scores: Floats = np.empty(0)

    def __call__(self) -> float:
        self.scores = np.empty(0)
        start = time.perf_counter()
        self.scores = self.work()
        return time.perf_counter() - start


class Process:
    """Times a whole process, and keeps its greatest peak memory. What it prints is dropped."""

    def __init__(self, command: Sequence[object], output: Path | None = None) -> None:
        self.command = [str(word) for word in command]
        self.output = output
        self.peak_mb = 0.0

    def __call__(self) -> float:
        if self.output and self.output.is_dir():
            shutil.rmtree(self.output)
        elif self.output:
            self.output.unlink(missing_ok=True)
        # A child of this large process would inherit its peak, so GNU time stands between.
        with tempfile.NamedTemporaryFile("r") as report:
            start = time.perf_counter()
            timed = ["time", "-f%M", "-o", report.name, *self.command]
            subprocess.run(timed, stdout=subprocess.DEVNULL, check=True)
            seconds = time.perf_counter() - start
            self.peak_mb = max(self.peak_mb, int(report.read()) * 1024 / 1e6)
        return seconds


def race(
    workload: str, waveforms: int, product: Callable[[], float], rivals: Sequence[Rival]
) -> Result:
    """Takes turns, so that a change in the machine's load hits all alike. The best time counts."""
    ours = []
    for _ in range(ROUNDS):
        ours.append(product())
        for rival in rivals:
            if sum(rival.seconds) < SECONDS_PER_RIVAL:
                rival.seconds.append(rival.run())
    return Result(workload, waveforms, min(ours), rivals)


def against_gpu(
    result: Result, settings: Settings, product: Callable[[Settings], float], scores: Floats
) -> None:
    """Where there is a GPU, times the same call on it, transfers included. It refills `scores`."""
    if not settings.has_gpu or settings.backend == "cuda":
        return
    on_cpu = scores.copy()
    seconds = min(product(replace(settings, backend="cuda")) for _ in range(ROUNDS))
    check_same_scores("cuda", scores, on_cpu, absolute=5e-7)
    ratio = result.seconds / seconds
    result.notes.append(
        Note(
            f"`{result.workload}` on the GPU takes {seconds:.3f} s, which is {ratio:.1f}× as fast."
        )
    )


def check_same_scores(name: str, theirs: Floats, ours: Floats, absolute: float = 1e-9) -> None:
    """Another order of summing can tip a float32 rounding, and so very rarely a latency."""
    differing = np.count_nonzero(
        ~np.isclose(theirs, ours, rtol=3e-7, atol=absolute, equal_nan=True)
    )
    if theirs.shape != ours.shape or differing > 1e-6 * ours.size:
        raise RuntimeError(f"{name} differs from erpmeter in {differing} of {ours.size} scores")
