"""Point-wise tests, against check figures, MNE, SciPy, statsmodels and enumeration in NumPy."""

from itertools import combinations, permutations, product
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components
from statsmodels.stats.multitest import multipletests

from support import (
    backends,
    column,
    flankers,
    needs_real_files,
    numbers,
    parse,
    run,
    smooth_noise,
    table,
    waveforms_of,
    write_erp,
    write_groups,
    write_people,
)

PAIRS = [(0, 1), (1, 2), (0, 2), (2, 3)]
CHANNELS, SAMPLES = 5, 19
WINDOW = "--window 20:200"
FLANKER_FAMILY = "--channels 1:32,35 --window 100:700"


@pytest.fixture(autouse=True)
def pairs_file(in_scratch_folder):
    Path("pairs.txt").write_text("".join(f"E{a + 1} E{b + 1}\n" for a, b in PAIRS))


def pointwise(*words):
    return table("pointwise", *words)


def clusters(*words):
    run("pointwise", *words, "--correction cluster --cluster-table clusters.csv")
    return parse(Path("clusters.csv").read_text())


def window_of(data):
    """Less the baseline, which ends with the sample at 0 ms."""
    return (data - data[..., :11].mean(-1, keepdims=True))[..., 12 : 12 + SAMPLES]


def channel_adjacency():
    links = sparse.coo_array((np.ones(len(PAIRS)), np.transpose(PAIRS)), (CHANNELS, CHANNELS))
    return links + links.T


GRAPH = (
    sparse.kronsum(sparse.eye(SAMPLES, k=1) + sparse.eye(SAMPLES, k=-1), channel_adjacency())
).toarray()


def sums_over_clusters(values, is_in):
    """For each point, the sum of the values in its cluster."""
    labels = connected_components(GRAPH[np.ix_(is_in, is_in)], directed=False)[1]
    sums = np.zeros(len(values))
    sums[is_in] = np.bincount(labels, values[is_in], minlength=1)[labels]
    return sums


def scores_of(statistics, correction, threshold, is_f):
    """Of the positive side, by the definitions."""
    if correction == "tmax":
        return statistics
    if correction == "cluster":
        return sums_over_clusters(statistics, statistics > threshold)
    heights = np.sqrt(statistics) if is_f else statistics
    ones = np.ones(len(heights))
    steps = np.arange(0.5, heights.max(), 0.5)
    return sum((sums_over_clusters(ones, heights > h) ** 0.5 * h**2 * 0.5 for h in steps), 0 * ones)


def repeated_measures_f(waves):
    people, bins = waves.shape[:2]
    within = waves - waves.mean(1, keepdims=True)
    effect = people * (within.mean(0) ** 2).sum(0)
    return effect / (bins - 1) / (((within**2).sum((0, 1)) - effect) / (bins - 1) / (people - 1))


def every_arrangement(design):
    """The files, their options, every arrangement's statistics, and the threshold for a tail."""
    if design == "anova":
        data = smooth_noise(3, 3, CHANNELS)
        waves = window_of(data)
        orders = product(permutations(range(3)), repeat=3)
        maps = [repeated_measures_f(waves[np.arange(3)[:, None], order]) for order in orders]
        return write_people(data), "--anova", maps, lambda _: stats.f.isf(0.05, 2, 4)
    data = smooth_noise(7, 3, CHANNELS)
    files, waves = write_people(data), window_of(data[:, 0] - (data[:, 1] + data[:, 2]) / 2)
    contrast = "--contrast b1-(b2+b3)/2"
    if design == "groups":
        firsts = [np.isin(range(7), first) for first in combinations(range(7), 3)]
        maps = [stats.ttest_ind(waves[x], waves[~x], equal_var=False).statistic for x in firsts]
        options = f"{contrast} {write_groups(files, 'aaabbbb')}"
        return files, options, maps, lambda tail: stats.t.isf(tail, 5)
    flips = np.array(list(product([1, -1], repeat=7)))
    maps = stats.ttest_1samp(flips[:, :, None, None] * waves, 0, axis=1).statistic
    return files, contrast, maps, lambda tail: stats.t.isf(tail, 6)


