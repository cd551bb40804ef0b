"""What the machine itself allows."""

import time
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from bench import data, native
from bench.peers.grid import NEIGHBORHOOD, Floats, make_grid
from bench.timing import Rival, Settings


def plain_read(
    tensor: Floats, settings: Settings, must: float | None = None, goal: float | None = None
) -> Rival:
    return Rival(
        "plain read", partial(native.plain_read, tensor, settings.threads), must, goal, "limit"
    )


def multiply_adds(count: int, settings: Settings) -> Rival:
    """The time of that many at the rate of a large OpenBLAS product, near the CPU's peak."""
    square = np.ones((1536, 1536))
    product = np.empty_like(square)

    def run() -> float:
        with threadpool_limits(settings.threads):
            start = time.perf_counter()
            np.matmul(square, square, out=product)
            seconds = time.perf_counter() - start
        time.sleep(0.2)  # OpenBLAS's threads spin for a while
        return seconds * count / len(square) ** 3

    return Rival("peak arithmetic", run, kind="limit")


def window_points(interp: int) -> int:
    grid = make_grid(data.TIMES, interp)
    return grid.last - grid.first + 1 + 2 * NEIGHBORHOOD


def spline_operations(interp: int) -> int:
    """For one waveform: three a sample to solve, three a point to evaluate, and one a point for
    each of the peak, the crossing and the area."""
    return 3 * len(data.TIMES) + 6 * window_points(interp)
