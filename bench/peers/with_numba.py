"""The six measures as one fused, parallel Numba loop over the waveforms.

It reads only the baseline and window, allocates nothing per waveform, factorises the spline's
system once, takes the upsampled baseline as a weighted sum of the samples, and evaluates the spline
only in the window. It computes no statuses.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from bench.peers.grid import MEASURES, NEIGHBORHOOD, Floats, Grid, make_grid

if TYPE_CHECKING:
    prange = range
else:
    from numba import prange

Function = TypeVar("Function", bound=Callable[..., Any])
CHUNK = 256


def compiled(*, parallel: bool = False) -> Callable[[Function], Function]:
    options = {"inline": "never" if parallel else "always", "error_model": "numpy"}
    fastmath = {"reassoc", "contract", "nsz"}
    decorator = cast("Any", numba).njit(parallel=parallel, nogil=True, fastmath=fastmath, **options)
    return cast("Callable[[Function], Function]", decorator)


@compiled()
def sum_positive(window: Floats, running: Floats) -> float:
    """Fills in the doubled running positive area, and returns the plain sum."""
    total = window[0]
    area = 0.0
    before = max(window[0], 0.0)
    running[0] = 0.0
    for i in range(1, len(window)):
        here = max(window[np.uint64(i)], 0.0)
        total += window[np.uint64(i)]
        area += before + here
        running[np.uint64(i)] = area
        before = here
    return float(total)


@compiled()
def area_and_latency(running: Floats, grid: Grid) -> tuple[float, float]:
    scale = 0.5 / grid.rate
    total = np.float32(running[grid.last - grid.first] * scale)
    if total == 0:
        return 0.0, np.nan
    target = total * np.float32(0.5)
    low, high, probe = grid.first, grid.last, grid.first
    while low <= high:
        probe = (low + high + 1) >> 1
        area = np.float32(running[np.uint64(probe - grid.first)] * scale)
        if area == target:
            break
        high = probe - 1 if area > target else high
        low = low if area > target else probe + 1
    return float(np.float64(total)), grid.times[0] + 1000 * probe / grid.rate


@compiled()
def local_peak(trace: Floats) -> int:
    """The index of the highest local peak, or -1."""
    best, peak = -np.inf, -1
    for i in range(NEIGHBORHOOD, len(trace) - NEIGHBORHOOD):
        here = trace[np.uint64(i)]
        if (here > best) & (here > trace[np.uint64(i - 1)]) & (here > trace[np.uint64(i + 1)]):
            before = trace[i - 3] + trace[i - 2] + trace[i - 1]
            after = trace[i + 1] + trace[i + 2] + trace[i + 3]
            if NEIGHBORHOOD * here > max(before, after):
                best, peak = here, i
    return peak


@compiled()
def _score(trace: Floats, running: Floats, grid: Grid, scores: Floats) -> None:
    window = trace[NEIGHBORHOOD:-NEIGHBORHOOD]
    scores[0] = sum_positive(window, running) / len(window)
    scores[1], scores[4] = area_and_latency(running, grid)
    scores[2] = scores[3] = scores[5] = np.nan
    peak = local_peak(trace)
    if peak < 0:
        return
    start = grid.first - NEIGHBORHOOD
    scores[2], scores[3] = trace[peak], grid.times[start + peak]
    target, i = trace[peak] / 2, peak
    while i >= 0 and trace[np.uint64(i)] > target:
        i -= 1
    if i >= 0 and trace[i] != target:
        scores[5] = grid.times[start + i]


@compiled(parallel=True)
def _measure_samples(waveforms: Floats, grid: Grid, scores: Floats) -> None:
    start, length = grid.first - NEIGHBORHOOD, grid.last - grid.first + 2 * NEIGHBORHOOD + 1
    for chunk in prange((len(waveforms) + CHUNK - 1) // CHUNK):
        trace, running = np.empty(length), np.empty(length)
        for w in range(chunk * CHUNK, min((chunk + 1) * CHUNK, len(waveforms))):
            level = 0.0
            for i in range(grid.zero + 1):
                level += waveforms[w, i]
            level /= grid.zero + 1
            for i in range(length):
                trace[i] = waveforms[w, np.uint64(start + i)] - level
            _score(trace, running, grid, scores[w])


@compiled()
def _solve_spline(y: Floats, pivots: Floats, c: Floats) -> None:
    """A sixth of the second derivatives. On even steps, not-a-knot gives c[1] and c[-2]."""
    n = len(y)
    for i in range(n - 2):
        c[i + 1] = y[i] - 2 * y[i + 1] + y[i + 2]
    c[1] /= 6
    c[n - 2] /= 6
    carried = c[1]
    for i in range(2, n - 2):
        j = np.uint64(i)
        carried = c[j] * pivots[j] - carried * pivots[j]
        c[j] = carried
    carried = c[n - 2]
    for i in range(n - 3, 1, -1):
        j = np.uint64(i)
        carried = c[j] - pivots[j] * carried
        c[j] = carried
    c[0] = 2 * c[1] - c[2]
    c[n - 1] = 2 * c[n - 2] - c[n - 3]


@compiled(parallel=True)
def _measure_splines(
    waveforms: Floats,
    grid: Grid,
    pivots: Floats,
    intervals: NDArray[np.uint64],
    basis: Floats,
    baseline_weights: Floats,
    scores: Floats,
) -> None:
    length = grid.last - grid.first + 2 * NEIGHBORHOOD + 1
    for chunk in prange((len(waveforms) + CHUNK - 1) // CHUNK):
        trace, running, c = np.empty(length), np.empty(length), np.empty(len(pivots))
        for w in range(chunk * CHUNK, min((chunk + 1) * CHUNK, len(waveforms))):
            y = waveforms[w]
            _solve_spline(y, pivots, c)
            level = 0.0
            for sample in range(len(y)):
                level += baseline_weights[sample] * y[sample]
            for p in range(length):
                i, j = intervals[p], intervals[p] + np.uint64(1)
                line = basis[0, p] * y[i] + basis[1, p] * y[j]
                trace[p] = line + basis[2, p] * c[i] + basis[3, p] * c[j] - level
            _score(trace, running, grid, scores[w])


def _spline_tables(
    sample_times: Floats, grid: Grid
) -> tuple[Floats, NDArray[np.uint64], Floats, Floats]:
    samples = len(sample_times)
    pivots = np.zeros(samples)
    for i in range(2, samples - 2):
        pivots[i] = 1 / (4 - pivots[i - 1])
    needed = np.r_[grid.first - NEIGHBORHOOD : grid.last + NEIGHBORHOOD + 1]
    places = needed * (samples - 1) / (len(grid.times) - 1)
    u = places % 1
    basis = np.stack([1 - u, u, (1 - u) ** 3 - (1 - u), u**3 - u])
    weights = CubicSpline(sample_times, np.eye(samples))(grid.times[: grid.zero + 1]).mean(axis=0)
    return pivots, places.astype(np.uint64), basis, weights


def prepare(sample_times: Floats, interp: int, threads: int) -> Callable[[Floats], Floats]:
    """A function from waveforms to their six measures."""
    cast("Any", numba).set_num_threads(threads)
    grid = make_grid(sample_times, interp)
    tables = _spline_tables(sample_times, grid) if interp > 1 else None

    def six_measures(waveforms: Floats) -> Floats:
        scores = np.empty((len(waveforms), MEASURES))
        if tables is None:
            _measure_samples(waveforms, grid, scores)
        else:
            _measure_splines(waveforms, grid, *tables, scores)
        return scores.T

    return six_measures
