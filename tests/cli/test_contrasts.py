"""Weighted contrasts, effect sizes and Holm's adjustment."""

import numpy as np
import pytest
from scipy import stats

from support import (
    MEAN,
    levels,
    measure,
    numbers,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_groups,
    write_people,
    write_study,
)

LABELS = ["Go", "No-go", "B1(11)", "Rare tone"]
SCORES = np.random.default_rng(1).normal(1, 1, (7, 4, 2))


def study(labels=LABELS):
    return write_people([levels(*person) for person in SCORES], bins=labels, channels=["Fz", "Pz"])


@pytest.mark.parametrize(
    ("contrast", "weights"),
    [
        ("(b1 - b2) - (b3 - b4)", [1, -1, -1, 1]),
        ("(1-2)-(3-4)", [1, -1, -1, 1]),
        ("(B1 + bin2)/2 − b4", [0.5, 0.5, 0, -1]),
        ("-3*b1 - b2 + b3 + b4*3", [-3, -1, 1, 3]),
        ("1/2*b1 + .5*b1 - 2*(b2 - b3/2)", [1, -2, 1, 0]),
        ("""Go + "No-go" - 'B1(11)' - Rare tone""", [1, 1, -1, -1]),
        ("b3", [0, 0, 1, 0]),
        ("-b1 + b2", [-1, 1, 0, 0]),
    ],
)
def test_a_weighted_sum_of_means_has_the_ordinary_tests(contrast, weights):
    sums = SCORES[:, :, 0] @ weights
    request = [study(), MEAN, "--channels Fz", ["--contrast", contrast]]
    (row,) = table("jackknife", *request)
    expected = [sums.mean(), stats.ttest_1samp(sums, 0).pvalue, sums.mean() / sums.std(ddof=1)]
    assert [float(row[name]) for name in ("estimate", "p", "d_z")] == pytest.approx(expected)
    (row,) = table("permute", *request)
    exact = stats.permutation_test((sums,), np.mean, permutation_type="samples")
    assert [float(row["estimate"]), float(row["p"])] == pytest.approx([sums.mean(), exact.pvalue])


def test_a_weighted_sum_of_cells_between_groups():
    files = study()
    request = [files, MEAN, write_groups(files, "aaabbbb"), "--cluster Both=Fz,Pz"]
    request.append(["--contrast", "(b2 - b1)@Pz - b3@1 + b4@Both"])
    sums = SCORES[:, 1, 1] - SCORES[:, 0, 1] - SCORES[:, 2, 0] + SCORES[:, 3].mean(1)
    a, b = sums[:3], sums[3:]
    (row,) = table("jackknife", *request)
    assert (row["bin"], row["channel_label"]) == ("b2@2-b1@2-b3@1+b4@3", "Pz, Fz, Both")
    assert float(row["p"]) == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue)
    pooled_t = stats.ttest_ind(a, b).statistic
    assert float(row["cohens_d"]) == pytest.approx(pooled_t * np.sqrt(1 / 3 + 1 / 4))
    (row,) = table("permute", *request, "--tail greater")
    exact = stats.permutation_test((a, b), lambda x, y: x.mean() - y.mean(), alternative="greater")
    assert (float(row["p"]), row["test"]) == (pytest.approx(exact.pvalue), "group-shuffle")


def test_a_contrast_weighs_scores_and_says_so():
    files, peak = write_people(smooth_noise(5, 3, 1)), "--measure peak-amplitude --window 50:250"
    grand = numbers(table("jackknife", files, peak), "grand_value")[:3]
    request = [files, peak, "--contrast b1+b2-2*b3"]
    assert numbers(table("jackknife", *request), "estimate") == pytest.approx(grand @ [1, 1, -2])
    assert "weighted sum of scores B1 + B2 - 2*B3" in run("jackknife", *request, "--methods").stderr
    refusal("permute", *request, code=2, naming=["peak-amplitude", "jackknife", "--equation"])
    refusal("measure", *request, code=2, naming=["2-1", "--equation"])
    assert "flipped the sign" in run("permute", files, MEAN, request[2], "--methods").stderr


def test_a_label_that_looks_like_a_number_is_pointed_out():
    files = study(["B2", "B1", "C", "D"])
    as_labels = table("jackknife", files, MEAN, "--contrast b1-b2")
    assert as_labels[0]["bin"] == "2-1"
    assert "b1 means number 1" in run("jackknife", files, MEAN, "--contrast (b1-b2)").stderr


@pytest.mark.parametrize(
    ("contrast", "code", "naming"),
    [
        ("3-2-1", 2, ["b3 - (b1 + b2)/2"]),
        ("1--1--1-1", 2, ["list of numbers", "2*b3 - b1 - b2"]),
        ("2 -1 -1", 2, ["list of numbers"]),
        ("1 -1 -1 1", 2, ["list of numbers"]),
        ("1,-1", 2, ["list of numbers"]),
        ("3-1-1", 2, ["list of numbers"]),
        ("2", 2, ["2-1"]),
        ("b1 - b1", 2, ["two different bins"]),
        ("(b1 - b2", 2, ["ends too soon"]),
        ("b1 - b2)", 2, ['at ")"']),
        ("b1 * b2", 2, ["only by numbers"]),
        ("b1 / 0", 2, ["other than 0"]),
        ("b1 - 0.5", 2, ["without a bin"]),
        ("b1 - Go,3", 2, ["list"]),
        ('b1 - "Go', 2, ["quote"]),
        ("b1@Fz - b2", 2, ["give each one"]),
        ("(" * 99 + "b1", 2, ["brackets"]),
        ("b1 + b2 - 2*b5", 1, ["bin 5"]),
        ("b1@Fz - b1@Pzz", 1, ["Pzz", '"Pz"']),
    ],
)
def test_bad_contrasts(contrast, code, naming):
    refusal("jackknife", study(), MEAN, ["--contrast", contrast], code=code, naming=naming)


def test_a_latency_needs_weights_that_sum_to_0():
    waves = smooth_noise(4, 3, 1)
    request = [write_people(waves), "--measure fractional-area-latency --window 0:99"]
    refusal("jackknife", *request, "--contrast b1+b2-b3 -q", code=2, naming=["sum to 0"])
    assert "do not sum to 0" in run("permute", request[0], MEAN, "--contrast b1+b2-b3").stderr
    grand = numbers(measure(write_erp("mean.erp", waves.mean(axis=0)), request[1]))
    rows = table("jackknife", *request, "--contrast (b1+b2)/2-b3")
    assert numbers(rows, "estimate") == pytest.approx([grand @ [0.5, 0.5, -1]])


def test_the_check_figures_of_holms_adjustment():
    t = stats.t.isf(np.array([0.01, 0.04, 0.03, 0.005, 0.5]) / 2, 1)
    files = write_people([levels([0] * 6, [*(t + step), 1]) for step in (1, -1)])
    adjusted = numbers(table("jackknife", files, MEAN, "--contrast 2-1"), "p_holm")
    assert adjusted == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.5, np.nan], nan_ok=True)
    rows = table("permute", write_study([[1, 1], [2, -3], [3, 3], [4, 1]]), MEAN)
    assert numbers(rows, "p_holm")[0] == 2 * 2 / 16
