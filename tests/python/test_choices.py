"""Multiverses, reliabilities and windows that follow the data, from Python."""

from pathlib import Path

import numpy as np
import pytest

from support import needs_bindings, numbers, smooth_noise, table, write_people, write_set

pytestmark = needs_bindings
TIMES = np.arange(40) * 10.0 - 100


def test_choices_are_lists_of_what_the_keywords_take(erpmeter):
    waves = smooth_noise(6, 2, 2)
    choices = {
        "window": {"start": range(50, 100, 20), "end": np.array([150.0, 200.0])},
        "baseline": [(None, 0), (-50, 0), None],
        "lowpass": [None, 20],
        "cluster": {"Both": [1, 2]},
    }
    cells = erpmeter.multiverse(
        waves, times=TIMES, choices=choices, measure="mean", contrast=(2, 1)
    )
    typed = "window-start=50:20:90 window-end=150:50:200 baseline=pre baseline=-50:0 baseline=none"
    typed += " lowpass=none lowpass=20 cluster=Both=1,2"
    words = [f"--choice={one}" for one in typed.split()]
    rows = table("multiverse", write_people(waves), "--measure mean --contrast 2-1", words)
    assert (cells.axes, cells.values.shape) == (("cell",), (36,))
    for name in ("estimate", "p_corrected", "p_median_t", "window_start"):
        assert cells[name] == pytest.approx(numbers(rows, name))
    assert len(cells.to_pandas()) == 36
    assert cells.sentences[2].startswith("Median-t test")
    assert "36 cells" in erpmeter.plot("multiverse", cells, where={"family": "amplitude"}).svg
    page = cells.view().html
    assert "Save as SVG" in page
    assert cells.sentences[2] in page


def test_reliability_of_arrays(erpmeter):
    people = [smooth_noise(5, 12, 2)[i, : 8 + i] for i in range(5)]
    conditions = [(["a", "b"] * 6)[: len(own)] for own in people]
    request = {"measure": "mean", "window": (100, 200), "trials": range(5, 20, 5), "draws": 50}
    with pytest.warns(erpmeter.DataWarning, match="only 5"):
        found = erpmeter.reliability(people, times=TIMES, conditions=conditions, **request)
    files = [write_set(f"s{i}.set", people[i], conditions[i]) for i in range(5)]
    rows = table("reliability", files, "--measure mean --window 100:200 --draws 50")
    for name in ("reliability", "split_half_r"):
        assert found[name].ravel() == pytest.approx(numbers(rows, name), rel=1e-4)
    assert found.by_trials.axes == ("measure", "bin", "channel", "trials")
    assert "Trials in each bin" in erpmeter.plot("reliability", found).svg
    with pytest.raises(erpmeter.DataError, match="each person's array"):
        erpmeter.reliability(people[0], times=TIMES, **request)


def test_a_plain_array_has_a_localizer(erpmeter):
    peaks = np.array([100.0, 200.0])
    waves = np.exp(-(((TIMES - peaks[:, None]) / 30) ** 2))
    request = {"measure": "mean", "window": (50, 250), "localizer": "person", "around": 10}
    with pytest.warns(erpmeter.DataWarning, match="only bin 1"):
        scores = erpmeter.measure(waves, times=TIMES, **request)
    assert scores["window_start_ms"].ravel() == pytest.approx(peaks - 10)


def test_a_localizer_without_trial_counts_says_so(erpmeter):
    peaks = np.array([[100.0, 120.0], [200.0, 180.0]])[:, :, None, None]
    waves = np.exp(-(((TIMES - peaks) / 30) ** 2))
    with pytest.warns(erpmeter.DataWarning, match="no trial counts"):
        scores = erpmeter.measure(
            waves, times=TIMES, measure="mean", window=(50, 250), localizer="person"
        )
    assert "weighted equally" in scores.methods


def test_erpsets_called_like_places_keep_their_own_rows(erpmeter):
    waves = smooth_noise(3, 1, 1)
    erpsets = [erpmeter.read(path) for path in write_people(waves)][::-1]
    Path("windows.csv").write_text("id,start,end\nS1,0,50\nS2,100,150\nS3,200,250\n")
    scores = erpmeter.measure(erpsets, measure="mean", baseline="none", windows="windows.csv")
    expected = [waves[i, 0, 0, 10 * i + 10 : 10 * i + 16].mean() for i in (2, 1, 0)]
    assert scores.values.ravel() == pytest.approx(expected)