@pytest.mark.parametrize("correction", ["tmax", "cluster", "tfce"])
@pytest.mark.parametrize(
    ("design", "tail"),
    [*product(["contrast", "groups"], ["two", "greater", "less"]), ("anova", "two")],
)
def test_every_point_equals_enumerating_by_the_definitions(design, tail, correction):
    files, options, maps, threshold_for = every_arrangement(design)
    is_f = design == "anova"
    signs = {"two": [1] if is_f else [1, -1], "greater": [1], "less": [-1]}[tail]
    threshold = threshold_for(0.05 / len(signs))
    scores = np.array(
        [
            np.max(
                [scores_of(sign * one.ravel(), correction, threshold, is_f) for sign in signs], 0
            )
            for one in maps
        ]
    )
    expected = np.mean(scores.max(1)[:, None] >= scores[0] - 1e-9, axis=0)
    assert len(set(expected)) > 1 or correction == "cluster"

    more = {"tmax": "", "cluster": "--neighbors pairs.txt"}
    more["tfce"] = "--neighbors pairs.txt --tfce-step 0.5"
    request = f"{options} {WINDOW} --tail {tail} --correction {correction} {more[correction]}"
    rows = pointwise(files, request)
    assert numbers(rows, "statistic") == pytest.approx(maps[0].ravel())
    assert numbers(rows, "p_corrected") == pytest.approx(expected, abs=1e-12)
    if correction == "tfce":
        assert numbers(rows, "tfce") == pytest.approx(scores[0] * np.sign(maps[0].ravel()))


@pytest.mark.parametrize("correction", ["tmax", "cluster", "tfce"])
def test_sign_flips_equal_mnes(correction):
    data = smooth_noise(8, 2, CHANNELS)
    data[:, 1, :3, 20:] += 12
    waves = window_of(data[:, 1] - data[:, 0])
    request = f"--contrast 2-1 {WINDOW} --correction {correction} --neighbors pairs.txt"
    rows = pointwise(write_people(data), request)
    if correction == "tmax":
        scores, p, _ = mne.stats.permutation_t_test(waves.reshape(8, -1), 256, verbose=False)
    else:
        scores, masks, found, _ = mne.stats.permutation_cluster_1samp_test(
            waves.reshape(8, -1),
            {"start": 0, "step": 0.2} if correction == "tfce" else stats.t.isf(0.025, 7),
            adjacency=sparse.coo_array(GRAPH),
            out_type="mask",
            verbose=False,
        )
        p = np.ones(scores.size)
        for mask, own in zip(masks, found, strict=True):
            p[mask] = own
    assert numbers(rows, "tfce" if correction == "tfce" else "statistic") == pytest.approx(scores)
    assert numbers(rows, "p_corrected") == pytest.approx(p)
    assert p.min() < 0.05


@pytest.mark.parametrize("method", ["fdr", "fdr-by"])
@pytest.mark.parametrize("tail", ["two-sided", "less"])
def test_welchs_t_and_its_false_discovery_rate(method, tail):
    data = smooth_noise(11, 1, CHANNELS)
    data[:4, 0, :2, 20:] -= 9
    files, waves = write_people(data), window_of(data[:, 0]).reshape(11, -1)
    groups = write_groups(files, "aaaabbbbbbb")
    rows = pointwise(files, groups, WINDOW, "--correction", method, "--tail", tail.split("-")[0])
    theirs = stats.ttest_ind(waves[:4], waves[4:], equal_var=False, alternative=tail)
    assert numbers(rows, "estimate") == pytest.approx(waves[:4].mean(0) - waves[4:].mean(0))
    assert numbers(rows, "df") == pytest.approx(theirs.df)
    assert numbers(rows, "p") == pytest.approx(theirs.pvalue)
    adjusted = multipletests(theirs.pvalue, method="fdr_bh" if method == "fdr" else "fdr_by")[1]
    assert numbers(rows, "p_corrected") == pytest.approx(adjusted)


def test_the_p_of_f_has_the_correction_for_sphericity():
    data = smooth_noise(9, 4, CHANNELS)
    rows = pointwise(write_people(data), "--anova --correction fdr", WINDOW)
    waves = window_of(data).reshape(9, 4, -1)
    centring = np.eye(4) - 1 / 4
    roots = np.array([np.linalg.eigvalsh(centring @ np.cov(x) @ centring) for x in waves.T])
    epsilon = roots.sum(1) ** 2 / (3 * (roots**2).sum(1))
    f = mne.stats.f_mway_rm(waves, [4], "A")[0]
    assert numbers(rows, "statistic") == pytest.approx(f)
    assert numbers(rows, "epsilon") == pytest.approx(epsilon)
    assert numbers(rows, "p") == pytest.approx(stats.f.sf(f, 3 * epsilon, 24 * epsilon))
    assert (rows[0]["df"], rows[0]["df2"]) == ("3", "24")


def files_with_t(values):
    """Two people, whose t is these at the first samples."""
    waves = np.zeros((2, 1, 1, 40))
    waves[:, 0, 0, : len(values)] = np.add(values, [[1], [-1]])
    return [write_people(waves), f"--baseline none --window=-100:{10 * len(values) - 110}"]


