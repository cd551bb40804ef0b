"""The workload of point-wise tests, from Python as MNE's users would run it."""

import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import mne
import numpy as np

import erpmeter
from bench import data, native
from bench.peers import with_mne_stats
from bench.peers.grid import Floats
from bench.timing import Note, Peer, Process, Result, Rival, Settings, check_same_scores, race

PEOPLE = 40
TARGETS = {"tmax": (15, 40), "cluster": (12, 30), "tfce": (40, 100)}
WINDOW = f"{data.TIMES[0]}:{data.TIMES[-1]}"


@cache
def _study() -> tuple[Floats, Floats]:
    """Difference waves that are smooth over a cap of 64 channels, and its neighbours."""
    cap = mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]
    directions = np.array([place / np.linalg.norm(place) for place in cap.values()])
    degrees = np.degrees(np.arccos(np.clip(directions @ directions.T, -1, 1)))
    limit = 1.2 * np.median(np.sort(degrees)[:, 4])
    bins = data.tensor(PEOPLE, bins=2)
    waves = np.exp(-((degrees / 30) ** 2)) @ (bins[:, 1] - bins[:, 0])
    return waves, ((degrees <= limit) & ~np.eye(len(cap), dtype=bool)).astype(float)


def _write_pairs(folder: Path) -> Path:
    path = folder / "pairs.txt"
    np.savetxt(path, np.argwhere(_study()[1]) + 1, "%d")
    return path


def run(correction: str, draws: int, settings: Settings) -> erpmeter.Results:
    """On the study, with the usual neighbours."""
    with tempfile.TemporaryDirectory() as scratch:
        return erpmeter.pointwise(
            _study()[0],
            times=data.TIMES,
            window=WINDOW,
            baseline="none",
            correction=correction,
            neighbors=None if correction == "tmax" else _write_pairs(Path(scratch)),
            draws=draws,
            threads=settings.threads,
            backend=settings.backend,
        )


def _extrapolated(work: Callable[[int], object], draws: int, fewer: int) -> float:
    """From two smaller runs, so that what is done only once counts only once."""

    def seconds_for(count: int) -> float:
        start = time.perf_counter()
        work(count)
        return time.perf_counter() - start

    few = max(fewer // 10, 2)
    short, long = seconds_for(few), seconds_for(fewer + few)
    return long + max(long - short, 0) / fewer * (draws - fewer - few)


def _peak_mb(correction: str, draws: int, settings: Settings) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        native.simulate(folder / "study", PEOPLE, 2, events=40)
        request = ["--contrast=2-1", f"--window={WINDOW}", "--correction", correction, "-q"]
        request += ["--neighbors", str(_write_pairs(folder)), f"--draws={draws}"]
        request += [f"--threads={settings.threads}", "-o", str(folder / "points.csv")]
        process = Process([native.PROGRAM, "pointwise", folder / "study", *request])
        process()
        return process.peak_mb


def _race(correction: str, settings: Settings) -> Result:
    draws = max(settings.scaled(10_000), 100)
    theirs: list[tuple[Floats, Floats]] = []
    their_draws = max(draws // 20, 20) if correction == "tfce" else draws

    def with_mne(count: int) -> Floats:
        theirs[:] = [with_mne_stats.pointwise(*_study(), correction, count, settings.threads)]
        return theirs[0][0]

    # This compiles it and starts its processes. For tmax it takes gigabytes, which a virtual
    # machine hands out slowly the first times.
    for _ in range(3):
        with_mne(draws if correction == "tmax" else 2 * settings.threads)
    peer: Callable[[], float] = Peer(lambda: with_mne(draws))
    if their_draws < draws:
        peer = partial(_extrapolated, with_mne, draws, their_draws)
    product = Peer(lambda: run(correction, draws, settings).values)
    rivals = [Rival("MNE", peer, *TARGETS[correction])]
    result = race(f"pointwise, {correction}", data.CHANNELS * draws, product, rivals)

    ours, (scores, p) = run(correction, draws, settings), theirs[0]
    check_same_scores("MNE", scores, ours["tfce" if correction == "tfce" else "statistic"])
    # The draws differ, so the p values do by chance, but by no more than this.
    check_same_scores("MNE's p", p, ours["p_corrected"], absolute=3 / their_draws**0.5)
    return result


def pointwise(settings: Settings) -> list[Result]:
    results = [_race(correction, settings) for correction in TARGETS]
    peaks = [f"{_peak_mb(name, settings.scaled(10_000), settings):.0f}" for name in TARGETS]
    limit = 2 * _study()[0].nbytes / 1e6 + 100
    figure = (
        f"`erpmeter pointwise` peaks at {peaks[0]} MB for tmax, {peaks[1]} for cluster mass and "
        f"{peaks[2]} for TFCE."
    )
    results[-1].notes.append(Note(figure, f"under {limit:.0f} MB"))
    return results
