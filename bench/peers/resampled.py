"""Resampling with NumPy and OpenBLAS for the averages, and Numba for the scores."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from bench.peers import with_numba
from bench.peers.grid import NEIGHBORHOOD, Floats, Grid, make_grid

DRAWS_PER_BLOCK = 500
FILES_PER_BLOCK = 16


def jackknife(tensor: Floats, sample_times: Floats, interp: int, threads: int) -> Floats:
    """The averages are made and measured a few files at a time, while they are in cache."""
    measure = with_numba.prepare(sample_times, interp, threads)
    blocks = [tensor[i : i + FILES_PER_BLOCK] for i in range(0, len(tensor), FILES_PER_BLOCK)]
    averages = np.empty_like(blocks[0])
    scores = []

    def leave_out(own: Floats, average: Floats) -> None:
        np.subtract(total, own, out=average)
        average *= 1 / (len(tensor) - 1)

    with ThreadPoolExecutor(threads) as pool:
        total = sum(pool.map(lambda block: block.sum(axis=0), blocks))
        for block in blocks:
            list(pool.map(leave_out, block, averages))
            scores.append(measure(averages[: len(block)].reshape(-1, len(sample_times))))
    return np.hstack(scores)


@with_numba.compiled()
def _score_draws(middle: Floats, shifts: Floats, grid: Grid, statistics: Floats) -> None:
    wave, running = np.empty(len(middle)), np.empty(len(middle))
    for draw in range(len(shifts)):
        statistics[0, draw] = statistics[1, draw] = 0
        for sign in (1.0, -1.0):
            for i in range(len(middle)):
                wave[i] = middle[i] + sign * shifts[draw, i]
            with_numba.sum_positive(wave, running)
            area, latency = with_numba.area_and_latency(running, grid)
            statistics[0, draw] += sign * area
            statistics[1, draw] += sign * latency


def permute(tensor: Floats, sample_times: Floats, signs: Floats, threads: int) -> Floats:
    """One product over the baseline-corrected window serves both conditions, a block at a time."""
    grid = make_grid(sample_times, 1)
    baseline = tensor[..., : grid.zero + 1].mean(axis=-1, keepdims=True)
    window = (tensor[..., grid.first : grid.last + 1] - baseline) / (2 * len(tensor))
    middle = window.sum(axis=(0, 1))
    differences = np.ascontiguousarray((window[:, 0] - window[:, 1]).transpose(1, 0, 2))
    statistics = np.empty((2, len(middle), len(signs)))

    def score_channel(channel: int) -> None:
        for start in range(0, len(signs), DRAWS_PER_BLOCK):
            block = slice(start, start + DRAWS_PER_BLOCK)
            shifts = signs[block] @ differences[channel]
            _score_draws(middle[channel], shifts, grid, statistics[:, channel, block])

    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        list(pool.map(score_channel, range(len(middle))))
    return statistics


@with_numba.compiled()
def _peak_latencies(traces: Floats, times: Floats, latencies: Floats) -> None:
    for draw in range(len(traces)):
        peak = with_numba.local_peak(traces[draw])
        latencies[draw] = times[peak] if peak >= 0 else np.nan


def bootstrap(epochs: Floats, sample_times: Floats, counts: Floats, threads: int) -> Floats:
    """One product over the baseline-corrected window and its margins, a block at a time."""
    grid = make_grid(sample_times, 1)
    start, end = grid.first - NEIGHBORHOOD, grid.last + NEIGHBORHOOD + 1
    baseline = epochs[..., : grid.zero + 1].mean(axis=-1, keepdims=True)
    traces = (epochs[..., start:end] - baseline)[:, 0] / len(epochs)
    traces = np.ascontiguousarray(traces.transpose(1, 0, 2))
    latencies = np.empty((len(traces), len(counts)))

    def score_channel(channel: int) -> None:
        for first in range(0, len(counts), DRAWS_PER_BLOCK):
            block = slice(first, first + DRAWS_PER_BLOCK)
            averages = counts[block] @ traces[channel]
            _peak_latencies(averages, grid.times[start:], latencies[channel, block])

    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        list(pool.map(score_channel, range(len(traces))))
    return latencies
