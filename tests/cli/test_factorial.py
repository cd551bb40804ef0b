"""Factorial and mixed jackknife designs, against check figures and statsmodels."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.multitest import multipletests

from support import (
    MEAN,
    column,
    flankers,
    levels,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_groups,
    write_people,
    write_study,
)

LATENCY = "--measure fractional-area-latency --convention continuous"
FLANKER_LATENCY = f"{LATENCY} --area positive --window 250:700"
FLANKER_DESIGN = "--factor-bins bin=1,2 --factor-channels channel=10,11,12"
DESIGN = "--factor-bins a:2,b:3=1:6 --factor-channels c=E3,E1"


def jackknife(*words):
    return table("jackknife", *words)


def by_effect(*words):
    return {row["effect"]: row for row in jackknife(*words)}


def values(row, *names):
    return [float(row[name]) for name in names]


def kept_scores(name, people):
    """As people x cells."""
    return numbers(parse(Path("kept.csv").read_text()), name).reshape(people, -1)


def test_three_within_factors_equal_anovarm_over_n_less_1_squared():
    files = write_people(smooth_noise(7, 6, 3))
    ours = by_effect(files, LATENCY, "--window 50:250", DESIGN, "--scores kept.csv")
    person, a, b, c = np.indices((7, 2, 3, 2)).reshape(4, -1)
    frame = pd.DataFrame(
        {"y": kept_scores("value", 7).ravel(), "s": person, "a": a, "b": b, "c": c}
    )
    theirs = AnovaRM(frame, "y", "s", ["a", "b", "c"]).fit().anova_table
    assert list(ours) == ["a", "b", "c", "a:b", "a:c", "b:c", "a:b:c"]
    for effect, (raw_f, df1, df2, _) in theirs.iterrows():
        f = raw_f / 6**2
        expected = [f, df1, df2, stats.f.sf(f, df1, df2), f * df1 / (f * df1 + df2)]
        names = ("F", "df1", "df2", "p", "partial_eta_squared")
        assert values(ours[effect], *names) == pytest.approx(expected)
    assert (ours["a"]["channel"], ours["a"]["channel_label"]) == ("0", "E3, E1")


def type_3_sums(scores, groups):
    """Of the intercept, the groups and the error, each summed over the columns."""
    frames = [pd.DataFrame({"y": y, "g": groups}) for y in scores.T]
    return sum(anova_lm(ols("y ~ C(g, Sum)", frame).fit(), typ=3) for frame in frames)


def test_three_unequal_groups_equal_ols_on_the_retrieved_scores():
    groups = list("abcacbcacccb")
    files = write_people(smooth_noise(12, 4, 1))
    request = [files, LATENCY, "--window 50:250", write_groups(files, groups)]
    ours = by_effect(*request, "--factor-bins load=1:4 --scores kept.csv")
    retrieved = kept_scores("retrieved", 12)
    contrasts = retrieved @ np.linalg.qr(np.vander(np.arange(4), increasing=True))[0]
    between, within = type_3_sums(contrasts[:, :1], groups), type_3_sums(contrasts[:, 1:], groups)
    residuals = contrasts[:, 1:] - pd.DataFrame(contrasts[:, 1:]).groupby(groups).transform("mean")
    roots = np.linalg.eigvalsh(residuals.T @ residuals)
    epsilon = roots.sum() ** 2 / (3 * (roots**2).sum())
    assert list(ours) == ["group", "load", "group:load"]
    for row, sums, term, own_epsilon in zip(
        ours.values(), [between, within, within], [1, 0, 1], [1, epsilon, epsilon], strict=True
    ):
        (squares, df1), (error, df2) = sums[["sum_sq", "df"]].to_numpy()[[term, 2]]
        f = squares / df1 / (error / df2)
        p_gg = stats.f.sf(f, own_epsilon * df1, own_epsilon * df2)
        assert values(row, "F", "df1", "df2", "epsilon", "p_gg") == pytest.approx(
            [f, df1, df2, own_epsilon, p_gg]
        )
    assert jackknife(*request, "--anova")[1]["F"] == ours["load"]["F"]


def test_several_groups_alone_give_a_one_way_anova():
    scores = np.random.default_rng(1).normal(size=(9, 2))
    files = write_study(scores)
    rows = jackknife(files, MEAN, write_groups(files, "aabbbcccc"), "--view page.html")
    theirs = stats.f_oneway(scores[:2], scores[2:5], scores[5:])
    assert column(rows, "effect") == ["group"] * 2
    assert numbers(rows, "p") == pytest.approx(theirs.pvalue)
    assert numbers(rows, "p_holm") == pytest.approx(multipletests(theirs.pvalue, method="holm")[1])


def test_a_contrast_across_channels_is_the_interaction():
    files = write_people(smooth_noise(6, 2, 3))
    request = [files, LATENCY, "--window 50:250 --factor-channels site=1:3"]
    interaction = by_effect(*request, "--factor-bins a=1,2")["a:site"]
    names = ("F", "epsilon", "p_gg")
    assert values(by_effect(*request, "--contrast 2-1")["site"], *names) == pytest.approx(
        values(interaction, *names)
    )
    assert column(jackknife(*request), "bin") == ["1", "2"]


def test_the_plain_anova_gains_the_correction_and_reports_it():
    scores = np.random.default_rng(1).normal([1, 1.2, 2], [0.1, 0.1, 2], (9, 3))
    result = run("jackknife", write_study(scores), MEAN, "--anova -o anova.csv")
    (row,) = parse(Path("anova.csv").read_text())
    centring = np.eye(3) - 1 / 3
    roots = np.linalg.eigvalsh(centring @ np.cov(scores.T) @ centring)
    epsilon = roots.sum() ** 2 / (2 * (roots**2).sum())
    p_gg = stats.f.sf(float(row["F"]), 2 * epsilon, 16 * epsilon)
    assert values(row, "epsilon", "p_gg", "p_holm") == pytest.approx([epsilon, p_gg, p_gg])
    assert (
        f"ε = {epsilon:.2f}, Greenhouse-Geisser p = {p_gg:.3f}".replace("0.", ".") in result.stderr
    )


def test_an_effect_of_two_levels_leads_with_their_difference():
    scores = np.random.default_rng(1).normal([5, 5, 1, 1], 1, (9, 4))
    message = run(
        "jackknife", write_study(scores), MEAN, "--factor-bins a:2,b:2=1:4 -o a.csv"
    ).stderr
    differences = scores @ [0.5, 0.5, -0.5, -0.5]
    low, high = stats.ttest_1samp(differences, 0).confidence_interval()
    lead = f"{differences.mean():.2f} µV for (B1, B2) - (B3, B4)"
    assert f"{lead}, 95% CI [{low:.2f}, {high:.2f}], F(1, 8) = " in message
    assert " for (B1, B3) - (B2, B4), " in message
    assert "a × b: F(1, 8) = " in message


def test_only_people_with_every_cell_count():
    files = write_study(np.random.default_rng(1).normal(size=(4, 2)))
    files.append(write_erp("s5.erp", levels([3], [0]), trials=[9, 0]))
    result = run("jackknife", files, MEAN, "--factor-bins a=1,2")
    assert column(parse(result.stdout), "n") == ["4"]
    assert "s5.erp: bin 2 is empty" in result.stderr


def test_a_missing_score_makes_every_effect_nan():
    files = write_study([[1, 5, 1, 1], [1, -1, 2, 1], [2, -1, 1, 3]])
    rows = jackknife(files, "--measure fareaplat --window 100:200 --factor-bins a:2,b:2=1:4")
    assert {(row["F"], row["p_gg"], row["p_holm"], row["status"]) for row in rows} == {
        ("NaN", "NaN", "NaN", "no-area")
    }


@pytest.mark.parametrize(
    ("design", "naming"),
    [
        ("--factor-bins a:2,b:2=1,2,3", ["2 of a × 2 of b", "4 cells", "3 bins", "--contrast"]),
        ("--factor-bins a:2,b:2=1,2,3,3", ["bin 3", "two cells"]),
        ("--factor-bins a,b=1:4", ["number of levels"]),
        ("--factor-bins a=1,2,b=3,4", ["number of levels"]),
        ("--factor-bins a=1,2 --factor-bins b=3,4", ["twice", "load:2,congruency:2"]),
        ("--factor-bins 1,2", ["name"]),
        ("--factor-channels site=E1", ["two channels"]),
        ("--factor-bins a=1,2 --factor-channels A=1,2", ["two factors"]),
        ("--factor-bins a=1,2 --contrast 2-1", ["separate"]),
    ],
)
def test_bad_designs(design, naming):
    refusal("jackknife", write_people(smooth_noise(3, 4, 2)), MEAN, design, code=2, naming=naming)


def test_a_group_of_one_is_refused():
    files = write_people(smooth_noise(5, 2, 1))
    request = [MEAN, "--factor-bins a=1,2", write_groups(files, "aabbc")]
    refusal("jackknife", files, *request, naming=["groups.csv", 'group "c" has 1 ERPset'])


@needs_real_files
def test_the_flanker_studys_within_effects():
    ours = by_effect(flankers(), FLANKER_LATENCY, FLANKER_DESIGN, "--scores kept.csv")
    grand = [428.481, 439.185, 442.567, 447.127, 450.594, 451.824]
    assert kept_scores("grand_value", 20)[0] == pytest.approx(grand, abs=5e-4)
    for effect, expected, p_gg in [
        ("bin", [7.0854, 1, 19, 1, 0.2716], 0.01540),
        ("channel", [0.4846, 2, 38, 0.5841, 0.0249], 0.52232),
        ("bin:channel", [1.3841, 2, 38, 0.6524, 0.0679], 0.26011),
    ]:
        found = values(ours[effect], "F", "df1", "df2", "epsilon", "partial_eta_squared")
        assert found == pytest.approx(expected, abs=5e-5)
        assert float(ours[effect]["p_gg"]) == pytest.approx(p_gg, abs=5e-6)


@needs_real_files
def test_the_flanker_study_as_unequal_groups():
    groups = write_groups(flankers(), "a" * 8 + "b" * 12)
    ours = by_effect(flankers(), FLANKER_LATENCY, FLANKER_DESIGN, groups)
    expected = {
        "group": [0.5950, 1, 18, 1],
        "bin": [5.9292, 1, 18, 1],
        "group:bin": [0.1948, 1, 18, 1],
        "channel": [0.2631, 2, 36, 0.5579],
        "group:channel": [0.4513, 2, 36, 0.5579],
        "bin:channel": [1.3065, 2, 36, 0.5976],
        "group:bin:channel": [0.5764, 2, 36, 0.5976],
    }
    assert list(ours) == list(expected)
    for effect, row in ours.items():
        assert values(row, "F", "df1", "df2", "epsilon") == pytest.approx(
            expected[effect], abs=5e-5
        )


@needs_real_files
def test_the_flanker_studys_contrast_of_cells():
    (row,) = jackknife(flankers(), FLANKER_LATENCY, "--contrast (b2-b1)@10-(b2-b1)@12")
    assert values(row, "estimate", "se") == pytest.approx([9.3894, 7.7092], abs=5e-5)
