"""A multiverse with Numba for the scores, SciPy for the tests, and OpenBLAS for the sign flips."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import special
from threadpoolctl import threadpool_limits

from bench.peers.grid import Floats, Grid
from bench.peers.with_numba import area_and_latency, compiled, sum_positive

if TYPE_CHECKING:
    prange = range
else:
    from numba import prange

MEAN, PEAK, AREA, LATENCY = range(4)
DRAWS_PER_BLOCK = 50

Cells = NDArray[np.int64]
"""A row for each: its first and last sample, those of its baseline, and its measure."""


@compiled()
def _score_cell(waves: Floats, times: Floats, cell: Cells, differences: Floats) -> None:
    """The waves are each person's two bins. It computes only the cell's own measure."""
    first, last, measure = cell[0], cell[1], cell[4]
    grid = Grid(times, 1000 / (times[1] - times[0]), 0, first, last)
    trace, running = np.empty(last - first + 1), np.empty(last - first + 1)
    differences[:] = 0
    for w in range(len(waves)):
        window = waves[w, first : last + 1]
        level = waves[w, cell[2] : cell[3] + 1].mean()
        if measure == MEAN:
            score = window.mean() - level
        elif measure == PEAK:
            highest = window[0]
            for i in range(len(window)):
                highest = max(highest, window[np.uint64(i)])
            score = highest - level
        else:
            for i in range(len(window)):
                trace[i] = window[np.uint64(i)] - level
            sum_positive(trace, running)
            if measure == AREA:
                score = np.float32(running[-1] * 0.5 / grid.rate)
            else:
                score = area_and_latency(running, grid)[1]
        differences[w // 2] += score if w % 2 else -score


@compiled(parallel=True)
def score_cells(waves: Floats, times: Floats, cells: Cells) -> Floats:
    """Cells x people."""
    differences = np.empty((len(cells), len(waves) // 2))
    for cell in prange(len(cells)):
        _score_cell(waves, times, cells[cell], differences[cell])
    return differences


def test_cells(differences: Floats) -> tuple[Floats, Floats]:
    """Each cell's t and p."""
    people = differences.shape[1]
    t = differences.mean(axis=1) / differences.std(axis=1, ddof=1) * np.sqrt(people)
    return t, 2 * special.stdtr(people - 1, -np.abs(t))


@compiled()
def _reduce_draws(sums: Floats, median: float, extremes: Floats, are_large: Floats) -> None:
    """A median is large if more than half of the cells are, so nothing is sorted."""
    for draw in range(len(sums)):
        extreme, above, below = 0.0, 0, 0
        for cell in range(sums.shape[1]):
            key = sums[draw, cell]
            extreme = max(extreme, abs(key))
            above += key >= median
            below += key <= -median
        extremes[draw] = extreme
        are_large[draw] = 2 * max(above, below) > sums.shape[1]


def test_jointly(differences: Floats, draws: int, threads: int) -> tuple[Floats, float]:
    """Each cell's corrected p, and that of the median. A scaled sum rises with t."""
    scaled = (differences / np.linalg.norm(differences, axis=1, keepdims=True)).T.copy()
    observed = scaled.sum(axis=0)
    median = abs(float(np.median(observed)))
    signs = np.random.default_rng(1).choice([-1.0, 1.0], (draws, len(scaled)))
    extremes, are_large = np.empty(draws), np.empty(draws)

    def flip(thread: int) -> None:
        sums = np.empty((DRAWS_PER_BLOCK, scaled.shape[1]))
        for first in range(thread * DRAWS_PER_BLOCK, draws, threads * DRAWS_PER_BLOCK):
            block = slice(first, first + DRAWS_PER_BLOCK)
            own = np.matmul(signs[block], scaled, out=sums[: len(signs[block])])
            _reduce_draws(own, median, extremes[block], are_large[block])

    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        list(pool.map(flip, range(threads)))
    as_extreme = draws - np.searchsorted(np.sort(extremes), np.abs(observed))
    return (1 + as_extreme) / (1 + draws), float(1 + are_large.sum()) / (1 + draws)
