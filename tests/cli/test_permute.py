"""Permutation tests, against enumeration in NumPy, SciPy and explicit averages."""

from itertools import combinations, product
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
    write_every_measure,
    write_study,
    write_table,
)


def permute(*words):
    return table("permute", *words)


def null_distribution(*words):
    run("permute", *words, "--null null.csv")
    return numbers(parse(Path("null.csv").read_text()))


@pytest.mark.parametrize(
    ("options", "p"),
    [
        (f"{MEAN} --tail greater", 1 / 32),
        (MEAN, 2 / 32),
        (f"{MEAN} --tail less", 1),
        ("--measure areap --window 100:200 --draws 32", 1 / 32),
        ("--measure ninteg --window 100:200", 2 / 32),
    ],
)
def test_five_positive_means(options, p):
    (row,) = permute(write_study([0.1, 0.2, 0.3, 0.7, 1.1]), options)
    assert (float(row["p"]), row["draws"], row["exact"], row["seed"]) == (p, "32", "yes", "1")


def test_random_draws_count_the_data_as_one_more():
    (row,) = permute(write_study(range(1, 41)), MEAN, "--draws 99")
    assert (float(row["p"]), row["exact"]) == (1 / 100, "no")


def test_exact_tests_equal_scipys():
    scores = np.random.default_rng(2).integers(-3, 6, (8, 2)) / 10  # with many ties
    files = write_study(scores)
    cases = [
        ("--contrast 2-1", (scores[:, 1], scores[:, 0]), "samples"),
        (
            f"--bins 1 --groups {write_table('aaabbbbb')}",
            np.split(scores[:, 0], [3]),
            "independent",
        ),
    ]
    for (option, samples, kind), tail in product(cases, ["greater", "less"]):
        theirs = stats.permutation_test(
            [np.round(10 * sample) for sample in samples],
            lambda a, b: a.mean() - b.mean(),
            permutation_type=kind,
            alternative=tail,
        )
        (row,) = permute(files, MEAN, option, "--tail", tail)
        assert float(row["estimate"]) == pytest.approx(theirs.statistic / 10)
        assert float(row["p"]) == pytest.approx(theirs.pvalue)


def test_correction_takes_the_most_extreme_channel_of_each_draw():
    scores = np.random.default_rng(3).normal([0, 0.5, 1.5], 1, (7, 3))
    files = [write_erp(f"s{i}.erp", levels(row)) for i, row in enumerate(scores)]
    null = np.abs(np.array(list(product([1, -1], repeat=7))) @ scores)
    rows = permute(files, MEAN)
    assert numbers(rows, "p") == pytest.approx((null >= null[0] - 1e-9).mean(axis=0))
    extreme = null.max(axis=1, keepdims=True) >= null[0] - 1e-9
    assert numbers(rows, "p_corrected") == pytest.approx(extreme.mean(axis=0))


def test_draws_without_a_score_are_left_out_and_reported():
    files = write_study([[3, -1], [3, -1], [-1, 5]])
    a, b = np.array([3, 3, -1]), np.array([-1, -1, 5])
    swaps = [np.array(swap) for swap in product([False, True], repeat=3)]
    unscored = sum(min(np.where(s, a, b).sum(), np.where(s, b, a).sum()) <= 0 for s in swaps)
    result = run("permute", files, "--measure fareaplat --window 100:200 --contrast 2-1")
    (row,) = parse(result.stdout)
    assert (row["unscored"], row["p"]) == (str(unscored), "1")
    assert f"up to {unscored} draws have no score" in result.stderr


