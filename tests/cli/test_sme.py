"""Resampling epochs: the bootstrapped SME, and shuffled labels."""

from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from support import (
    DATA,
    GRAND,
    MEAN,
    backends,
    column,
    levels,
    load_erp,
    measure,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_every_measure,
    write_set,
)

CASES = DATA / "erplab/1-average"
A = CASES / "setA.set"


def test_the_sme_of_a_mean_tends_to_erplabs_analytic_one():
    rows = table("sme", A, MEAN, "--baseline none --draws 100000")
    theirs = load_erp(CASES / "A_good.erp")
    n = theirs.ntrials.accepted[:, None]
    expected = theirs.dataquality[2].data[:, 3].T * np.sqrt((n - 1) / n)
    assert numbers(rows, "sme") == pytest.approx(expected.ravel(), rel=0.01)
    assert column(rows, "value") == column(measure(A, MEAN, "--baseline none"), "value")

    difference = table("sme", A, MEAN, "--baseline none --draws 100000 --contrast 2-1")
    assert numbers(difference, "sme") == pytest.approx(np.hypot(*expected[:2]), rel=0.01)
    assert numbers(difference) == pytest.approx(numbers(rows[5:10]) - numbers(rows[:5]))
    assert difference[0]["bin"] == "2-1"


def test_the_sme_of_a_latency_is_the_sd_over_all_possible_draws():
    epochs = smooth_noise(4, 3)
    options = "--measure peak-latency --window 0:250 --draws 200000"
    rows = table("sme", write_set("s.set", epochs, "xxxx"), options)
    averages = epochs[list(product(range(4), repeat=4))].mean(axis=1)
    expected = (10 * averages[..., 10:36].argmax(axis=-1)).std(axis=0)
    assert numbers(rows, "sme") == pytest.approx(expected, rel=0.02)


def test_the_rms_is_across_files():
    # Two epochs d apart have an SME of d / sqrt(8).
    files = [write_set(f"s{d}.set", levels([0], [d * 8**0.5]), "xx") for d in (3, 4)]
    rows = table("sme", files, MEAN, "--draws 200000")
    assert numbers(rows, "sme") == pytest.approx([3, 4], rel=0.01)
    assert numbers(rows, "rms_sme") == pytest.approx(np.sqrt(np.mean(numbers(rows, "sme") ** 2)))
    assert column(rows, "rms_files") == ["2", "2"]


def test_unscored_draws_and_empty_bins_are_reported():
    path = write_set("s.set", levels([-3], [1], [5]), "xxy")
    options = "--measure fractional-area-latency --area positive --window 100:200 --min-trials 2"
    result = run("sme", path, options)
    gappy, empty = parse(result.stdout)
    assert float(gappy["unscored"]) == pytest.approx(7500, rel=0.03)
    assert (empty["status"], empty["sme"]) == ("empty-bin", "NaN")
    assert "unscored" in result.stderr
    refusal("sme", path, options, "--strict -q", naming=["s.set", "bin 1", "no-area"])


@pytest.mark.parametrize("command", ["sme --bins 3", "permute --contrast 1-2"])
def test_transforms_act_as_if_on_each_draws_averages(command):
    """Raising to the power of one changes nothing, but makes each draw's averages be computed."""
    files = [write_set(f"s{i}.set", smooth_noise(9 + i, 3), "xyyxyxxyyx"[: 9 + i]) for i in (0, 1)]
    steps = ["--equation", "ch2 = ch2 - ch1 + 3", "--equation", "b3 = b1 - 2 * b2"]
    options = "--measure peak-amplitude --window 50:200 --lowpass 20 --baseline none --draws 300"
    fused = table(command, files, options, steps)
    direct = table(command, files, options, steps, ["--equation", "ch3 = ch3 ^ 1"])
    for name in ("sme",) if "sme" in command else ("estimate", "p", "p_corrected"):
        assert numbers(fused, name) == pytest.approx(numbers(direct, name))


def test_a_nonlinear_equation_is_applied_after_averaging():
    path = write_set("s.set", levels([-2], [2]), "xx")
    (row,) = table("sme", path, MEAN, ["--equation", "b1 = abs(b1)"])
    assert float(row["sme"]) == pytest.approx(1, rel=0.01)


