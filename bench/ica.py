"""The workload of ICA: a mixture of known sources, so that its result can be checked too."""

import tempfile
from pathlib import Path

import numpy as np
from mne.preprocessing import infomax
from picard import amari_distance, picard
from scipy.io import loadmat, savemat
from threadpoolctl import threadpool_limits

from bench import native
from bench.peers.grid import Floats
from bench.timing import Note, Peer, Process, Result, Rival, Settings, race

PEAKED, FLAT = 24, 8
RATE_HZ = 256
SAMPLES = 10 * 60 * RATE_HZ
FEWEST_SAMPLES = 20 * (PEAKED + FLAT) ** 2
TOLERANCE = 1e-6  # erpmeter's, which is looser than Picard's own
PIPELINE = '[[step]]\ndo = "ica"\n[[step]]\ndo = "save"\nfile = "{name}.set"\n'


def _mixture(samples: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(1)
    peaked, flat = random.laplace(size=(PEAKED, samples)), random.uniform(-1, 1, (FLAT, samples))
    mixing = random.normal(0, 5, (PEAKED + FLAT, PEAKED + FLAT))
    return mixing, (mixing @ np.vstack([peaked, flat])).astype(np.float32).astype(float)


def _with_picard(data: Floats) -> Floats:
    whitening, weights, _ = picard(data, ortho=False, extended=True, tol=TOLERANCE, random_state=0)
    return np.asarray(weights @ whitening)


def _with_mne(data: Floats) -> Floats:
    centred = data - data.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(centred @ centred.T / data.shape[1])
    whitening = (axes / np.sqrt(variances)).T
    weights = infomax((whitening @ centred).T, extended=True, rng=0, verbose="error")
    return np.asarray(weights @ whitening)


def ica(settings: Settings) -> Result:
    mixing, data = _mixture(max(FEWEST_SAMPLES, settings.scaled(SAMPLES)))
    peers = {
        "python-picard": Peer(lambda: _with_picard(data)),
        "MNE's infomax": Peer(lambda: _with_mne(data)),
    }
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(settings.threads):
        recording, pipeline, saved = (Path(scratch, name) for name in ("S1.set", "p.toml", "out"))
        shape = {"nbchan": len(data), "pnts": data.shape[1], "trials": 1, "srate": RATE_HZ}
        events = {"event": {"type": 1, "latency": 1}}
        savemat(recording, {**shape, **events, "data": data.astype(np.float32)}, appendmat=False)
        pipeline.write_text(PIPELINE)
        command = [native.PROGRAM, "process", recording, "--pipeline", pipeline, "-o", saved]
        options = ["--threads", settings.threads, "--backend", settings.backend, "--quiet"]
        rivals = [Rival(name, peer, 1.5) for name, peer in peers.items()]
        result = race("ica", 0, Process([*command, *options], saved), rivals)
        fields = loadmat(saved / recording.name)
    ours = amari_distance(fields["icaweights"] @ fields["icasphere"], mixing)
    theirs = {name: amari_distance(peer.scores, mixing) for name, peer in peers.items()}
    if not ours <= 1.01 * theirs["python-picard"]:
        raise RuntimeError(f"ICA's Amari distance is {ours}, and the peers' are {theirs}")
    others = " and ".join(f"{distance:.6f} for {name}" for name, distance in theirs.items())
    result.notes.append(Note(f"`ica` ends at an Amari distance of {ours:.6f}, against {others}."))
    return result
