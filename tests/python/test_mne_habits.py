"""What someone who knows MNE passes, and what a Python program may do around a call."""

import os
import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest

from support import BUILD, FAULTS, levels, needs_bindings, write_study

pytestmark = needs_bindings
erpmeter = pytest.importorskip("erpmeter")
MEAN = {"measure": "mean", "window": (100, 200)}


def evoked(level, comment=""):
    info = mne.create_info(["Fz", "Cz", "HEOG"], 100, ["eeg", "eeg", "eog"])
    return mne.EvokedArray(levels([level, 2 * level, 0])[0] * 1e-6 + 1e-6, info, -0.1, comment)


def at_fz(data, **options):
    return erpmeter.measure(data, **MEAN, picks="Fz", **options)


def test_a_dict_of_evokeds_is_one_persons_conditions():
    scores = at_fz({"rare": evoked(5), "frequent": evoked(2)})
    assert scores.values.ravel() == pytest.approx([5, 2])
    assert scores["bin_label"].ravel().tolist() == ["rare", "frequent"]


def test_a_dict_of_lists_is_read_by_its_comments():
    a, b, c, d = evoked(1, "x"), evoked(2, "y"), evoked(3, "x"), evoked(5, "y")
    for data in (
        {"x": [a, c], "y": [b, d]},
        {"s1": [a, b], "s2": [c, d]},
        [{"x": a, "y": b}, {"y": d, "x": c}],
    ):
        assert at_fz(data, contrast=("y", "x")).values.ravel() == pytest.approx([1, 2])
    with pytest.raises(erpmeter.DataError, match="conditions or people"):
        at_fz({"x": [a, b], "y": [a, c]})


@pytest.mark.parametrize(
    ("baseline", "mean"), [((None, 0), 4), ((None, None), 4 * 11 / 40), (None, 5)]
)
def test_open_baselines(baseline, mean):
    assert at_fz(evoked(4), baseline=baseline).values.item() == pytest.approx(mean)


@pytest.mark.parametrize(
    ("picks", "labels"),
    [
        ("eeg", ["Fz", "Cz"]),
        ([1, "Fz"], ["Cz", "Fz"]),
        (-1, ["HEOG"]),
        (slice(1, None), ["Cz", "HEOG"]),
        (np.array([0]), ["Fz"]),
    ],
)
def test_picks(picks, labels):
    scores = erpmeter.measure(evoked(1), "mean", window=(100, 200), picks=picks)
    assert scores["channel_label"].ravel().tolist() == labels


def test_bad_channels_get_the_files_warning():
    data = evoked(1)
    data.info["bads"] = ["Cz"]
    with pytest.warns(erpmeter.DataWarning, match="marks these channels as bad: Cz"):
        assert erpmeter.measure(data, **MEAN, picks="eeg").values.item() == pytest.approx(1)


def test_groups_go_by_position_whatever_the_comments():
    people = [evoked(level, comment) for level, comment in zip([1, 2, 6, 9], "xxxy", strict=True)]
    test = erpmeter.jackknife(people, **MEAN, picks="Fz", groups=list("aabb"))
    assert test.values.item() == pytest.approx(-6)
    assert at_fz(people, groups=list("abca"))["group"].ravel().tolist() == list("abca")


def test_epochs_keep_their_numbering_with_a_warning():
    epochs = mne.read_epochs(FAULTS / "04-order-epo.fif")
    with pytest.warns(erpmeter.DataWarning, match="standard, deviant in MNE's Epochs"):
        result = erpmeter.sme(epochs, "mean", window=(300, 600), contrast=(2, 1), draws=9)
    assert result.values.item() == pytest.approx(8)


def test_epochs_whose_get_data_takes_no_copy():
    epochs = mne.read_epochs(FAULTS / "04-order-epo.fif")
    expected, samples = erpmeter.measure(epochs, **MEAN).values, epochs.get_data()
    epochs.get_data = lambda: samples  # as in MNE 1.5
    assert np.array_equal(erpmeter.measure(epochs, **MEAN).values, expected)


@pytest.mark.filterwarnings("ignore:bin 2 is a weighted sum")
def test_patterns_and_flags_as_text():
    write_study([[1, 2], [2, 5], [4, 6]])
    left_out = erpmeter.jackknife("s*.erp", **MEAN, anova="false").values
    assert left_out == pytest.approx(np.reshape([3, 5.5, 2.5, 4, 1.5, 3.5], (1, 3, 2, 1)))
    # The differences are 1, 3 and 2, and F is the square of their t.
    assert erpmeter.jackknife("s*.erp", **MEAN, anova="true").to_pandas()["F"][0] == pytest.approx(
        12
    )
    both = erpmeter.measure("s1.erp", "mean,rms", window=(100, 200)).values
    assert [one.ravel().tolist() for one in both] == [[1, 2], [1, 2]]


def test_errors_name_pythons_keywords():
    with pytest.raises(erpmeter.DataError, match="recursive=True"):
        erpmeter.measure(".", **MEAN)
    with pytest.raises(erpmeter.DataError, match=r"15-crashes\.h5"):
        erpmeter.info(FAULTS / "15-crashes.h5")


def test_a_result_prints_as_a_small_table():
    lines = repr(erpmeter.measure(write_study([[1.5]] * 12), **MEAN)).splitlines()
    assert lines[2].split() == ["s1", "B1", "E1", "mean", "1.5", "µV", "ok"]
    assert lines[-1].startswith("... and 2 more")


def test_forked_children_work_after_a_call_with_many_threads():
    script = """
import os, numpy as np, erpmeter
data, times = np.ones((4000, 40)), np.arange(40) * 10.0
def score():
    return erpmeter.measure(data, "mean", window=(0, 90), baseline=None, times=times, threads=16)
for _ in range(200):
    score()
    if os.fork() == 0:
        os._exit(int(score().values.sum() != 4000))
    assert os.wait()[1] == 0
"""
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True, timeout=200)


def test_a_dict_of_people_keeps_their_names_and_groups():
    people = {"S2": {"x": evoked(2)}, "S1": {"x": evoked(1)}}
    groups = {"S1": "a", "S2": "b"}
    for table in (groups, pd.DataFrame(groups.items(), columns=["id", "group"])):
        scores = at_fz(people, groups=table).to_pandas()
        assert scores[["erpset", "group"]].to_numpy().tolist() == [["S2", "b"], ["S1", "a"]]
    with pytest.warns(erpmeter.DataWarning, match="not by its index"):
        at_fz(people, groups=pd.Series(groups))


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"baseline": (None, 0.1)}, "as 100"), ({"groups": [np.nan]}, "no value for S1")],
)
def test_slips_are_refused(options, cause):
    with pytest.raises(erpmeter.DataError, match=cause):
        at_fz(evoked(1), **options)


def test_a_dict_without_comments_is_not_guessed_at():
    with pytest.raises(erpmeter.DataError, match="conditions or people"):
        at_fz({name: [evoked(1), evoked(2)] for name in "abc"})


def test_an_evoked_that_pandas_saved():
    evoked(3).to_data_frame().to_csv("s.csv")
    assert erpmeter.measure(
        "s.csv", ["mean"], window=(100, 200), picks=1
    ).values.item() == pytest.approx(6)