def test_smes_depend_only_on_the_seed():
    request = [
        "sme",
        write_set("s.set", smooth_noise(37, 2), "xy" * 18 + "x"),
        write_every_measure(),
        "--draws 600",
    ]
    rows = table(*request)
    assert table(*request, "--threads 1") == table(*request, "--threads 3") == rows
    assert column(table(*request, "--bins y"), "sme") == [r["sme"] for r in rows if r["bin"] == "2"]
    assert column(table(*request, "--seed 2"), "sme") != column(rows, "sme")
    for name in backends():
        other = numbers(table(*request, f"--backend {name}"), "sme")
        assert other == pytest.approx(numbers(rows, "sme"), rel=1e-6, nan_ok=True)


def test_shuffled_labels_run_through_every_arrangement():
    epochs = smooth_noise(9, 2)
    people = [(epochs[:4], "xyyx"), (epochs[4:], "yxyyy")]
    files = [write_set(f"s{i}.set", *person) for i, person in enumerate(people)]
    options = "--measure area --area negative --window 50:200 --baseline none --contrast x-y"
    rows = table("permute", files, options, "--null null.csv")

    def area(*choices):
        waves = [
            own[list(xs)].mean(0) - np.delete(own, xs, 0).mean(0)
            for (own, _), xs in zip(people, choices, strict=True)
        ]
        return np.trapezoid(np.maximum(-np.mean(waves, axis=0), 0)[:, 15:31], dx=0.01)

    null = np.array(
        [area(*pair) for pair in product(combinations(range(4), 2), combinations(range(5), 1))]
    )
    observed = area((0, 3), (1,))
    assert numbers(rows, "estimate") == pytest.approx(observed)
    assert numbers(rows, "p") == pytest.approx((null >= observed).mean(axis=0))
    drawn = numbers(parse(Path("null.csv").read_text())).reshape(30, 2)
    assert np.sort(drawn, axis=0) == pytest.approx(np.sort(null, axis=0))
    assert [rows[0][name] for name in ("test", "tail", "exact", "bin")] == [
        "trial-shuffle",
        "greater",
        "yes",
        "1-2",
    ]


def test_shuffled_labels_keep_the_false_positive_rate():
    """Each channel is a study without an effect, whose bins differ in their trial counts."""
    noise = np.random.default_rng(5).normal(size=(4, 30, 600, 12))
    files = [
        write_set(f"s{i}.set", one, "x" * 6 + "y" * 24, start_ms=-20) for i, one in enumerate(noise)
    ]
    options = "--measure area --area positive --window 20:80 --contrast x-y --draws 199"
    assert 0.025 < np.mean(numbers(table("permute", files, options), "p") <= 0.05) < 0.075


@pytest.mark.parametrize("command", ["sme", "permute"])
def test_the_page_shows_the_difference_wave_and_its_draws(tab, command):
    rows = table(command, A, CASES / "setB.set", MEAN, "--contrast 2-1 --view page.html")
    tab.open(fragment="file=1&channel=2")
    assert tab.place()[1] == "Right target - Left target"
    value = float(rows[1].get("value") or rows[1]["estimate"])
    assert tab.lines(".marker", "#distribution")[0][:, 0] == pytest.approx(value, abs=0.01)
    assert tab.lines(".marker", "#finding-waveforms")[0][:, 1] == pytest.approx(value, abs=0.02)
    assert "in the difference wave Right target - Left target" in tab.texts("#methods")[0]


def test_refusals():
    path = write_set("s.set", smooth_noise(6, 1), "xyzxyz")
    refusal("sme", GRAND / "s1.erp", MEAN, naming=["s1.erp", ".set"])
    refusal("sme", path, MEAN, "--draws 1", code=2, naming=["draws 1"])
    refusal("permute", A, MEAN, "--contrast 2-3", naming=["epoch 3", "both"])
    latency = "--measure peak-latency --window 0:100 --contrast 2-1"
    refusal("permute", path, latency, code=2, naming=["peak-latency", "--shuffle people"])
    refusal("permute", path, MEAN, ["--equation", "b1=b1+b3"], "--contrast 1-2", naming=["3 bins"])
    averaged = write_erp("s.erp", smooth_noise(3, 1), bins=list("xyz"))
    refusal("permute", path, averaged, MEAN, "--contrast 2-1", naming=["s.erp", "averaged"])
