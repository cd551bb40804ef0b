"""The six measures as whole-array NumPy operations, on blocks that fit the cache."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.interpolate import CubicSpline

from bench.peers.grid import NEIGHBORHOOD, Floats, Grid, make_grid

BLOCK_POINTS = 1 << 16


def _area_latency(running: Floats, grid: Grid) -> tuple[Floats, Floats]:
    areas = (running / (2 * grid.rate)).astype(np.float32)
    total = areas[:, -1]
    target = total * np.float32(0.5)
    rows = np.arange(len(areas))
    low = np.full(len(areas), grid.first)
    high = np.full(len(areas), grid.last)
    probe = low.copy()
    searching = target != 0
    while searching.any():
        probe = np.where(searching, (low + high + 1) // 2, probe)
        area = areas[rows, probe - grid.first]
        high = np.where(area > target, probe - 1, high)
        low = np.where(area > target, low, probe + 1)
        searching &= (area != target) & (low <= high)
    latency = np.where(total == 0, np.nan, grid.times[0] + 1000 * probe / grid.rate)
    return total.astype(np.float64), latency


def _peaks(trace: Floats, grid: Grid) -> tuple[Floats, Floats, Floats]:
    n, length = NEIGHBORHOOD, trace.shape[1]
    window = trace[:, n:-n]
    sums = trace[:, :-2] + trace[:, 1:-1] + trace[:, 2:]
    is_peak = (window > trace[:, n - 1 : -n - 1]) & (window > trace[:, n + 1 : 1 - n])
    is_peak &= n * window > np.maximum(sums[:, : length - 2 * n], sums[:, n + 1 :])
    rows = np.arange(len(trace))
    peak = np.where(is_peak, window, -np.inf).argmax(axis=1)
    found = is_peak[rows, peak]
    height = window[rows, peak]

    below = (trace <= height[:, None] / 2) & (np.arange(length) <= peak[:, None] + n)
    onset = length - 1 - below[:, ::-1].argmax(axis=1)
    crosses = found & below[rows, onset] & (trace[rows, onset] != height / 2)
    return (
        np.where(found, height, np.nan),
        np.where(found, grid.times[grid.first + peak], np.nan),
        np.where(crosses, grid.times[grid.first - n + onset], np.nan),
    )


def measure_block(waveforms: Floats, sample_times: Floats, grid: Grid) -> Floats:
    baseline = slice(grid.zero + 1)
    reach = slice(grid.first - NEIGHBORHOOD, grid.last + NEIGHBORHOOD + 1)
    if len(grid.times) == len(sample_times):
        trace = waveforms[:, reach] - waveforms[:, baseline].mean(axis=1, keepdims=True)
    else:
        spline = CubicSpline(sample_times, waveforms, axis=1)
        trace = spline(grid.times[reach]) - spline(grid.times[baseline]).mean(axis=1, keepdims=True)

    window = trace[:, NEIGHBORHOOD:-NEIGHBORHOOD]
    positive = np.maximum(window, 0)
    running = np.zeros(window.shape)
    np.cumsum(positive[:, 1:] + positive[:, :-1], axis=1, out=running[:, 1:])
    area, area_latency = _area_latency(running, grid)
    height, peak_latency, onset = _peaks(trace, grid)
    return np.stack([window.mean(axis=1), area, height, peak_latency, area_latency, onset])


def six_measures(waveforms: Floats, sample_times: Floats, interp: int, threads: int) -> Floats:
    grid = make_grid(sample_times, interp)
    rows = max(256, BLOCK_POINTS // (grid.last - grid.first))

    def measure_from(start: int) -> Floats:
        return measure_block(waveforms[start : start + rows], sample_times, grid)

    with ThreadPoolExecutor(threads) as pool:
        return np.hstack(list(pool.map(measure_from, range(0, len(waveforms), rows))))
