"""The Python package, against the command line."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import mne
import numpy as np
import pytest

from support import (
    BUILD,
    DATA,
    GRAND,
    MEAN,
    ROOT,
    column,
    load_erp,
    measure,
    needs_bindings,
    numbers,
    run,
    smooth_noise,
    table,
    waveforms_of,
    write_every_measure,
    write_set,
    write_study,
    write_table,
)

pytestmark = needs_bindings
FILES = [GRAND / f"s{i}.erp" for i in range(1, 6)]
TIMES = np.arange(-200, 500, 4)
P3 = {"measure": "mean", "window": (100, 200)}
mne.set_log_level("error")


@pytest.fixture
def tensor():
    return np.array([waveforms_of(path) for path in FILES])


@pytest.mark.filterwarnings("ignore:upsampled")
def test_arrays_paths_and_the_command_line_agree(erpmeter, tensor):
    rows = measure(FILES, write_every_measure())
    expected = numbers(rows).reshape(5, -1, 3, 5).swapaxes(0, 1)
    statuses = np.reshape(column(rows, "status"), (5, -1, 3, 5)).swapaxes(0, 1)
    for scores in (
        erpmeter.measure(tensor, "every.toml", times=TIMES),
        erpmeter.measure(FILES, "every.toml"),
        erpmeter.measure([erpmeter.read(path) for path in FILES], "every.toml"),
    ):
        np.testing.assert_array_equal(scores.values, expected)
        np.testing.assert_array_equal(scores.status, statuses)


def test_any_layout_of_floats_works(erpmeter, tensor):
    expected = erpmeter.measure(tensor, P3, times=TIMES).values
    for data in (
        np.asfortranarray(tensor),
        tensor.astype(">f8"),
        tensor.repeat(2, -1)[..., ::2],
        tensor.tolist(),
    ):
        np.testing.assert_array_equal(erpmeter.measure(data, P3, times=TIMES).values, expected)
    assert erpmeter.measure(tensor.astype("f4"), P3, times=TIMES).values == pytest.approx(
        expected, abs=1e-5
    )
    twice = erpmeter.measure(tensor[0, 0, 0], [P3, P3], times=TIMES)
    assert twice.values.tolist() == [expected[0, 0, 0, 0]] * 2
    assert erpmeter.measure(tensor[:0], P3, times=TIMES).values.shape == (1, 0, 3, 5)
    chosen = erpmeter.measure(tensor, P3, times=TIMES, channels=[4, 1], bins=2)
    np.testing.assert_array_equal(chosen.values, expected[:, :, 1:2, [3, 0]])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_arrays_are_not_copied(erpmeter, dtype):
    data = np.zeros((20_000, len(TIMES)), dtype)
    data.flags.writeable = False
    tracemalloc.start()
    erpmeter.measure(data, P3, times=TIMES)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < data.nbytes / 20


IN_PLACE = """
import resource, numpy as np, erpmeter
data = np.random.default_rng(1).normal(size=(100, 2, 256, 1000))
options = dict(measure="peak-latency", window=(100, 110), times=np.arange(1000.0), threads=2)
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
before = peak()
erpmeter.{}
print((peak() - before) / data.nbytes)
"""


@pytest.mark.parametrize(
    "call",
    [
        "measure(data, channels='2:256', **options).values",
        "jackknife(data, **options)['se']",
        "jackknife(data, contrast=(2, 1), **options)",
        "permute(data, contrast=(2, 1), draws=100, **options)",
        "sme(data.reshape(200, 256, 1000), draws=100, **options)",
    ],
)
def test_every_analysis_reads_an_array_in_place(call):
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    script = [sys.executable, "-c", IN_PLACE.format(call)]
    assert float(subprocess.check_output(script, env=environment)) < 0.2


@pytest.mark.filterwarnings("ignore:peak-latency moves")
@pytest.mark.parametrize("analysis", ["measure", "jackknife"])
@pytest.mark.parametrize("bins", [[1, 2, 3], [3, 1], [2]])
def test_an_array_gives_the_columns_of_its_people_one_by_one(erpmeter, tensor, analysis, bins):
    people = [erpmeter.read(path) for path in FILES]
    plan = [P3 | {"bins": bins}, P3 | {"measure": "peak-latency", "bins": bins}]
    expected = getattr(erpmeter, analysis)(people, plan)
    scores = getattr(erpmeter, analysis)(tensor, plan, times=TIMES)
    waveforms = tensor.copy()
    # Nothing that is made later may depend on the array, or on an earlier result.
    tensor[:] = 0
    scores["value"][:] = 0
    extras = ["se", "retrieved", "grand_value"] if analysis == "jackknife" else []
    for name in ["value", "status", *extras, "bin", "channel", "file", "measure", *extras]:
        np.testing.assert_array_equal(scores[name], expected[name])
    again = pickle.loads(pickle.dumps(getattr(erpmeter, analysis)(waveforms, plan, times=TIMES)))
    np.testing.assert_array_equal(again.values, expected.values)
    assert list(scores.to_pandas()) == list(expected.to_pandas())


def test_an_array_gives_flat_columns_if_the_measures_differ_in_channels(erpmeter, tensor):
    whole = erpmeter.jackknife(tensor, P3, times=TIMES)
    scores = erpmeter.jackknife(tensor, [P3, P3 | {"channels": 2}], times=TIMES)
    for name in ("value", "se", "channel"):
        expected = np.concatenate([whole[name].ravel(), whole[name][..., 1].ravel()])
        np.testing.assert_array_equal(scores[name], expected)


def test_a_linear_jackknife_is_the_mean_of_the_others_scores(erpmeter):
    data = smooth_noise(6, 3)
    data[2, 1, 20] = data[[0, 4], 2, 20] = np.nan
    times = np.arange(-10, 30) * 10.0
    scores = erpmeter.jackknife(data, measure="mean", window=(50, 150), times=times)
    own = data[..., 15:26].mean(axis=-1) - data[..., :11].mean(axis=-1)
    expected = np.array([np.delete(own, person, 0).mean(axis=0) for person in range(6)])
    np.testing.assert_allclose(scores.values[0], expected, rtol=1e-12)
    np.testing.assert_allclose(scores["grand_value"][0, 0], own.mean(axis=0), rtol=1e-12)
    np.testing.assert_array_equal(scores.status[0] == "missing-data", np.isnan(expected))


def test_volts_and_seconds_give_the_same_scores(erpmeter, tensor):
    people = [erpmeter.read(path).to_mne() for path in FILES]
    assert people[0][2].data == pytest.approx(tensor[0, 2] * 1e-6)
    assert (people[0][2].comment, people[0][2].nave, people[0][2].times[0]) == (
        "Right rare",
        3,
        -0.2,
    )
    # Both ends lie halfway between samples.
    request = {"measure": "mean", "window": (50, 150)}
    expected = numbers(measure(FILES, "--measure mean --window 50:150")).reshape(1, 5, 3, 5)
    assert erpmeter.measure(people, request).values == pytest.approx(expected)
    assert erpmeter.measure(people[0], request).values == pytest.approx(expected[:, 0])
    assert erpmeter.measure(people[0][1], request).values == pytest.approx(expected[:, 0, 1])


def test_epochs_and_channel_types(erpmeter):
    data = smooth_noise(6, 4)
    info = mne.create_info(["Cz", "MEG", "EOG", "STI"], 100, ["eeg", "grad", "eog", "stim"])
    events = np.column_stack([np.arange(6), np.zeros(6, int), [1, 2] * 3])
    epochs = mne.EpochsArray(data * 1e-6, info, events, -0.1, {"x": 1, "y": 2})
    scores = erpmeter.measure(epochs, P3, baseline=None)
    assert scores.values[0] == pytest.approx(data[..., 20:31].mean(-1) * [1, 1e7, 1e-6, 1e-6])
    assert scores["unit"][0, 0].tolist() == ["µV", "fT/cm", "V", "unknown"]

    path = write_set("s.set", data, "xyxyxy")
    expected = numbers(table("sme", path, MEAN, "--channels 1 --draws 500"), "sme")
    array = {"times": epochs.times * 1000, "conditions": list("xyxyxy")}
    for source, more in ((epochs, {}), (path, {}), (data, array)):
        assert erpmeter.sme(source, P3, channels=1, draws=500, **more)[
            "sme"
        ].ravel() == pytest.approx(expected)
    shuffled = erpmeter.permute(epochs, P3, contrast=("x", "y"), channels="Cz")
    assert shuffled["p"].ravel() == numbers(
        table("permute", path, MEAN, "--contrast x-y --channels 1"), "p"
    )


@pytest.mark.parametrize(
    ("command", "options", "keywords", "name"),
    [
        ("jackknife", "", {}, "retrieved"),
        ("jackknife", "--contrast 2-1 --lowpass 20", {"contrast": (2, 1), "lowpass": 20}, "t"),
        ("jackknife", "--anova", {"anova": True}, "F"),
        ("jackknife", "--covariate table.csv", {"covariate": np.array([1, 2, 2, 1, 2])}, "p"),
        ("permute", "--groups table.csv --tail less", {"groups": "12212", "tail": "less"}, "p"),
        ("permute", "--draws 100 --seed 3", {"draws": 100, "seed": 3}, "p_corrected"),
    ],
)
def test_group_analyses_agree_with_the_command_line(
    erpmeter, tensor, command, options, keywords, name
):
    write_table("12212")
    expected = numbers(table(command, FILES, MEAN, options), name)
    keywords = {key: list(value) if key == "groups" else value for key, value in keywords.items()}
    analyse = getattr(erpmeter, command)
    for results in (analyse(tensor, P3, times=TIMES, **keywords), analyse(FILES, P3, **keywords)):
        np.testing.assert_array_equal(results[name].ravel(), expected)
        assert results.values.shape[-1] == 5


def test_results_become_tables_pickles_and_pages(erpmeter, tensor, tab):
    scores = erpmeter.measure(FILES, [P3, P3 | {"label": "Cz only", "channels": "Cz"}])
    frame = scores.to_pandas()
    assert list(frame) == list(measure(FILES[0], MEAN)[0])
    assert scores.values.shape == (90,)
    assert frame.loc[frame.label == "Cz only", "value"].tolist() == scores.values[75:].tolist()

    plain = erpmeter.measure(tensor, P3, times=TIMES)
    assert plain.to_pandas().iloc[7].tolist()[:5] == [0, 1, 2, "mean", plain.values[0, 0, 1, 2]]
    for original in (scores, plain):
        copy = pickle.loads(pickle.dumps(original))
        assert copy.to_pandas().equals(original.to_pandas())
        with pytest.raises(erpmeter.UsageError, match="pickled"):
            copy.view()
    Path("notebook.html").write_text('<meta charset="utf-8">' + plain.view()._repr_html_())
    tab.open("notebook.html")
    tab.page.frame_locator("iframe").locator("[data-view=scores]").click()
    assert "75 scores" in tab.page.frame_locator("iframe").locator("#summary").text_content()


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"data": np.zeros(175, int)}, TypeError, "int64"),
        ({"data": np.zeros((175, 3))}, ValueError, r"\(175, 3\)"),
        ({"data": {"a": 1}, "times": None}, ValueError, "a: cannot be"),
        ({"data": [object()], "times": None}, TypeError, "object"),
        ({"times": None}, ValueError, "times="),
        ({"times": TIMES / 1000}, ValueError, "seconds"),
        ({"times": np.r_[TIMES[:-1], 999]}, ValueError, "evenly spaced"),
        ({"windw": 3}, ValueError, 'unknown key "windw"; did you mean "window"'),
        ({"window": (200, 100)}, ValueError, "reversed"),
        ({"threads": -1}, ValueError, "threads"),
    ],
)
def test_bad_input(erpmeter, change, error, message):
    with pytest.raises(error, match=message):
        erpmeter.measure(**{"data": np.zeros(175), "times": TIMES, **P3, **change})


def test_messages_are_the_command_lines(erpmeter):
    with pytest.raises(erpmeter.DataError) as raised:
        erpmeter.measure(FILES, P3, channels="Oz")
    assert (
        run("measure", FILES, MEAN, "--channels Oz", code=1).stderr == f"erpmeter: {raised.value}\n"
    )
    assert type(pickle.loads(pickle.dumps(raised.value))) is erpmeter.DataError
    with pytest.warns(erpmeter.DataWarning, match="disagree"):
        erpset = erpmeter.read(DATA / "erplab/1-average/setB.set")
    assert erpset.trials == load_erp(DATA / "erplab/1-average/B_good.erp").ntrials.accepted.tolist()


def test_ctrl_c_ends_a_run_during_which_other_threads_go_on(erpmeter):
    data = smooth_noise(40, 2, 8)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs start without it
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    # Under the GIL, or if deaf to the signal, this would run for minutes.
    with pytest.raises(KeyboardInterrupt):
        erpmeter.permute(data, P3, times=np.arange(40) * 10, draws=10**9)


def test_the_example():
    run("simulate -o study")
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    text = subprocess.check_output(
        [sys.executable, ROOT / "examples/p3_with_mne.py", "study"], env=environment, text=True
    )
    assert 20 < float(text.split("P3 is ")[1].split()[0]) < 40
    assert 'id="scores-data"' in Path("p3.html").read_text()


def test_a_pack_takes_a_group_for_each_of_its_people(erpmeter):
    run("pack", write_study([1, 2, 4, 7]), "-o study.h5")
    request = {"measure": "mean", "window": (100, 200), "memory": "64M"}
    result = erpmeter.jackknife("study.h5", groups=list("aabb"), **request)
    assert result.to_pandas()["estimate"].tolist() == pytest.approx([-4])


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("count", [1, 9, 290])
def test_chosen_waveforms_score_as_they_do_among_all(erpmeter, dtype, count):
    data = smooth_noise(6, 300).reshape(2, 3, 300, -1).astype(dtype)
    options = {"measure": "peak-amplitude", "window": (50, 150), "times": np.arange(-10, 30) * 10.0}
    channels = np.random.default_rng(count).permutation(300)[:count]
    chosen = erpmeter.measure(data, bins=[3, 1], channels=(channels + 1).tolist(), **options)
    whole = erpmeter.measure(data, **options)
    np.testing.assert_array_equal(chosen.values, whole.values[:, :, [2, 0]][..., channels])


@pytest.mark.parametrize("analysis", ["measure", "jackknife"])
def test_an_array_and_its_files_give_results_that_behave_alike(erpmeter, tensor, analysis):
    options = P3 | {"channels": [2, 2, 1]}
    expected = getattr(erpmeter, analysis)(FILES, **options)
    scores = getattr(erpmeter, analysis)(tensor, times=TIMES, **options)
    assert scores.values.shape == (1, *tensor.shape[:2], 3)
    np.testing.assert_array_equal(scores.values, expected.values)
    assert repr(scores).splitlines()[0] == repr(expected).splitlines()[0]
    with pytest.raises(KeyError, match="there is no column 0"):
        scores[0]


def test_an_array_without_epochs_is_refused(erpmeter, tensor):
    with pytest.raises(erpmeter.DataError, match=r"data has shape \(0, "):
        erpmeter.sme(tensor[:0, 0], P3, times=TIMES)


@pytest.mark.filterwarnings("ignore:.*draws have no score")
def test_permuted_whole_numbers_keep_their_ties(erpmeter):
    people = 7
    data = np.random.default_rng(1).integers(0, 4, (people, 2, 20, 40)).astype(float)
    options = {"measure": "peak-latency", "window": (50, 250), "neighborhood": 1}
    options |= {"times": np.arange(-10, 30) * 10.0}
    swaps = (np.arange(2**people)[:, None] >> np.arange(people) & 1).reshape(-1, people, 1, 1, 1)
    sums = np.where(swaps, data[:, ::-1], data).sum(axis=1)
    latencies = erpmeter.measure(sums, **options).values[0]
    sizes = np.abs(latencies[:, 1] - latencies[:, 0])
    expected = (sizes >= sizes[0]).sum(axis=0) / np.isfinite(sizes).sum(axis=0)
    tests = erpmeter.permute(data, contrast=(2, 1), **options)
    np.testing.assert_allclose(tests["p"].ravel(), expected)
