"""The workloads that only measure: study, spline and files."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import erpmeter
from bench import data, limits, native
from bench.from_python import from_python
from bench.peers import with_mne, with_numba, with_numpy
from bench.peers.grid import MEASURES, Floats
from bench.timing import (
    Note,
    Peer,
    Process,
    Result,
    Rival,
    Settings,
    against_gpu,
    check_same_scores,
    race,
)

VALUE_COLUMN = 7
RivalMaker = Callable[[Peer, Peer], list[Rival]]


def _from_python(tensor: NDArray[np.floating[Any]], settings: Settings, **options: Any) -> Peer:
    return from_python(erpmeter.measure, tensor, native.SIX_MEASURES, settings, **options)


def _in_memory(
    name: str, interp: int, settings: Settings, rivals_of: RivalMaker
) -> tuple[Result, Floats]:
    tensor = data.tensor(settings.scaled(2000))
    waveforms = tensor.reshape(-1, len(data.TIMES))
    values = np.empty((MEASURES, len(waveforms)))
    compiled = with_numba.prepare(data.TIMES, interp, settings.threads)
    compiled(waveforms[:1])
    numba = Peer(partial(compiled, waveforms))
    numpy = Peer(partial(with_numpy.six_measures, waveforms, data.TIMES, interp, settings.threads))
    product = partial(native.measure, tensor, interp, settings, values)
    result = race(name, len(waveforms), product, rivals_of(numba, numpy))
    check_same_scores("Numba", numba.scores, values)
    check_same_scores("NumPy", numpy.scores, values)
    against_gpu(result, settings, lambda on: native.measure(tensor, interp, on, values), values)
    return result, values


def study(settings: Settings) -> Result:
    tensor = data.tensor(settings.scaled(2000))
    mne = Peer(with_mne.prepare(tensor, data.TIMES, settings.threads))
    in_python = _from_python(tensor, settings)
    variants = [
        Rival("from Python", in_python, 1.1, kind="variant"),
        Rival("on float32", _from_python(tensor.astype(np.float32), settings), kind="variant"),
        Rival(
            "`continuous`", _from_python(tensor, settings, convention="continuous"), kind="variant"
        ),
        Rival("half the channels", _from_python(tensor, settings, channels="1:32"), kind="variant"),
    ]

    def rivals(numba: Peer, numpy: Peer) -> list[Rival]:
        peers = [Rival("Numba", numba, 3.2), Rival("NumPy", numpy), Rival("MNE", mne)]
        return [*peers, limits.plain_read(tensor, settings, 1.5, 1.1), *variants]

    result, values = _in_memory("study", 1, settings, rivals)
    check_same_scores("MNE", mne.scores[:2], values[:2])
    check_same_scores("Python", in_python.scores.reshape(values.shape), values)
    return result


def spline(settings: Settings) -> Result:
    operations = settings.scaled(2000) * data.BINS * data.CHANNELS * limits.spline_operations(10)
    in_python = _from_python(data.tensor(settings.scaled(2000)), settings, interp=10)

    def rivals(numba: Peer, numpy: Peer) -> list[Rival]:
        return [
            Rival("Numba", numba, 10, 20),
            Rival("SciPy", numpy, 100),
            limits.multiply_adds(operations, settings),
            Rival("from Python", in_python, 1.1, kind="variant"),
        ]

    result, values = _in_memory("spline", 10, settings, rivals)
    check_same_scores("Python", in_python.scores.reshape(values.shape), values)
    return result


def files(settings: Settings) -> Result:
    count = settings.scaled(1000)
    with tempfile.TemporaryDirectory() as scratch:
        folder, our_table, their_table = (Path(scratch, name) for name in ("erp", "a.csv", "b.csv"))
        native.simulate(folder, count)
        product = Process(native.command("measure", folder, settings, our_table), our_table)
        script = [sys.executable, "-m", "bench.peers.with_loadmat"]
        peer = Process([*script, folder, their_table, settings.threads], their_table)
        inflate = partial(native.inflate, folder, settings.threads)
        rivals = [Rival("loadmat", peer, 8), Rival("inflating", inflate, 1.3, 1.1, "limit")]
        result = race("files", count * data.BINS * data.CHANNELS, product, rivals)

        theirs, ours = (
            np.loadtxt(table, delimiter=",", skiprows=1, usecols=VALUE_COLUMN, encoding="utf-8")
            for table in (their_table, our_table)
        )
        check_same_scores("loadmat", theirs, ours)
    result.notes.append(
        Note(f"`files` peaks at {product.peak_mb:.0f} MB of memory.", "under 200 MB")
    )
    return result
