"""The workload of a multiverse, from Python."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numba
import numpy as np

import erpmeter
from bench import data
from bench.peers import multiverse as peer
from bench.peers.grid import Floats
from bench.timing import ROUNDS, Note, Peer, Result, Rival, Settings, check_same_scores, race

PEOPLE = 40
BASELINES = [(-195, 0), (-150, 0), (-100, 0), (-50, 0), (-150, -50)]
MEASURES = ["mean", "peak-amplitude", "positive-area", "fareaplat"]
ENDS = np.arange(20) * 8.0 + 500


@dataclass(frozen=True)
class Study:
    starts: int
    settings: Settings

    @cached_property
    def waves(self) -> Floats:
        """People x bins x samples."""
        return data.tensor(PEOPLE, bins=2)[:, :, 0].copy()

    @cached_property
    def choices(self) -> dict[str, Any]:
        starts = np.linspace(202, 394, self.starts).round(3)
        return {
            "window_start": starts,
            "window_end": ENDS,
            "baseline": BASELINES,
            "measure": MEASURES,
        }

    def with_erpmeter(self, draws: int) -> erpmeter.Results:
        return erpmeter.multiverse(
            self.waves[:, :, None],
            times=data.TIMES,
            choices=self.choices,
            contrast="2-1",
            draws=draws,
            threads=self.settings.threads,
            backend=self.settings.backend,
        )

    @cached_property
    def cells(self) -> peer.Cells:
        starts, ends, baselines = (
            np.abs(np.array(times)[..., None] - data.TIMES).argmin(axis=-1)
            for times in list(self.choices.values())[:3]
        )
        combinations = itertools.product(starts, ends, baselines, range(len(MEASURES)))
        return np.array([(start, end, *zero, m) for start, end, zero, m in combinations])

    def with_numba(self, draws: int) -> Floats:
        """Each cell's t, p and corrected p."""
        waves = self.waves.reshape(-1, len(data.TIMES))
        differences = peer.score_cells(waves, data.TIMES, self.cells)
        corrected = np.empty(len(differences))
        is_latency = self.cells[:, 4] == peer.LATENCY
        for family in (is_latency, ~is_latency) if draws > 1 else ():
            corrected[family] = peer.test_jointly(
                differences[family], draws, self.settings.threads
            )[0]
        return np.array([*peer.test_cells(differences), corrected])


def _race(name: str, study: Study, draws: int) -> Result:
    theirs = Peer(lambda: study.with_numba(draws))
    theirs()
    rival = Rival("Numba, then OpenBLAS", theirs, 3, 10) if draws > 1 else Rival("Numba", theirs)
    product = Peer(lambda: study.with_erpmeter(draws)["t"])
    result = race(name, 2 * PEOPLE * len(study.cells), product, [rival])
    ours = study.with_erpmeter(draws)
    # An area is rounded to float32, and t magnifies that.
    check_same_scores("Numba's t", theirs.scores[0], ours["t"], absolute=1e-5)
    check_same_scores("SciPy's p", theirs.scores[1], ours["p"], absolute=1e-5)
    if draws > 1:
        # The draws differ, so the p values do by chance, but by no more than this.
        check_same_scores("OpenBLAS", theirs.scores[2], ours["p_corrected"], 3 / draws**0.5)
    return result


def multiverse(settings: Settings) -> list[Result]:
    cast("Any", numba).set_num_threads(settings.threads)
    study = Study(settings.scaled(25), settings)
    draws = max(settings.scaled(10_000), 100)
    results = [_race("multiverse", study, draws), _race("multiverse, one draw", study, 1)]
    larger = Peer(lambda: Study(10 * study.starts, settings).with_erpmeter(draws).values)
    growth = min(larger() for _ in range(ROUNDS)) / (10 * results[0].seconds) - 1
    figure = f"With ten times the cells, a cell's time in `multiverse` changes by {growth:+.0%}."
    results[0].notes.append(Note(figure, "at most +20%"))
    return results
