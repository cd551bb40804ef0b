"""Factorial designs and point-wise tests from Python."""

import pickle

import mne
import numpy as np
import pytest
from scipy import stats

from support import needs_bindings, smooth_noise

pytestmark = needs_bindings
TIMES = np.arange(-100, 300, 10)
MEAN = {"measure": "mean", "window": (100, 200), "baseline": None, "times": TIMES}


def test_effects_are_an_axis(erpmeter):
    waves = smooth_noise(8, 4, 3)
    factors = {"factor_bins": {"load:2,side:2": [1, 2, 3, 4]}, "groups": list("aaabbbbb")}
    with pytest.warns(erpmeter.DataWarning, match="groups="):
        tests = erpmeter.jackknife(waves, **MEAN, **factors)
    assert (tests.axes, tests.values.shape) == (
        ("measure", "bin", "channel", "effect"),
        (1, 1, 3, 7),
    )
    assert tests["effect"][0, 0, 0, :3].tolist() == ["group", "load", "group:load"]
    scores = waves[..., 20:31].mean((1, 3))
    assert tests["p_gg"][0, 0, :, 0] == pytest.approx(stats.f_oneway(scores[:3], scores[3:]).pvalue)
    with pytest.raises(erpmeter.UsageError, match="load:2,congruency:2"):
        erpmeter.jackknife(waves, **MEAN, factor_bins={"load": [1, 2], "side": [3, 4]})


def test_a_dict_of_weights(erpmeter):
    waves = smooth_noise(8, 3, 1)
    tests = erpmeter.jackknife(waves, **MEAN, contrast={3: -1, 1: 1 / 3, 2: 2 / 3})
    sums = waves[:, :, 0, 20:31].mean(-1) @ [1 / 3, 2 / 3, -1]
    assert tests["t"].item() == pytest.approx(stats.ttest_1samp(sums, 0).statistic)


def test_points_are_channels_by_times(erpmeter):
    waves = smooth_noise(8, 1, 3)
    request = {"times": TIMES, "window": (0, 90), "baseline": None}
    tests = erpmeter.pointwise(waves, **request, groups=list("abababab"))
    theirs = stats.ttest_ind(waves[::2, 0, :, 10:20], waves[1::2, 0, :, 10:20], equal_var=False)
    assert tests.axes == ("channel", "time")
    assert tests.values == pytest.approx(theirs.statistic)
    assert tests["time_ms"][2].tolist() == TIMES[10:20].tolist()
    assert tests.clusters is None
    assert "Welch" in tests.methods
    assert "statistic" in repr(tests)
    assert tests.sentences[0] in tests.view().html


def test_clusters_of_evokeds_use_their_montage(erpmeter):
    montage = mne.channels.make_standard_montage("biosemi16")
    names = [f"E{i}" for i in range(16)]
    montage.rename_channels(dict(zip(montage.ch_names, names, strict=True)))
    info = mne.create_info(names, 100, "eeg").set_montage(montage)
    waves = smooth_noise(8, 16)
    waves[:, :, 20:25] += 50
    evokeds = [mne.EvokedArray(1e-6 * own, info, -0.1) for own in waves]
    tests = erpmeter.pointwise(evokeds, window=(0, 200), correction="cluster", threshold_p=1e-4)
    clusters = pickle.loads(pickle.dumps(tests)).clusters.to_pandas()
    assert clusters[["cluster", "points", "first_ms", "p"]].values.tolist() == [
        [1, 80, 100, 2 / 256]
    ]
    assert np.sum(tests["cluster"] == 1) == 80
