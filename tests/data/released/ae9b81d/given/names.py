"""What the cases for Python may use."""

# ruff: noqa: F401, F403, F405
import pickle
from pathlib import Path

import mne
import numpy as np

import erpmeter
from erpmeter import *

mne.set_log_level("error")
P3 = {"measure": "mean", "window": (300, 500)}
PEAK = {"measure": "peak-latency", "window": (250, 600)}
S1 = "study/S1.erp"
erpsets = [read(f"study/S{i}.erp") for i in range(1, 7)]
one = erpsets[0]
times = one.times
# People x bins x channels x samples, with axes of different lengths.
array = np.array([erpset.data[:, :2] for erpset in erpsets])
evokeds = [erpset.to_mne()[:2] for erpset in erpsets]
events = np.column_stack([np.arange(6) * 100, np.zeros(6, int), [1, 2] * 3])
trials = np.array([erpset.data[1] for erpset in erpsets])
epochs = mne.EpochsArray(trials * 1e-6, evokeds[0][0].info, events, -0.2, {"a": 1, "b": 2})
scores = measure("study", P3)
plain = measure(array, P3, times=times)

ANALYSES = (measure, jackknife, permute, sme)
RUNNING = {"backend": "scalar", "threads": 1, "memory": "1G", "strict": True}
CHOOSING = {"criterion": "all", "keep_boundary": True, "epochs": "random:3", "seed": 7}
ASSUMING = {"input_unit": "mV", "input_rate": 100, "input_start": -20}
EARLY = {"measure": "mean", "window": (100, 200)}


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except Exception as error:
        return type(error).__name__