def test_the_check_figures_of_tfce():
    rows = pointwise(*files_with_t([0.5, 1.5, 2.5, -1.5]), "--correction tfce --tfce-step 1")
    assert numbers(rows, "tfce") == pytest.approx([0, 1.41421, 5.41421, -1], abs=5e-6)


def test_tfce_takes_only_the_heights_below_t_however_many():
    rows = pointwise(*files_with_t([2, 0, 400.5, 700.5]), "--correction tfce --tfce-step 1")
    squares = np.arange(701) ** 2
    shared = 2**0.5 * squares[:401].sum()
    assert numbers(rows, "tfce") == pytest.approx([1, 0, shared, shared + squares[401:].sum()])


@pytest.mark.parametrize(
    ("method", "adjusted"),
    [
        ("fdr", [0.025, 0.05, 0.05, 0.025, 0.5]),
        ("fdr-by", [0.057083, 0.114167, 0.114167, 0.057083, 1]),
    ],
)
def test_the_check_figures_of_the_false_discovery_rate(method, adjusted):
    t = stats.t.isf(np.array([0.01, 0.04, 0.03, 0.005, 0.5]) / 2, 1)
    rows = pointwise(*files_with_t(t), "--correction", method)
    assert numbers(rows, "p_corrected") == pytest.approx(adjusted, abs=5e-7)


@pytest.mark.parametrize("design", ["--bins 1", "--anova", "--bins 1 --groups groups.csv"])
def test_a_point_without_variance_has_the_statistic_0(design):
    data = smooth_noise(6, 3, 3)
    data[:, :, 0] = 0
    data[:, :, 1] = data[0, :, 1]
    files = write_people(data)
    write_groups(files, "aaabbb")
    rows = pointwise(files, design, WINDOW)
    assert {(row["statistic"], row["p"], row["p_corrected"]) for row in rows[: 2 * SAMPLES]} == {
        ("0", "1", "1")
    }
    assert np.all(numbers(rows[2 * SAMPLES :], "statistic") != 0)


def test_rounding_left_by_a_contrast_is_no_effect():
    files = write_people(smooth_noise(6, 2, 2))
    rows = pointwise(files, WINDOW, "--equation b3=b2/3-b1/7 --contrast b3-b2/3+b1/7")
    assert set(column(rows, "statistic")) == {"0"}


def test_the_cluster_table_describes_the_points():
    data = smooth_noise(8, 1, CHANNELS)
    data[:, 0, 1:, 22:28] -= 9
    request = [write_people(data), WINDOW, "--neighbors pairs.txt --threshold-p 0.2"]
    found, rows = clusters(*request), pointwise(*request, "--correction cluster")
    t = numbers(rows, "statistic")
    assert np.array_equal(numbers(rows, "cluster") > 0, np.abs(t) > stats.t.isf(0.1, 7))
    assert np.all(np.diff(np.abs(numbers(found, "mass"))) <= 0)
    assert len(found) > 2
    for cluster in found:
        own = [row for row in rows if row["cluster"] == cluster["cluster"]]
        peak = own[np.abs(numbers(own, "statistic")).argmax()]
        assert float(cluster["mass"]) == pytest.approx(numbers(own, "statistic").sum())
        assert list(cluster.values())[3:] == [
            str(len(own)),
            min(column(own, "time_ms"), key=float),
            max(column(own, "time_ms"), key=float),
            ", ".join(dict.fromkeys(column(own, "channel_label"))),
            *(peak[name] for name in ("p_corrected", "channel_label", "time_ms", "statistic")),
        ]
        assert cluster["sign"] == ("negative" if cluster["mass"][0] == "-" else "positive")


@pytest.mark.parametrize("correction", ["tmax", "cluster", "tfce"])
@pytest.mark.parametrize("design", ["--contrast 2-1", "--anova", "--bins 1 --groups groups.csv"])
def test_the_seed_alone_fixes_the_bytes(design, correction):
    data = smooth_noise(45, 3, CHANNELS)
    data[::2, 0, :, 22:26] += 3
    files = write_people(data)
    write_groups(files, "ab" * 22 + "a")
    request = f"{design} {WINDOW} --correction {correction} --neighbors pairs.txt --draws 700"
    first = run("pointwise", files, request, "--threads 1").stdout
    assert run("pointwise", files, request, "--threads 5").stdout == first
    assert run("pointwise", files, request, "--seed 2").stdout != first
    for backend in set(backends()) - {"cuda"}:
        assert run("pointwise", files, request, "--backend", backend).stdout == first


