"""Every combination of a plan's choices, and the tests of them all."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from support import (
    backends,
    column,
    flankers,
    measure,
    needs_real_files,
    numbers,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_groups,
    write_people,
)

TIMES = np.arange(40) * 10.0 - 100
WAVES = smooth_noise(7, 2, 3) + np.array([8, 9])[:, None, None] * np.exp(
    -(((TIMES - 150) / 60) ** 2)
)
PLAN = "--plan choices.toml"
WINDOWS = (
    "measure = 'mean'\nchannels = 1\n[choices]\nwindow = {start = '50:20:90', end = [150, 200]}"
)


def write_plan(text):
    Path("choices.toml").write_text(text + "\n")
    return PLAN


def cells_of(files, text, *words):
    return table("multiverse", files, write_plan(text), *words)


def request_of(row):
    """The cell's choices as options."""
    chosen = dict(itertools.takewhile(lambda item: item[0] != "n", row.items()))
    if "window_start" in chosen:
        chosen["window"] = f"{chosen.pop('window_start')}:{chosen.pop('window_end')}"
    used = {key: value.lstrip("'") for key, value in chosen.items() if value not in ("", "NaN")}
    return [f"--{key.replace('_', '-')}={value}" for key, value in used.items()]


def differences_of(files, row, shared):
    return np.diff(numbers(measure(files, shared, request_of(row))).reshape(-1, 2)).ravel()


def test_each_cell_equals_the_same_request_run_alone():
    files = write_people(WAVES)
    plan = """cluster = "Both=1,2"
        [choices]
        measure = ["mean", "areap", "peak-amplitude", "fareaplat", "floor-area"]
        window-start = 50
        window-end = [200, 240]
        baseline = ["pre", [-50, 0]]
        lowpass = ["none", 20]
        channels = ["E3", "Both"]"""
    rows = cells_of(files, plan, "--contrast 2-1")
    assert len(rows) == 80
    assert list(rows[0])[:16] == [
        *("measure", "window_start", "window_end", "baseline", "lowpass", "channels", "n"),
        *("estimate", "unit", "se", "ci_low", "ci_high", "t", "df", "p", "p_corrected"),
    ]
    for row in rows:
        own = differences_of(files, row, "--cluster Both=1,2")
        test = stats.ttest_1samp(own, 0)
        expected = [own.mean(), stats.sem(own), *test.confidence_interval(), *test[:2]]
        found = [float(row[name]) for name in ("estimate", "se", "ci_low", "ci_high", "t", "p")]
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)
        assert float(row["d_z"]) == pytest.approx(own.mean() / own.std(ddof=1))


@pytest.mark.parametrize("groups", [False, True])
def test_a_jackknifed_cell_equals_the_jackknife(groups):
    files = write_people(WAVES)
    shared = "--convention continuous --channels 1 --contrast 2-1 "
    shared += write_groups(files, "aaabbbb") if groups else ""
    plan = "[choices]\nmeasure = ['fareaplat', 'floor-width']\nwindow = ['20:280']\ninterp = [1, 4]"
    rows = cells_of(files, plan, shared, "--jackknife")
    assert len(rows) == 4
    for row in rows:
        (alone,) = table("jackknife", files, shared, request_of(row))
        for name in ("estimate", "se", "t", "df", "p", "ci_low"):
            assert float(row[name]) == pytest.approx(float(alone[name]), rel=1e-8, nan_ok=True)


def assert_joint_tests(rows, ts):
    """`ts` is arrangements x cells, with the data's own first."""
    assert numbers(rows, "t") == pytest.approx(ts[0])
    largest, medians = np.abs(ts).max(axis=1), np.abs(np.median(ts, axis=1))
    corrected = [np.mean(largest >= abs(t) - 1e-9) for t in ts[0]]
    assert numbers(rows, "p_corrected") == pytest.approx(corrected)
    assert numbers(rows, "median_t") == pytest.approx(np.median(ts[0]))
    assert numbers(rows, "p_median_t") == pytest.approx(np.mean(medians >= medians[0] - 1e-9))


@pytest.mark.parametrize("starts", ["50", "[50, 90]", "'0:10:140'", "'0:0.5:140'"])
@pytest.mark.parametrize("ends", ["200", "[150, 200]"])
def test_the_joint_tests_against_enumeration(starts, ends):
    files = write_people(WAVES)
    plan = f"[choices]\nwindow-start = {starts}\nwindow-end = {ends}"
    shared = "--measure mean --channels 1 --baseline none --contrast 2-1"
    rows = cells_of(files, plan, shared)
    inside = (numbers(rows, "window_start_ms")[:, None] <= TIMES) & (
        numbers(rows, "window_end_ms")[:, None] >= TIMES
    )
    scores = (WAVES[:, 1, 0] - WAVES[:, 0, 0]) @ inside.T / inside.sum(axis=1)
    signs = np.array(list(itertools.product([1, -1], repeat=7)))
    assert_joint_tests(rows, stats.ttest_1samp(signs[:, :, None] * scores, 0, axis=1).statistic)

    rows = cells_of(files, plan, shared, write_groups(files, "aaabbbb"))
    firsts = np.array([np.isin(range(7), own) for own in itertools.combinations(range(7), 3)])
    welch = [stats.ttest_ind(scores[own], scores[~own], equal_var=False) for own in firsts]
    assert_joint_tests(rows, np.array([test.statistic for test in welch]))
    assert numbers(rows, "p") == pytest.approx(welch[0].pvalue)


