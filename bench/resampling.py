"""The workloads that resample: jackknife, permute and bootstrap."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.io import savemat

import erpmeter
from bench import data, limits, native
from bench.from_python import from_python
from bench.peers import resampled
from bench.peers.grid import MEASURES, NEIGHBORHOOD, Floats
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


def _peak_mb_in(folder: Path, settings: Settings, name: str, plan: Path, *options: object) -> float:
    """The peak memory of the whole program, on the files of a folder."""
    output = folder / "out.csv"
    process = Process([*native.command(name, folder, settings, output, plan), *options], output)
    process()
    return process.peak_mb


def _peak_mb(tensor: Floats, settings: Settings, name: str, plan: Path, *options: object) -> float:
    """The same on simulated files of the tensor's shape."""
    with tempfile.TemporaryDirectory() as scratch:
        native.simulate(Path(scratch), len(tensor), tensor.shape[1], events=40)
        return _peak_mb_in(Path(scratch), settings, name, plan, *options)


def _write_dataset(path: Path, epochs: Floats) -> None:
    events = np.array([(1, 0)] * len(epochs), [("eventtype", object), ("eventlatency", object)])
    counts = {"nbchan": data.CHANNELS, "pnts": len(data.TIMES), "trials": len(epochs)}
    samples = {"data": epochs[:, 0].transpose(1, 2, 0), "times": data.TIMES, "srate": 256}
    savemat(path, {**counts, **samples, "epoch": events}, appendmat=False)


def jackknife(settings: Settings) -> Result:
    interp = 4
    tensor = data.tensor(settings.scaled(2000))
    values = np.empty((MEASURES, tensor.size // len(data.TIMES)))
    resampled.jackknife(tensor[:2], data.TIMES, interp, settings.threads)  # compiles it
    peer = Peer(partial(resampled.jackknife, tensor, data.TIMES, interp, settings.threads))
    product = partial(native.jackknife, tensor, interp, settings, values)
    in_python = from_python(
        erpmeter.jackknife, tensor, native.SIX_MEASURES, settings, interp=interp
    )
    arithmetic = limits.multiply_adds(values.shape[1] * limits.spline_operations(interp), settings)
    rivals = [
        Rival("NumPy, then Numba", peer, 6, 12),
        limits.plain_read(tensor, settings),
        arithmetic,
        Rival("from Python", in_python, 1.1, kind="variant"),
    ]
    result = race("jackknife", values.shape[1], product, rivals)
    check_same_scores("NumPy, then Numba", peer.scores, values)
    check_same_scores("Python", in_python.scores.reshape(values.shape), values)
    against_gpu(result, settings, lambda on: native.jackknife(tensor, interp, on, values), values)

    peak = _peak_mb(
        tensor, settings, "jackknife", native.SIX_MEASURES, "--interp", interp, "--anova"
    )
    input_mb = tensor.nbytes / 1e6
    figure = f"`erpmeter jackknife` peaks at {peak:.0f} MB, of which {input_mb:.0f} are its input."
    result.notes.append(Note(figure))
    return result


def permute(settings: Settings) -> Result:
    tensor = data.tensor(40, bins=2)
    draws = settings.scaled(10_000)
    statistics = np.empty((2, data.CHANNELS, draws))
    signs = np.ones((draws, len(tensor)))
    resampled.permute(tensor, data.TIMES, signs[:1], settings.threads)  # compiles it
    # The product runs first, and leaves its signs for the peer.
    peer = Peer(partial(resampled.permute, tensor, data.TIMES, signs, settings.threads))
    product = partial(native.permute, tensor, settings, statistics, signs)
    in_python = from_python(
        erpmeter.permute, tensor, native.AREA_MEASURES, settings, contrast=(1, 2), draws=draws
    )
    products = signs.size * data.CHANNELS * (limits.window_points(1) - 2 * NEIGHBORHOOD)
    rivals = [
        Rival("OpenBLAS, then Numba", peer, 4.5, 8),
        limits.multiply_adds(products, settings),
        Rival("from Python", in_python, 1.1, kind="variant"),
    ]
    result = race("permute", 2 * data.CHANNELS * draws, product, rivals)
    # These are differences of float32 areas of a few µV·s.
    check_same_scores("OpenBLAS, then Numba", peer.scores, statistics, absolute=5e-7)
    against_gpu(
        result, settings, lambda on: native.permute(tensor, on, statistics, signs), statistics
    )

    peak = _peak_mb(
        tensor, settings, "permute", native.AREA_MEASURES, "--contrast=2-1", "--draws", draws
    )
    limit = (tensor.nbytes + statistics.nbytes) / 1e6 + 100
    result.notes.append(
        Note(f"`erpmeter permute` peaks at {peak:.0f} MB.", f"under {limit:.0f} MB")
    )
    return result


def bootstrap(settings: Settings) -> Result:
    epochs = data.tensor(200, bins=1)
    draws = settings.scaled(10_000)
    scores = np.empty((data.CHANNELS, draws))
    counts = np.ones((draws, len(epochs)))
    resampled.bootstrap(epochs, data.TIMES, counts[:1], settings.threads)  # compiles it
    peer = Peer(partial(resampled.bootstrap, epochs, data.TIMES, counts, settings.threads))
    product = partial(native.bootstrap, epochs, settings, scores, counts)
    in_python = from_python(erpmeter.sme, epochs[:, 0], native.PEAK_LATENCY, settings, draws=draws)
    products = counts.size * data.CHANNELS * limits.window_points(1)
    rivals = [
        Rival("OpenBLAS, then Numba", peer, 1.5, 3),
        limits.multiply_adds(products, settings),
        Rival("from Python", in_python, 1.1, kind="variant"),
    ]
    result = race("bootstrap", scores.size, product, rivals)
    check_same_scores("OpenBLAS, then Numba", peer.scores, scores)
    against_gpu(result, settings, lambda on: native.bootstrap(epochs, on, scores, counts), scores)

    with tempfile.TemporaryDirectory() as scratch:
        _write_dataset(Path(scratch, "epochs.set"), epochs)
        peak = _peak_mb_in(Path(scratch), settings, "sme", native.PEAK_LATENCY, "--draws", draws)
    limit = (epochs.nbytes + scores.nbytes) / 1e6 + 100
    result.notes.append(Note(f"`erpmeter sme` peaks at {peak:.0f} MB.", f"under {limit:.0f} MB"))
    return result
