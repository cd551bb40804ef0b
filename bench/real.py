"""The workload `real`: recorded waveforms, and a plan unlike that of the other workloads."""

from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

import erpmeter
from bench import data, limits, native
from bench.from_python import from_python
from bench.peers.grid import Floats
from bench.timing import Note, Result, Settings, race

FLANKER = native.ROOT.parent / "shared/data/erpsets/flanker"
TIMES = np.arange(-200.0, 1000, 2)
CASES: dict[str, tuple[dict[str, Any], float, float]] = {
    "real": ({}, 1.5, 1.1),
    "real, continuous": ({"convention": "continuous"}, 1.6, 1.1),
    "real, interp 8": ({"interp": 8}, 4, 2.5),
}


def _simulated_study() -> Floats:
    """An N2 and a P3 of any size, in noise below 30 Hz."""
    random = np.random.default_rng(1)
    shape = (20, 2, 35, 1)
    noise = sosfiltfilt(butter(2, 30, fs=500, output="sos"), random.normal(0, 3, (*shape[:3], 600)))
    n2 = np.exp(-(((TIMES - random.normal(270, 20, shape)) / 40) ** 2))
    p3 = np.exp(-(((TIMES - random.normal(420, 35, shape)) / 100) ** 2))
    return np.asarray(noise + random.normal(-2, 2, shape) * n2 + random.normal(3, 3, shape) * p3)


def real(settings: Settings) -> list[Result]:
    files = sorted(FLANKER.glob("*.erp"))
    study = np.array([erpmeter.read(path).data for path in files]) if files else _simulated_study()
    tensor = data.aligned_empty(settings.scaled(156), study.size)
    tensor[:] = study.ravel()
    waveforms = tensor.reshape(-1, len(TIMES))
    results = [
        race(
            name,
            len(waveforms),
            from_python(
                erpmeter.measure, waveforms, native.REAL_MEASURES, settings, TIMES, **options
            ),
            [limits.plain_read(tensor, settings, must, goal)],
        )
        for name, (options, must, goal) in CASES.items()
    ]
    source = "the flanker study" if files else "simulated data"
    results[0].notes.append(Note(f"`real` ran on {source}."))
    return results