def test_random_draws_do_not_depend_on_threads_or_back_end():
    files = write_people(smooth_noise(15, 2, 1))
    words = ["multiverse", files, write_plan(WINDOWS), "--contrast 2-1 --draws 3000"]
    expected = run(*words, "--threads 1").stdout
    assert all(run(*words, f"--backend {name}").stdout == expected for name in backends())
    assert run(*words, "--seed 2").stdout != expected


def test_families_are_tested_apart_and_negative_areas_are_negated():
    files = write_people(-WAVES)
    plan = "channels = 1\n[choices]\nwindow = ['50:200', '100:250']\nmeasure = "
    rows = cells_of(files, plan + "['mean', 'arean', 'fareanlat']", "--contrast 2-1")
    assert column(rows, "family")[:3] == ["amplitude", "amplitude", "latency"]
    assert column(rows, "sign")[:3] == ["1", "-1", "1"]
    size = differences_of(files, rows[1], "--channels 1").mean()
    assert float(rows[1]["estimate"]) == pytest.approx(-size)
    assert rows[2::3] == cells_of(files, plan + "['fareanlat']", "--contrast 2-1")
    mixed = run("multiverse", files, write_plan(plan + "['mean', 'area']"), "--contrast 2-1")
    assert "rectified" in mixed.stderr


def test_a_cell_with_a_nan_is_listed_and_left_out():
    waves = WAVES.copy()
    waves[0, 0, 0, TIMES == 200] = np.nan
    files = write_people(waves)
    rows = cells_of(files, WINDOWS, "--contrast 2-1")
    assert [(row["status"], row["unscored"], row["p_corrected"]) for row in rows[1::2]] == [
        ("missing-data", "1", "NaN")
    ] * 3
    assert rows[::2] == cells_of(files, WINDOWS.replace(", 200", ""), "--contrast 2-1")
    assert "3 of 6 cells" in run("multiverse", files, write_plan(WINDOWS), "--contrast 2-1").stderr


def test_all_cells_have_the_same_people():
    files = [*write_people(WAVES), write_erp("few.erp", WAVES[0] * 2, trials=[30, 5])]
    plan = "measure = 'mean'\nwindow = '50:200'\nchannels = 1\n[choices]\nbins = [1, 2]"
    assert column(cells_of(files, plan, "--min-trials 10"), "n") == ["7", "7"]


def test_a_choice_that_a_measure_cannot_use_makes_no_copies():
    plan = (
        "window = '50:200'\n[choices]\nmeasure = ['mean', 'peak-amplitude']\nneighborhood = [0, 2]"
    )
    rows = cells_of(write_people(WAVES), plan, "--contrast 2-1 --channels 1")
    assert [(row["measure"], row["neighborhood"]) for row in rows] == [
        ("mean", "NaN"),
        ("peak-amplitude", "0"),
        ("peak-amplitude", "2"),
    ]


def test_choices_beside_an_ordinary_plan():
    files = write_people(WAVES)
    plan = """channels = 1
        [[measure]]
        measure = "mean"
        window = "50:100"
        label = "early"
        [[measure]]
        measure = "areap"
        window = "100:200"
        [choices]
        lowpass = "10:10:30"
        baseline = ["pre", "none"]"""
    rows = cells_of(
        files, plan, "--contrast 2-1 --baseline all --choice lowpass=15 --choice lowpass=25"
    )
    assert [(row["measure"], row["lowpass"], row["window_end_ms"]) for row in rows] == [
        (name, hz, end)
        for name, end in [("early", "100"), ("positive-area", "200")]
        for hz in ("15", "25")
    ]
    refusal("measure", files, PLAN, code=2, naming=["[choices]", "erpmeter multiverse"])


def test_clusters_and_localizers_as_choices():
    files = write_people(WAVES)
    plan = """measure = "mean"
        [choices]
        cluster = {Left = [1, 2], Right = [2, 3]}
        localizer = ["none", "study"]
        window = ["50:230", "100:220"]"""
    rows = cells_of(files, plan, "--contrast 2-1")
    assert len(rows) == 8
    for row in rows:
        own = differences_of(files, row, f"--measure mean --channels {row['channel_label']}")
        assert float(row["estimate"]) == pytest.approx(own.mean())


def test_short_windows_are_left_out_only_on_request():
    files = write_people(WAVES)
    plan = WINDOWS.replace("'50:20:90'", "[50, 120, 180]")
    words = ["multiverse", files, write_plan(plan), "--contrast 2-1"]
    refusal(*words, code=2, naming=["window-start 180, window-end 150", "--shortest-window"])
    rows = table(*words, "--shortest-window 50")
    assert [(row["window_start"], row["window_end"]) for row in rows] == [
        ("50", "150"),
        ("50", "200"),
        ("120", "200"),
    ]


