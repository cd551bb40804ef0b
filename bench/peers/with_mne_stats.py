"""MNE's permutation tests of people x channels x samples, each on every core."""

import mne
import numpy as np
from scipy import sparse, stats

from bench.peers.grid import Floats


def pointwise(
    waves: Floats, neighbors: Floats, correction: str, draws: int, threads: int
) -> tuple[Floats, Floats]:
    """Each point's t or TFCE score, and its corrected p."""
    if correction == "tmax":
        t, p, _ = mne.stats.permutation_t_test(
            waves.reshape(len(waves), -1), draws, n_jobs=threads, rng=1, verbose="error"
        )
        return t.reshape(waves.shape[1:]), p.reshape(waves.shape[1:])
    # With only the channels' adjacency, MNE takes its fast path along time, which is Numba's.
    scores, clusters, found, _ = mne.stats.spatio_temporal_cluster_1samp_test(
        np.ascontiguousarray(waves.swapaxes(1, 2)),
        {"start": 0, "step": 0.2} if correction == "tfce" else stats.t.isf(0.025, len(waves) - 1),
        draws,
        adjacency=sparse.coo_array(neighbors),
        n_jobs=threads,
        rng=1,
        buffer_size=None,
        verbose="error",
    )
    p = np.ones(scores.shape)
    for points, own in zip(clusters, found, strict=True):
        p[points] = own
    return scores.T, p.T
