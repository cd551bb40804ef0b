"""The benchmark's waveforms: an ERP-shaped signal plus smooth noise that differs in each."""

from functools import cache

import numpy as np
from scipy.signal import lfilter

from bench.peers.grid import Floats

TIMES = (np.arange(256, dtype=np.float64) - 51) * 1000 / 256
BINS = 4
CHANNELS = 64


def aligned_empty(rows: int, columns: int) -> Floats:
    memory = np.empty(rows * columns + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start : start + rows * columns].reshape(rows, columns)


@cache
def tensor(files: int, bins: int = BINS, noise_uv: float = 1.5) -> Floats:
    """Files x bins x channels x samples."""
    count = files * bins * CHANNELS
    random = np.random.default_rng(1)
    result = aligned_empty(count, len(TIMES))
    early = 3 * np.exp(-(((TIMES - 100) / 20) ** 2)) - 5 * np.exp(-(((TIMES - 160) / 25) ** 2))
    for start in range(0, count, 4096):
        block = result[start : start + 4096]
        latency = random.normal(440, 35, (len(block), 1))
        height = random.uniform(2, 12, (len(block), 1))
        # Two poles at 0.7 multiply the SD of white noise by 3.35.
        noise = lfilter([noise_uv / 3.35], [1, -1.4, 0.49], random.standard_normal(block.shape))
        block[:] = early + height * np.exp(-(((TIMES - latency) / 85) ** 2)) + noise
    return result.reshape(files, bins, CHANNELS, len(TIMES))
