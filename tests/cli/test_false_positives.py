"""With no true effect, tests should reject 5% of the time. `pytest -s` prints the rates."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from support import numbers, table, write_erp, write_table

PEOPLE, STUDIES, CHANNELS = 16, 1000, 4
LATENCY = "--window 200:500 --measure fractional-area-latency --area positive"


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    """Two conditions with the same P3, as pairs of bins and as difference waves."""
    folder = tmp_path_factory.mktemp("null")
    random = np.random.default_rng(1)
    times = np.arange(-100, 600, 10)
    for name in ("pairs", "differences"):
        (folder / name).mkdir()
    for person in range(PEOPLE):
        latency = random.normal(350, 25, (STUDIES, 1, 1, 1))
        noise = lfilter([0.5], [1, -0.8], random.normal(size=(STUDIES, 2, CHANNELS + 1, 70)))
        waves = 6 * np.exp(-(((times - latency) / 85) ** 2)) + noise[:, :, 1:] + noise[:, :, :1]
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


@pytest.mark.parametrize("design", ["--measure areap", "--measure mean --groups table.csv"])
def test_permuting_one_bin(studies, design):
    write_table("ab" * (PEOPLE // 2))
    rows = table("permute", studies / "differences", design, "--window 200:500 --draws 199")
    assert_five_percent(numbers(rows, "p")[::CHANNELS])
    assert_five_percent(numbers(rows, "p_corrected").reshape(-1, CHANNELS).min(axis=1))


def test_permuting_a_contrast(studies):
    request = f"{LATENCY} --convention continuous --contrast 2-1 --draws 199"
    assert_five_percent(numbers(table("permute", studies / "pairs", request), "p"))


@pytest.mark.parametrize(
    "measure", [LATENCY, "--window 200:500 --measure fractional-peak-latency --neighborhood 3"]
)
def test_the_jackknife_t_of_exact_latencies_is_not_liberal(studies, measure):
    rows = table("jackknife", studies / "pairs", measure, "--contrast 2-1 --convention continuous")
    assert 0.01 < rate(numbers(rows, "p")) <= stats.binom.ppf(0.9995, STUDIES, 0.05) / STUDIES
