"""A workload through the Python package, from the call to the array of its values."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

import erpmeter
from bench.data import TIMES
from bench.peers.grid import Floats
from bench.timing import Peer, Settings

warnings.filterwarnings("ignore", "upsampled areas|.* moves in whole samples", erpmeter.DataWarning)


def from_python(
    analysis: Callable[..., erpmeter.Results],
    tensor: NDArray[Any],
    plan: Path,
    settings: Settings,
    times: Floats = TIMES,
    **options: Any,
) -> Peer:
    options |= {"times": times, "threads": settings.threads, "backend": settings.backend}
    return Peer(lambda: analysis(tensor, plan, **options).values)