@pytest.mark.parametrize(
    ("choices", "code", "naming"),
    [
        ("window = ['50:100', '200:900']", 1, ["cell 2 (window 200:900)", "outside the epoch"]),
        ("window = ['50:100', '200:100']", 2, ["cell 2 (window 200:100)", "reversed"]),
        ("lowpass = [20, 80]", 1, ["cell 2 (lowpass 80)"]),
        ("measure = ['mean', 'amplitude']", 2, ["cell 2 (measure amplitude)", "one time"]),
        ("channels = [1, '1:2']", 2, ["cell 2 (channels 1:2)", "2 channels"]),
        ("window-start = '0:0.01:100'\nwindow-end = '200:1:280'", 2, ["810081", "200000"]),
        ("window-start = '0:100:10'", 2, ["line 5", "start, step and end"]),
        ("lowpass = [20, 20]", 2, ["lowpass has 20 twice"]),
        ("lowpas = [20]", 2, ["line 5", "lowpass"]),
        ("lowpass = []", 2, ["line 5", "no values"]),
        ("fraction = [0.2, 0.3]", 2, ["uses fraction"]),
        ("cluster = { A = [1, 2], B = [2, 3] }", 2, ["takes the place of channels"]),
        ("min-trials = [0, 5]", 2, ["same people"]),
        ("bins = [1, 2]", 2, ["contrast"]),
        ("localizer = ['study', 'person']", 2, ["--localizer person"]),
        ("", 2, ["[choices]"]),
    ],
)
def test_an_invalid_cell_is_named_before_a_second_file_is_read(choices, code, naming):
    first = write_erp("s1.erp", WAVES[0])
    Path("broken.erp").write_text("no ERPset")
    plan = write_plan(f"measure = 'mean'\nchannels = 1\nwindow = '50:200'\n[choices]\n{choices}")
    refusal("multiverse", first, "broken.erp", plan, "--contrast 2-1", code=code, naming=naming)


def test_choices_on_the_command_line():
    words = ["multiverse", write_people(WAVES), "--measure mean --channels 1 --contrast 2-1"]
    refusal(*words, "--choice lowpass=10,20,30", code=2, naming=["repeat --choice"])
    refusal(*words, "--choice window-start=0:50:100", code=2, naming=["choice of window-end"])
    rows = table(*words, "--window 50:250 --localizer study --choice around=10:10:30")
    assert numbers(rows, "window_end_ms") - numbers(rows, "window_start_ms") == pytest.approx(
        [20, 40, 60]
    )


def test_the_methods_describe_a_filter_that_the_first_cell_lacks():
    words = "--measure mean --channels 1 --contrast 2-1 --window 50:250 --methods"
    choices = "--choice lowpass=none --choice lowpass=20"
    assert "Butterworth" in run("multiverse", write_people(WAVES), words, choices).stderr


def test_without_a_contrast():
    files = write_people(WAVES)
    refusal("multiverse", files, write_plan(WINDOWS), code=2, naming=["2 bins", "--contrast"])
    refusal("multiverse", files, PLAN, "--bins 1 --measure areap", code=2, naming=["against zero"])
    row = table("multiverse", files, PLAN, "--bins 1")[0]
    own = numbers(measure(files, "--measure mean --bins 1 --channels 1", request_of(row)))
    assert float(row["t"]) == pytest.approx(stats.ttest_1samp(own, 0).statistic)


@needs_real_files
def test_the_flanker_study():
    plan = write_plan(
        """[choices]
        measure = ["mean", "peak-amplitude"]
        window = ["300:500", "400:600", "500:700"]
        baseline = ["-200:0", "-100:0"]
        lowpass = ["none", 10]
        channels = [10, 11]"""
    )
    words = [plan, "--contrast 2-1 --draws 1048576"]
    rows = table("multiverse", flankers(), *words)
    assert (len(rows), np.sum(numbers(rows, "t") > 0), np.sum(numbers(rows, "p") <= 0.05)) == (
        48,
        38,
        0,
    )
    best = max(rows, key=lambda row: abs(float(row["t"])))
    assert list(best.values())[:5] == ["mean", "500:700", "'-100:0", "none", "10"]
    found = [float(best[name]) for name in ("t", "estimate", "median_t")]
    assert found == pytest.approx([1.80066, 0.462633, 0.860958], abs=5e-6)
    assert [float(best[name]) * 2**20 for name in ("p_corrected", "p_median_t")] == [314230, 397844]
    rows = table("multiverse", flankers(12), *words)
    assert [numbers(rows, name).min() * 4096 for name in ("p_corrected", "p_median_t")] == [
        1096,
        948,
    ]

    result = run("multiverse", flankers(), *words, "-o cells.csv --methods")
    for part in ("38 positive and 10 negative", "corrected p = .30", "median t = 0.86, p = .38"):
        assert part in result.stderr
    assert "first of 48 specifications" in result.stdout
