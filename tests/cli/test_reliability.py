"""Reliability from the SME and by split halves; the SME and power at other numbers of trials."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from support import (
    MEAN,
    backends,
    column,
    levels,
    measure,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_set,
)

TRIALS = np.array([[1, 2, 3, 6], [4, 5, 7, 8], [2, 6, 7, 9], [8, 9, 11, 14]], float)


def write_trials(people, types=None):
    """Each trial is a level after 0 ms."""
    return [
        write_set(f"s{i}.set", levels(*np.reshape(own, (-1, 1))), types or [1] * len(own))
        for i, own in enumerate(people)
    ]


def by_trials(*words):
    run("reliability", *words, "--trial-table trials.csv")
    return parse(Path("trials.csv").read_text())


def all_halves(trials):
    """Both halves' means, for every way to deal them, with an odd one on either side."""
    count = len(trials)
    sizes = {count // 2, count - count // 2}
    firsts = [
        np.isin(range(count), own) for n in sizes for own in itertools.combinations(range(count), n)
    ]
    return np.array([[trials[own].mean(), trials[~own].mean()] for own in firsts])


def all_correlations(halves_of_people):
    splits = np.array(list(itertools.product(*halves_of_people)))
    return stats.pearsonr(splits[..., 0], splits[..., 1], axis=1).statistic


def test_reliability_from_the_analytic_sme():
    (row,) = table("reliability", write_trials(TRIALS), MEAN)
    found = [float(row[name]) for name in ("rms_sme", "variance", "reliability")]
    assert found == pytest.approx([1.21621, 9.5625, 0.845316], abs=5e-6)
    assert (row["sme_method"], row["n"], row["mean_trials"]) == ("analytic", "4", "4")


def test_a_negative_reliability_is_reported_and_a_negative_r_is_not_corrected():
    people = np.array([[0, 10], [10, 1], [2, 10], [-5, 18]], float)
    (row,) = table("reliability", write_trials(people), MEAN)
    expected = 1 - np.mean(stats.sem(people, axis=1) ** 2) / people.mean(axis=1).var(ddof=1)
    assert float(row["reliability"]) == pytest.approx(expected)
    assert max(expected, float(row["split_half_r"])) < 0
    assert row["split_half"] == "NaN"


def test_split_half_tends_to_the_mean_of_all_splits():
    files = write_trials(TRIALS)
    correlations = all_correlations(map(all_halves, TRIALS))
    assert (len(correlations), correlations.mean()) == (1296, pytest.approx(0.808703, abs=5e-7))
    (row,) = table("reliability", files, MEAN, "--draws 400000")
    assert float(row["split_half_r"]) == pytest.approx(0.808703, abs=0.001)
    # Correcting each r before averaging would give 0.888399.
    assert float(row["split_half"]) == pytest.approx(0.894235, abs=0.001)
    spread = [float(row[f"r_spread_{side}"]) for side in ("low", "high")]
    assert spread == pytest.approx(np.quantile(correlations, [0.025, 0.975]), abs=0.01)

    odd, even = (numbers(measure(files, MEAN, f"--epochs {half}")) for half in ("odd", "even"))
    r = stats.pearsonr(odd, even).statistic
    assert 2 * r / (1 + r) == pytest.approx(0.982571, abs=5e-7)


@pytest.mark.parametrize("name", ["mean", "peak-amplitude"])
def test_a_contrast_whose_bins_have_odd_numbers_of_trials(name):
    people = np.array([[1, 2, 9, 4, 0, 1], [4, 5, 7, 20, 9, 11], [2, 6, 1, 7, 9, 30]]) ** 0.9
    files = write_trials(people, [1, 1, 1, 2, 2, 2])
    request = f"--measure {name} --window 100:200 --contrast 2-1 --draws 200000"
    (row,) = table("reliability", files, request)
    halves = [(all_halves(own[3:])[:, None] - all_halves(own[:3])).reshape(-1, 2) for own in people]
    assert float(row["split_half_r"]) == pytest.approx(all_correlations(halves).mean(), abs=0.005)
    # The bootstrap's variance has the denominator n.
    ddof = 1 if name == "mean" else 0
    variances = people.reshape(3, 2, 3).var(axis=2, ddof=ddof).sum(axis=1) / 3
    assert float(row["rms_sme"]) == pytest.approx(np.sqrt(variances.mean()), rel=0.01)
    assert (row["bin"], row["sme_method"]) == ("2-1", "analytic" if ddof else "bootstrap")


def test_halves_of_an_equation_that_is_not_linear():
    signed = TRIALS[:, :3] ** 1.1 * [1, -1, 1]
    (row,) = table(
        "reliability", write_trials(signed), MEAN, "--equation ch1=abs(ch1) --draws 30000"
    )
    expected = all_correlations([np.abs(all_halves(own)) for own in signed]).mean()
    assert (row["sme_method"], float(row["split_half_r"])) == (
        "bootstrap",
        pytest.approx(expected, abs=0.015),
    )


def test_the_bootstrapped_sme_is_that_of_sme():
    files = [
        write_set(f"s{i}.set", own, [1, 2] * 5) for i, own in enumerate(smooth_noise(4, 10, 2))
    ]
    request = "--measure peak-latency,areap --window 50:250 --lowpass 20 --draws 500"
    rows = table("reliability", files, request)
    assert numbers(rows, "rms_sme") == pytest.approx(
        numbers(table("sme", files, request), "rms_sme")[:8]
    )
    for name in backends():
        assert table("reliability", files, request, f"--backend {name} --threads 1") == rows


def test_the_bootstrap_draws_any_number_of_trials():
    files = write_trials([TRIALS[0], TRIALS[0] + 5])
    rows = by_trials(files, MEAN, "--sme bootstrap --trials 2,4,40 --draws 200000")
    assert numbers(rows, "rms_sme") == pytest.approx([1.32288, 0.935414, 0.295804], rel=0.005)
    assert column(rows, "extrapolated") == ["no", "no", "yes"]


def test_power():
    rows = by_trials(write_trials(TRIALS), MEAN, "--trials 4,16 --effect 2 --people 20")
    assert numbers(rows, "power") == pytest.approx([0.783403, 0.830909], abs=5e-7)
    assert numbers(rows, "rms_sme") == pytest.approx([1.21621, 1.21621 / 2], abs=5e-6)
    assert numbers(rows, "reliability")[0] == pytest.approx(0.845316, abs=5e-7)
    for effect, power in [("1e-9", 0.01), ("-1e9", 1)]:
        rows = by_trials(write_trials(TRIALS), MEAN, f"--trials 4 --effect={effect} --alpha 0.01")
        assert numbers(rows, "power") == pytest.approx(power)


def test_the_power_is_told_even_if_no_table_has_it():
    said = run("reliability", write_trials(TRIALS), MEAN, "--trials 4 --effect 2 --people 20")
    assert "power .78 for 2.00 µV in 20 people" in said.stderr


def test_people_without_a_score_are_left_out_and_counted():
    files = write_trials([*TRIALS, [5]])
    result = run("reliability", files, MEAN)
    (row,) = parse(result.stdout)
    assert (row["n"], float(row["variance"])) == ("4", pytest.approx(9.5625))
    assert "1 of 5 people" in result.stderr
    # One of the first person's halves has no positive area, and so no latency.
    epochs = smooth_noise(5, 2, 1) + 30
    epochs[0, 0] *= -0.5
    files = [write_set(f"s{i}.set", own, [1, 1]) for i, own in enumerate(epochs)]
    (row,) = table(
        "reliability", files, "--measure fareaplat --window 0:200 --baseline none --draws 100"
    )
    assert (row["unscored"], row["status"]) == ("100", "unscored-draws")


def test_a_persons_localizer_is_found_again_in_each_half():
    times = np.arange(40) * 10.0 - 100
    bumps = np.exp(-(((times - [[100], [200]]) / 20) ** 2))
    heights = TRIALS[:, :2]
    files = [
        write_set(f"s{i}.set", (own[:, None] * bumps)[:, None], [1, 1])
        for i, own in enumerate(heights)
    ]
    request = "--measure amplitude --window 50:250 --localizer person --draws 40000"
    (row,) = table("reliability", files, request)
    expected = all_correlations(map(all_halves, heights)).mean()
    assert float(row["split_half_r"]) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    ("words", "naming"),
    [
        ("--trials 0", ['"0"']),
        ("--trials 10:40", ['"10:40"', "10:10:100"]),
        ("--trials 10:100:10", ["start, step and end"]),
        ("--effect 2uV", ["without the unit"]),
        ("--effect 1,5", ["2 sizes for 1 measure", "point for decimals"]),
        ("--people 30", ["--effect"]),
        ("--effect 1 --people 1", ["people 1"]),
        ("--draws 1", ["draws 1"]),
    ],
)
def test_bad_options(words, naming):
    refusal("reliability", write_trials(TRIALS), MEAN, words, code=2, naming=naming)


def test_one_effect_cannot_serve_two_units():
    words = "--effect 2 --measure mean,peak-latency --window 100:200"
    refusal("reliability", write_trials(TRIALS), words, code=2, naming=["1 size for 2 measures"])


def test_it_needs_epochs_of_several_people():
    refusal("reliability", write_trials(TRIALS[:1]), MEAN, naming=["only one", "erpmeter sme"])
    refusal("reliability", write_erp("s.erp", levels([1])), MEAN, naming=["s.erp", "averaged"])