def test_random_orders_of_bins_approach_the_enumeration():
    files = write_people(smooth_noise(3, 4, 2))
    exact = numbers(pointwise(files, "--anova --draws 13824", WINDOW), "p_corrected")
    drawn = numbers(pointwise(files, "--anova --draws 13823", WINDOW), "p_corrected")
    assert drawn == pytest.approx(exact, abs=0.02)
    assert not np.array_equal(drawn, exact)


def test_packs_filters_and_empty_bins():
    data = smooth_noise(6, 2, 2)
    files = write_people(data)
    write_erp("empty.erp", data[0] * [[[1]], [[0]]], trials=[9, 0])
    run("transform", files, "--lowpass 10 -o filtered/")
    run("pack", files, "empty.erp -o study.h5")
    expected = pointwise("filtered/ --contrast 2-1", WINDOW)
    result = run("pointwise study.h5 --lowpass 10 --contrast 2-1", WINDOW)
    assert parse(result.stdout) == expected
    assert "empty.erp" in result.stderr


def extreme(rows, name):
    return rows[np.abs(numbers(rows, name)).argmax()]


@needs_real_files
def test_the_flanker_studys_statistics():
    request = [flankers(), FLANKER_FAMILY, "--contrast 2-1 --draws 16"]
    result = run("pointwise", *request, "--correction tfce --methods")
    rows = parse(result.stdout)
    assert len(rows) == 9933
    assert "at most 39.708° apart, by the locations in the first data file (85" in result.stderr
    point = extreme(rows, "statistic")
    assert (point["channel"], point["time_ms"]) == ("13", "414")
    assert float(point["statistic"]) == pytest.approx(-5.2447, abs=5e-5)
    assert float(extreme(rows, "tfce")["tfce"]) == pytest.approx(-250.4592, abs=5e-5)
    masses = numbers(clusters(*request), "mass")
    assert (np.sum(masses > 0), np.sum(masses < 0)) == (8, 7)
    assert (masses.max(), masses.min()) == pytest.approx((160.5473, -353.3667), abs=5e-5)
    assert "beyond 2.093 " in run("pointwise", *request, "--correction cluster --methods").stderr


@needs_real_files
@pytest.mark.parametrize(("method", "count"), [("fdr", 4645), ("fdr-by", 2919)])
def test_the_flanker_studys_discoveries(method, count):
    rows = pointwise(flankers(), FLANKER_FAMILY, "--bins 1 --correction", method)
    assert [np.sum(numbers(rows, name) <= 0.05) for name in ("p", "p_corrected")] == [5443, count]


@needs_real_files
@pytest.mark.parametrize(
    ("people", "options", "name", "score", "p"),
    [
        (10, "", "statistic", 4.0810, 762 / 1024),
        (10, "--tail greater", "statistic", 4.0810, 552 / 1024),
        (10, "", "mass", -444.8725, 294 / 1024),
        (8, "--correction tfce", "tfce", -167.2304, 190 / 256),
        (10, "--groups groups.csv", "statistic", -5.7000, 75 / 210),
        (10, "--groups groups.csv", "mass", -565.1994, 51 / 210),
    ],
)
def test_the_flanker_studys_exact_tests(people, options, name, score, p):
    write_groups(flankers(10), "aaaabbbbbb")
    request = [flankers(people), FLANKER_FAMILY, "--contrast 2-1", options]
    row = extreme(clusters(*request) if name == "mass" else pointwise(*request), name)
    assert float(row[name]) == pytest.approx(score, abs=5e-5)
    assert float(row.get("p_corrected", row["p"])) == p


@needs_real_files
def test_three_flanker_channels_as_levels():
    data = [waveforms_of(path)[0, 9:12, None] for path in flankers(4)]
    request = [write_people(data, rate=500, start_ms=-200), "--anova --window 100:700"]
    point, cluster = extreme(pointwise(*request), "statistic"), clusters(*request)[0]
    assert float(point["statistic"]) == pytest.approx(46.7724, abs=5e-5)
    assert float(cluster["mass"]) == pytest.approx(296.3713, abs=5e-5)
    assert (float(point["p_corrected"]), float(cluster["p"])) == (12 / 1296, 84 / 1296)


def test_five_positive_values_have_a_one_tailed_p_of_1_in_32():
    files = write_people(np.arange(1.0, 6)[:, None, None, None] * np.ones(40))
    rows = pointwise(files, "--baseline none --window 0:20 --tail greater")
    assert numbers(rows, "p_corrected").tolist() == [1 / 32] * 3
