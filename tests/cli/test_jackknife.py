"""Jackknife scores and tests, against check figures, SciPy and explicit averages."""

import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from support import (
    FLANKER,
    IS_FOR_WINDOWS,
    MEAN,
    backends,
    column,
    command,
    levels,
    measure,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_every_measure,
    write_study,
    write_table,
)

SCORES = np.random.default_rng(1).normal([1, 2, 2.5], 1, (9, 3))


def jackknife(*words):
    return table("jackknife", *words)


def result_of(*words):
    (row,) = jackknife(*words, MEAN)
    return {name: float(row[name]) for name in list(row)[5 : list(row).index("unit")]}


def test_scores_of_10_20_and_100():
    rows = jackknife(write_study([10, 20, 100]), MEAN)
    assert column(rows, "erpset") == ["s1", "s2", "s3"]
    assert numbers(rows) == pytest.approx([60, 55, 15])
    assert numbers(rows, "retrieved") == pytest.approx([10, 20, 100])
    assert numbers(rows, "se") == pytest.approx([28.4800] * 3, abs=5e-5)
    assert numbers(rows, "grand_value") == pytest.approx([130 / 3] * 3)


def test_check_figures_for_groups_and_correlation():
    files = write_study([1, 2, 3, 4, 10, 2, 4, 9])
    groups = result_of(files, "--groups", write_table("aaaaabbb"))
    assert groups["se"] == pytest.approx(2.61406, abs=5e-6)
    correlation = result_of(files[:5], "--covariate", write_table([3, 1, 4, 1, 5]))
    assert correlation["estimate"] == pytest.approx(0.592927, abs=5e-7)


def assert_equals_scipy(ours, theirs):
    assert (ours["t"], ours["p"], ours["df"]) == pytest.approx((*theirs, theirs.df))
    assert (ours["ci_low"], ours["ci_high"]) == pytest.approx(theirs.confidence_interval())


@pytest.mark.parametrize("contrast", ["3-1", "b3 - B1"])
def test_the_paired_t_of_means_is_the_ordinary_one(contrast):
    ours = result_of(write_study(SCORES), ["--contrast", contrast])
    assert_equals_scipy(ours, stats.ttest_rel(SCORES[:, 2], SCORES[:, 0]))


@pytest.mark.parametrize(
    ("option", "scores"), [("--bins 2", SCORES[:, 1]), ("--contrast 2-1", SCORES @ [-1, 1, 0])]
)
def test_groups_and_covariates_of_means_give_welch_and_pearson(option, scores):
    files = write_study(SCORES)
    young = np.array([1, 0, 0, 1, 0, 1, 0, 0, 1], bool)
    ours = result_of(files, option, "--groups", write_table(np.where(young, "young", "old")))
    assert_equals_scipy(ours, stats.ttest_ind(scores[young], scores[~young], equal_var=False))

    ages = [21.5, 60, 71, 19, 66, 30, 80, 59, 25]
    ours, theirs = (
        result_of(files, option, "--covariate", write_table(ages)),
        stats.pearsonr(scores, ages),
    )
    assert (ours["estimate"], ours["p"], ours["df"]) == pytest.approx((*theirs, 7))
    assert (ours["ci_low"], ours["ci_high"]) == pytest.approx(theirs.confidence_interval())


def test_the_corrected_f_of_means_is_the_repeated_measures_f():
    effect = SCORES.mean(axis=0) - SCORES.mean()
    residual = SCORES - SCORES.mean(axis=1, keepdims=True) - effect
    f = (9 * np.sum(effect**2) / 2) / (np.sum(residual**2) / 16)
    expected = {"F": f, "df1": 2, "df2": 16, "p": stats.f.sf(f, 2, 16)}
    assert result_of(write_study(SCORES), "--anova") == pytest.approx(expected)


