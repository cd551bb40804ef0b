"""With no true effect, tests should reject 5% of the time. `pytest -s` prints the rates."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from support import needs_bindings, numbers, table, write_erp, write_table

PEOPLE, STUDIES, CHANNELS = 16, 1000, 4
TIMES = np.arange(-100, 600, 10)
LATENCY = "--window 200:500 --measure fractional-area-latency --area positive"


def null_waves(random, count, bins, channels):
    """P3s that each have their own latency, in noise that the channels partly share."""
    latency = random.normal(350, 25, (count, 1, 1, 1))
    noise = lfilter([0.5], [1, -0.8], random.normal(size=(count, bins, channels + 1, len(TIMES))))
    return 6 * np.exp(-(((TIMES - latency) / 85) ** 2)) + noise[:, :, 1:] + noise[:, :, :1]


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    """Two conditions with the same P3, as pairs of bins and as difference waves."""
    folder = tmp_path_factory.mktemp("null")
    random = np.random.default_rng(1)
    for name in ("pairs", "differences"):
        (folder / name).mkdir()
    for person in range(PEOPLE):
        waves = null_waves(random, STUDIES, 2, CHANNELS)
        # Studies are channels for uncorrected tests, and bins for corrected ones.
        write_erp(
            folder / f"pairs/s{person + 1}.erp", waves[:, :, 0].swapaxes(0, 1), compress=False
        )
        differences = waves[:, 1] - waves[:, 0]
        write_erp(folder / f"differences/s{person + 1}.erp", differences, compress=False)
    return folder


def rate(p_values):
    assert len(p_values) == STUDIES
    share = np.mean(p_values <= 0.05)
    print(f"\n{share:.1%} of {STUDIES}, {np.isnan(p_values).sum()} without a p")
    return share


def assert_five_percent(p_values):
    low, high = stats.binom.interval(0.999, STUDIES, 0.05)
    assert low <= rate(p_values) * STUDIES <= high


def assert_at_most_five_percent(p_values):
    assert rate(p_values) * STUDIES <= stats.binom.ppf(0.9995, STUDIES, 0.05)


@pytest.mark.parametrize("design", ["--measure areap", "--measure mean --groups table.csv"])
def test_permuting_one_bin(studies, design):
    write_table("ab" * (PEOPLE // 2))
    rows = table("permute", studies / "differences", design, "--window 200:500 --draws 1999")
    assert_five_percent(numbers(rows, "p")[::CHANNELS])
    for corrected in ("p_corrected", "p_min_p"):
        assert_five_percent(numbers(rows, corrected).reshape(-1, CHANNELS).min(axis=1))


def test_permuting_a_contrast(studies):
    request = f"{LATENCY} --convention continuous --contrast 2-1 --draws 199"
    assert_five_percent(numbers(table("permute", studies / "pairs", request), "p"))


@pytest.mark.parametrize(
    "measure", [LATENCY, "--window 200:500 --measure fractional-peak-latency --neighborhood 3"]
)
def test_the_jackknife_t_of_exact_latencies_is_not_liberal(studies, measure):
    rows = table("jackknife", studies / "pairs", measure, "--contrast 2-1 --convention continuous")
    assert 0.01 < rate(numbers(rows, "p")) <= stats.binom.ppf(0.9995, STUDIES, 0.05) / STUDIES


def simulated(command, people, bins, channels, /, **options):
    """The results of each study, from Python, as a thousand processes would take too long."""
    import erpmeter

    random = np.random.default_rng(1)
    with warnings.catch_warnings(action="ignore", category=erpmeter.DataWarning):
        for _ in range(STUDIES):
            waves = null_waves(random, people, bins, channels)
            yield getattr(erpmeter, command)(waves, times=TIMES, threads=1, **options)


AREA_LATENCY = {"measure": "fareaplat", "window": (200, 500), "convention": "continuous"}
WEIGHTED = "(b1 - b2) - (b3 - b4)"


@needs_bindings
def test_every_effect_of_a_mixed_design_with_unequal_groups():
    design = {"factor_bins": "a=1,2", "factor_channels": "b=1:3", "groups": [1] * 8 + [2] * 12}
    studies = simulated("jackknife", 20, 2, 3, **AREA_LATENCY, **design)
    for p_values in np.transpose([one["p_gg"].ravel() for one in studies]):
        assert_five_percent(p_values)


@needs_bindings
@pytest.mark.parametrize(
    ("command", "request_"),
    [("jackknife", AREA_LATENCY), ("permute", {"measure": "mean", "window": (200, 500)})],
)
def test_a_weighted_contrast(command, request_):
    draws = {"draws": 199} if command == "permute" else {}
    studies = simulated(command, PEOPLE, 4, CHANNELS, contrast=WEIGHTED, **request_, **draws)
    p, holm = np.transpose([(one["p"].flat[0], one["p_holm"].min()) for one in studies])
    assert_five_percent(p)
    assert_at_most_five_percent(holm)


@needs_bindings
@pytest.mark.parametrize("correction", ["tmax", "cluster", "tfce", "fdr", "fdr-by"])
@pytest.mark.parametrize(
    "design",
    [{"contrast": "2-1"}, {"bins": 1, "groups": list("ab" * (PEOPLE // 2))}, {"anova": True}],
    ids=["contrast", "groups", "anova"],
)
def test_any_point_of_a_pointwise_test(design, correction):
    Path("pairs.txt").write_text("1 2\n2 3\n3 4\n")
    options = {"correction": correction, "draws": 199, "neighbors": "pairs.txt", **design}
    studies = simulated("pointwise", PEOPLE, 3, CHANNELS, window=(200, 500), **options)
    least = np.array([one["p_corrected"].min() for one in studies])
    # Under dependence, the false discovery rate is only a bound.
    (assert_at_most_five_percent if correction.startswith("fdr") else assert_five_percent)(least)


@needs_bindings
@pytest.mark.parametrize(
    "design",
    [
        {"contrast": "2-1", "measure": "mean,peak-amplitude,areap"},
        {"bins": 1, "groups": list("ab" * (PEOPLE // 2)), "measure": "mean,peak-amplitude"},
        {"contrast": "2-1", "jackknife": True, "measure": "fareaplat", "convention": "continuous"},
    ],
    ids=["contrast", "groups", "jackknife"],
)
def test_both_joint_tests_of_a_multiverse(design):
    choices = {"window": [(200, 400), (250, 450), (300, 500)], "channels": [1, 2]}
    studies = simulated("multiverse", PEOPLE, 2, 2, choices=choices, draws=199, **design)
    for p in np.transpose([(one["p_corrected"].min(), one["p_median_t"][0]) for one in studies]):
        assert_five_percent(p)


@needs_bindings
@pytest.mark.parametrize("scope", ["study", "person"])
def test_a_localizer_with_unequal_trials(erpmeter, scope):
    """Noise alone decides the peak. A plain array has no trial counts, and so must fail."""
    random = np.random.default_rng(1)
    request = {"measure": "mean", "window": (100, 500), "around": 10, "contrast": "2-1"}
    trials = [20.0, 80.0]
    scores = []
    with warnings.catch_warnings(action="ignore", category=erpmeter.DataWarning):
        for _ in range(STUDIES):
            noise = lfilter([1], [1, -0.8], random.normal(size=(PEOPLE, 2, 1, len(TIMES))))
            waves = noise / np.sqrt(trials)[:, None, None]
            people = [
                erpmeter.Erpset("", own, TIMES, 100, ["a", "b"], trials, ["Pz"], ["µV"], [False])
                for own in waves
            ]
            scores += [
                erpmeter.measure(data, times=times, localizer=scope, threads=1, **request).values
                for data, times in [(people, None), (waves, TIMES)]
            ]
    by_study = np.reshape(scores, (STUDIES, 2, PEOPLE))
    weighted, unweighted = stats.ttest_1samp(by_study, 0, axis=2, nan_policy="omit").pvalue.T
    assert_five_percent(weighted)
    assert rate(unweighted) > 0.09
