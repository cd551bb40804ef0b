"""Where the benchmark's baseline and window fall, by ERPLAB's rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NEIGHBORHOOD = 3
MEASURES = 6


class Grid(NamedTuple):
    times: Floats
    rate: float
    zero: int
    first: int
    last: int


def make_grid(sample_times: Floats, interp: int) -> Grid:
    rate = round(1000 / (sample_times[1] - sample_times[0]) * interp)
    times = np.linspace(sample_times[0], sample_times[-1], len(sample_times) * interp)
    zero, first, last = (int(np.argmin(np.abs(times - time))) for time in (0, 300, 600))
    return Grid(times, float(rate), zero, first, last)
