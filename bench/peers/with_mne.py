"""The nearest that MNE's own functions come to the six measures, in a process for each core.

Its peaks are absolute and its latencies follow other rules, so only the mean and the area must
equal erpmeter's.
"""

import copy
import multiprocessing
from collections.abc import Callable
from typing import Any

import mne
import numpy as np
from mne.stats import erp

from bench.peers.grid import Floats, Grid, make_grid

# The workers inherit these, rather than being sent a copy.
_evokeds: list[Any] = []


def _measure(file: int, grid: Grid) -> Floats:
    # Evoked.copy() would spend most of its time on the channel descriptions.
    evoked = copy.copy(_evokeds[file])
    evoked.data = evoked.data.copy()
    evoked.apply_baseline((None, 0))
    window = {"start": evoked.times[grid.first], "stop": evoked.times[grid.last], "mode": "pos"}
    peaks = erp.compute_peak(evoked, strict=False, **window)
    onsets = erp.compute_frac_peak_latency(evoked, strict=False, **window)
    areas = erp.compute_frac_area_latency(evoked, **window)
    return np.stack(
        [
            evoked.data[:, grid.first : grid.last + 1].mean(axis=1),
            areas["area"],
            peaks["amplitude"],
            peaks["latency"],
            areas["fractional_area_latency"],
            onsets["fractional_peak_onset"],
        ]
    )


def prepare(tensor: Floats, sample_times: Floats, threads: int) -> Callable[[], Floats]:
    """Makes one Evoked of each file's bins and channels, which is not timed."""
    mne.set_log_level("error")
    grid = make_grid(sample_times, 1)
    files = tensor.reshape(len(tensor), -1, len(sample_times))
    first = mne.EvokedArray(
        files[0], mne.create_info(files.shape[1], grid.rate, "eeg"), sample_times[0] / 1000
    )
    _evokeds[:] = [copy.copy(first) for _ in files]
    for evoked, waveforms in zip(_evokeds, files, strict=True):
        evoked.data = waveforms

    def six_measures() -> Floats:
        with multiprocessing.get_context("fork").Pool(threads) as pool:
            return np.hstack(pool.starmap(_measure, [(file, grid) for file in range(len(files))]))

    return six_measures
