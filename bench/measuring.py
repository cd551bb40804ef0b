"""The workloads that only measure: study, spline and files."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import erpmeter
from bench import data, native
from bench.peers import with_numba, with_numpy
from bench.peers.grid import MEASURES, Floats
from bench.timing import (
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


def _from_python(tensor: Floats, settings: Settings) -> Floats:
    running = {"threads": settings.threads, "backend": settings.backend}
    return erpmeter.measure(tensor, native.SIX_MEASURES, times=data.TIMES, **running).values


def _in_memory(name: str, interp: int, settings: Settings) -> Result:
    tensor = data.tensor(settings.scaled(2000))
    waveforms = tensor.reshape(-1, len(data.TIMES))
    values = np.empty((MEASURES, len(waveforms)))
    arguments = (data.TIMES, interp, settings.threads)
    with_numba.six_measures(waveforms[:1], *arguments)  # compiles it
    numba = Peer(partial(with_numba.six_measures, waveforms, *arguments))
    numpy = Peer(partial(with_numpy.six_measures, waveforms, *arguments))
    read = partial(native.plain_read, waveforms, settings.threads)
    rivals = (
        [Rival("Numba", numba, 4), Rival("NumPy", numpy), Rival("plain read", read, 2, True)]
        if interp == 1
        else [Rival("Numba", numba, 7), Rival("SciPy", numpy, 100)]
    )
    if interp == 1:
        from_python = Peer(partial(_from_python, tensor, settings))
        rivals.append(Rival("erpmeter from Python", from_python, 1.1, is_front_end=True))
    product = partial(native.measure, tensor, interp, settings, values)
    result = race(name, len(waveforms), product, rivals)
    check_same_scores("Numba", numba.scores, values)
    check_same_scores("NumPy", numpy.scores, values)
    if interp == 1:
        check_same_scores("Python", from_python.scores.reshape(values.shape), values)
    against_gpu(result, settings, lambda on: native.measure(tensor, interp, on, values), values)
    return result


def study(settings: Settings) -> Result:
    return _in_memory("study", 1, settings)


def spline(settings: Settings) -> Result:
    return _in_memory("spline", 10, settings)


def files(settings: Settings) -> Result:
    count = settings.scaled(1000)
    with tempfile.TemporaryDirectory() as scratch:
        folder, our_table, their_table = (Path(scratch, name) for name in ("erp", "a.csv", "b.csv"))
        native.simulate(folder, count)
        product = Process(native.command("measure", folder, settings, our_table), our_table)
        script = [sys.executable, "-m", "bench.peers.with_loadmat"]
        peer = Process([*script, folder, their_table, settings.threads], their_table)
        inflate = partial(native.inflate, folder, settings.threads)
        rivals = [Rival("loadmat", peer, 8), Rival("inflating", inflate, 1.5, True)]
        result = race("files", count * data.BINS * data.CHANNELS, product, rivals)

        theirs, ours = (
            np.loadtxt(table, delimiter=",", skiprows=1, usecols=VALUE_COLUMN, encoding="utf-8")
            for table in (their_table, our_table)
        )
        check_same_scores("loadmat", theirs, ours)
    result.notes.append(f"`files` peaks at {product.peak_mb:.0f} MB of memory; the limit is 200.")
    return result
