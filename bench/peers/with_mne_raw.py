"""The steps of bench/process.pipeline.toml with MNE, in a process for each core.

MNE is given EEGLAB's resampling taps and ERPLAB's filter, with their padding, so that it computes
the same averages. The workers are forked, so importing is not timed.
"""

import multiprocessing
from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from bench.peers.grid import Floats

RECORDED_HZ = 1024
RATE_HZ = 256
DECIMATION = RECORDED_HZ // RATE_HZ
TAPS = signal.firwin(131, 0.9 / DECIMATION, window=("kaiser", 5))
# ERPLAB's order counts both passes.
HIGHPASS = {"sos": signal.butter(1, 0.1, "highpass", fs=RATE_HZ, output="sos"), "padlen": 3}
CODES = {"Stimulus/S  1": 1, "Stimulus/S  2": 2}
FIRST_SAMPLE, LAST_SAMPLE = -51, 204
WIDTH_SAMPLES, STRIDE_SAMPLES = 51, 25
THRESHOLD_V = 100e-6


def process_one(header: Path) -> tuple[Floats, list[int]]:
    """The averages in µV as [bin][channel][sample], and each bin's accepted trials."""
    mne.set_log_level("error")
    raw = mne.io.read_raw_brainvision(header, eog=(), preload=True)
    events, _ = mne.events_from_annotations(raw, CODES)
    events[:, 0] //= DECIMATION
    raw.resample(RATE_HZ, method="polyphase", window=TAPS, pad="edge")
    raw.set_eeg_reference("average")
    raw.filter(0.1, None, method="iir", iir_params=HIGHPASS)
    limits = {"tmin": FIRST_SAMPLE / RATE_HZ, "tmax": LAST_SAMPLE / RATE_HZ}
    epochs = mne.Epochs(raw, events, **limits, reject_by_annotation=False, preload=True)

    # MNE's own rejection has no moving window, and its average() would copy each bin twice.
    trials = epochs.get_data(copy=False)
    windows = sliding_window_view(trials, WIDTH_SAMPLES, axis=2)[:, :, ::STRIDE_SAMPLES]
    is_clean = np.ptp(windows, axis=3).max(axis=(1, 2)) <= THRESHOLD_V
    is_accepted = np.array([is_clean & (epochs.events[:, 2] == code) for code in CODES.values()])
    counts = is_accepted.sum(axis=1)
    weights_uv = 1e6 * is_accepted / np.maximum(counts, 1)[:, None]
    return np.einsum("bt,tcs->bcs", weights_uv, trials), counts.tolist()


def averages_of(headers: Sequence[Path], processes: int) -> Floats:
    with multiprocessing.get_context("fork").Pool(min(processes, len(headers))) as pool:
        return np.stack([averages for averages, _ in pool.imap(process_one, headers)])