def explicit_draws(design, data):
    """For each arrangement in erpmeter's order, its averages and the signs of their scores."""
    a, b = data[:, 0], data[:, 1]
    if design == "swap":
        for number in range(2 ** len(data)):
            swapped = (number >> np.arange(len(data)) & 1).astype(bool)[:, None, None]
            yield [np.where(swapped, b, a).mean(0), np.where(swapped, a, b).mean(0)], [1, -1]
        return
    for chosen in combinations(range(len(data)), 2):
        first = np.isin(range(len(data)), chosen)
        means = [x[group].mean(0) for x in (a, b) for group in (first, ~first)]
        yield means, [1, -1, -1, 1] if design == "both" else [1, -1, 0, 0]


@pytest.mark.parametrize("backend", backends())
@pytest.mark.parametrize("design", ["swap", "groups", "both"])
def test_every_measure_equals_that_of_explicit_averages(design, backend):
    data = smooth_noise(5, 2, 3)
    files = [write_erp(f"s{i + 1}.erp", waves) for i, waves in enumerate(data)]
    groups = f"--groups {write_table('aabbb')}"
    options = {"swap": "--contrast 1-2", "groups": f"--bins 1 {groups}"}
    plan = write_every_measure()
    option = options.get(design, f"--contrast 1-2 {groups}")
    fused = null_distribution(files, plan, option, "--backend", backend)

    draws = list(explicit_draws(design, data))
    averages = [write_erp(f"a{i}.erp", means) for i, (means, _) in enumerate(draws)]
    signs = np.array(draws[0][1])
    scores = numbers(measure(averages, plan)).reshape(len(draws), -1, len(signs), 3)
    explicit = np.einsum("dmwc,w->dmc", scores[:, :, signs != 0], signs[signs != 0])
    # Areas here are below 3 µV·s, so their float32 rounding is below this.
    assert fused == pytest.approx(explicit.ravel(), abs=5e-7, nan_ok=True)


def test_flipped_signs_equal_explicit_averages():
    data = smooth_noise(4, 1, 2)
    files = [write_erp(f"s{i}.erp", waves) for i, waves in enumerate(data)]
    signs = 1 - 2 * (np.arange(16)[:, None] >> np.arange(4) & 1)
    means = np.tensordot(signs, data, 1) / 4
    averages = [write_erp(f"a{i}.erp", waves) for i, waves in enumerate(means)]
    request = "--measure peak-amplitude --window 50:200 --interp 2"
    assert null_distribution(files, request) == pytest.approx(numbers(measure(averages, request)))


@pytest.mark.parametrize("design", ["", "--groups table.csv"])
def test_a_seed_fixes_the_draws_which_are_fair(design):
    # Powers of two make each draw's weights readable from its mean.
    options = [write_study(2.0 ** np.arange(40)), MEAN, design, "--draws 4000"]
    write_table("a" * 10 + "b" * 30)
    first = null_distribution(*options, "--threads 1")
    text = Path("null.csv").read_bytes()
    null_distribution(*options, "--threads 5")
    assert Path("null.csv").read_bytes() == text
    for backend in backends():
        assert null_distribution(*options, "--backend", backend) == pytest.approx(first, abs=1e-3)
    assert not np.isin(null_distribution(*options, "--seed 2"), first).all()

    total = 2**40 - 1
    sums = (first + total / 30) * 7.5 if design else (first * 40 + total) / 2
    chosen = np.round(sums).astype(np.int64)[:, None] >> np.arange(40) & 1
    assert chosen.mean(axis=0) == pytest.approx([0.25 if design else 0.5] * 40, abs=0.035)
    assert np.abs(np.corrcoef(chosen.T) - np.eye(40)).max() < 0.1
    assert not design or set(chosen.sum(axis=1)) == {10}


def test_each_bin_is_tested_on_the_files_that_have_it():
    files = [*write_study([[1, 1], [2, 2]]), write_erp("s3.erp", levels([3], [0]), trials=[9, 0])]
    assert column(permute(files, MEAN), "draws") == ["8", "4"]


def test_a_latency_of_one_bin_is_refused():
    request = "--measure peak-latency --window 0:99"
    refusal("permute", write_study([1, 2]), request, code=2, naming=["--contrast"])
