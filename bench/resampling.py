"""The workloads that resample: jackknife, permute and bootstrap."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.io import savemat

from bench import data, native
from bench.peers import resampled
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


def _peak_mb_in(folder: str, settings: Settings, *command: object) -> float:
    """The peak memory of the whole program, on the files of a folder."""
    output = Path(folder, "out.csv")
    running = ["--threads", settings.threads, "--backend", settings.backend, "--quiet"]
    process = Process([native.PROGRAM, *command, folder, *running, "-o", output], output)
    process()
    return process.peak_mb


def _peak_mb(files: int, bins: int, settings: Settings, *command: object) -> float:
    """The same on simulated files of the workload's shape."""
    with tempfile.TemporaryDirectory() as scratch:
        shape = f"--files={files} --bins={bins} --channels={data.CHANNELS}"
        subprocess.run([native.PROGRAM, "simulate", *shape.split(), "-o", scratch], check=True)
        return _peak_mb_in(scratch, settings, *command)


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
    result = race("jackknife", values.shape[1], product, [Rival("NumPy, then Numba", peer, 6)])
    check_same_scores("NumPy, then Numba", peer.scores, values)
    against_gpu(result, settings, lambda on: native.jackknife(tensor, interp, on, values), values)

    request = ["--plan", native.SIX_MEASURES, "--interp", interp, "--anova"]
    peak = _peak_mb(len(tensor), data.BINS, settings, "jackknife", *request)
    result.notes.append(
        f"`erpmeter jackknife` peaks at {peak:.0f} MB, of which {tensor.nbytes / 1e6:.0f} are its "
        "input; holding the averages would double that."
    )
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
    rivals = [Rival("OpenBLAS, then Numba", peer, 3)]
    result = race("permute", 2 * data.CHANNELS * draws, product, rivals)
    # These are differences of float32 areas of a few µV·s.
    check_same_scores("OpenBLAS, then Numba", peer.scores, statistics, absolute=5e-7)
    against_gpu(
        result, settings, lambda on: native.permute(tensor, on, statistics, signs), statistics
    )

    request = ["--plan", native.AREA_MEASURES, "--contrast", "2-1", "--draws", draws]
    peak = _peak_mb(len(tensor), 2, settings, "permute", *request)
    limit = (tensor.nbytes + statistics.nbytes) / 1e6 + 100
    result.notes.append(f"`erpmeter permute` peaks at {peak:.0f} MB; the limit is {limit:.0f}.")
    return result


def bootstrap(settings: Settings) -> Result:
    epochs = data.tensor(200, bins=1)
    draws = settings.scaled(10_000)
    scores = np.empty((data.CHANNELS, draws))
    counts = np.ones((draws, len(epochs)))
    resampled.bootstrap(epochs, data.TIMES, counts[:1], settings.threads)  # compiles it
    peer = Peer(partial(resampled.bootstrap, epochs, data.TIMES, counts, settings.threads))
    product = partial(native.bootstrap, epochs, settings, scores, counts)
    result = race("bootstrap", scores.size, product, [Rival("OpenBLAS, then Numba", peer, 1.5)])
    check_same_scores("OpenBLAS, then Numba", peer.scores, scores)
    against_gpu(result, settings, lambda on: native.bootstrap(epochs, on, scores, counts), scores)

    with tempfile.TemporaryDirectory() as scratch:
        _write_dataset(Path(scratch, "epochs.set"), epochs)
        request = ["--plan", native.PEAK_LATENCY, "--draws", draws]
        peak = _peak_mb_in(scratch, settings, "sme", *request)
    limit = (epochs.nbytes + scores.nbytes) / 1e6 + 100
    result.notes.append(f"`erpmeter sme` peaks at {peak:.0f} MB; the limit is {limit:.0f}.")
    return result