@pytest.mark.parametrize("backend", backends())
def test_every_measure_equals_that_of_explicit_averages(backend):
    data = smooth_noise(5, 2, 7)
    data[1, 0, 3, 25] = np.nan
    files = [write_erp(f"s{i}.erp", waves) for i, waves in enumerate(data)]
    averages = [write_erp(f"a{i}.erp", np.delete(data, i, 0).mean(0)) for i in range(len(data))]
    plan = write_every_measure()
    fused, explicit = jackknife(files, plan, "--backend", backend), measure(averages, plan)
    assert column(fused, "status") == column(explicit, "status")
    assert numbers(fused) == pytest.approx(numbers(explicit), rel=3e-7, abs=1e-9, nan_ok=True)


def test_an_empty_bin_is_left_out_of_the_averages():
    files = [*write_study([[1, 10], [2, 20], [6, 100]])]
    files.append(write_erp("s4.erp", levels([7], [0]), trials=[30, 0]))
    rows = jackknife(files, MEAN)
    assert numbers(rows) == pytest.approx([5, 60, 14 / 3, 55, 10 / 3, 15, 3, np.nan], nan_ok=True)
    assert rows[-1]["status"] == "empty-bin"

    result = run("jackknife", files, MEAN, "--contrast 2-1 --scores kept.csv")
    (test,) = parse(result.stdout)
    assert (test["n"], float(test["estimate"])) == ("3", pytest.approx(121 / 3))
    assert "s4.erp: bin 2 is empty" in result.stderr
    assert numbers(parse(Path("kept.csv").read_text()))[:2] == pytest.approx([60, 4])


def test_scores_that_do_not_vary_give_no_t():
    data = np.zeros((2, 1, 40))
    data[0, 0, 22] = data[1, 0, 25] = 1
    files = [write_erp(f"s{i}.erp", data * i, rate=97) for i in (1, 2, 3)]
    request = "--measure peak-latency --window 100:200"
    for test, statistic in [("--contrast 2-1", "t"), ("--anova", "F")]:
        result = run("jackknife", files, request, test)
        (row,) = parse(result.stdout)
        assert (row[statistic], row["p"], row["status"]) == ("NaN", "NaN", "no-variance")
        assert "--convention continuous" in result.stderr


def test_a_missing_score_makes_the_test_nan_with_a_count():
    files = write_study([[1, 5], [1, -1], [2, -1]])
    request = "--measure fareaplat --window 100:200 --contrast 2-1"
    (row,) = jackknife(files, request)
    assert (row["p"], row["status"], row["unscored"]) == ("NaN", "no-area", "1")
    refusal("jackknife", files, request, "--strict -q", naming=["no-area"])


def test_scores_can_be_written_in_the_formats_of_measure():
    run("jackknife", write_study([10, 20, 100]), MEAN, "-o scores.npy")
    assert np.load("scores.npy").ravel() == pytest.approx([60, 55, 15])


@needs_real_files
def test_the_flanker_onsets_and_their_sentence():
    request = (
        "--measure fractional-peak-latency --neighborhood 10 --window 200:900 --channels Cz "
        "--contrast 2-1 --convention continuous --scores kept.csv -o test.csv"
    )
    terminal, device = pty.openpty()
    subprocess.run(command("jackknife", FLANKER, request), stdout=device, stderr=device, check=True)
    sentence = (
        "Incongruent - Congruent at Cz: 10.8 ms, 95% CI [-7.8, 29.3], SE 8.9, t(19) = 1.21, p = .24"
    )
    # Wine draws on the terminal letter by letter.
    assert IS_FOR_WINDOWS or sentence in os.read(terminal, 4096).decode()
    onsets = numbers(parse(Path("kept.csv").read_text()), "grand_value")
    assert onsets[:2] == pytest.approx([373.244, 362.474], abs=5e-4)
    assert numbers(parse(Path("test.csv").read_text()), "se") == pytest.approx([8.869], abs=5e-4)
