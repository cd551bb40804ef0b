"""Each of merp's functions, on waveforms whose answers can be worked out on paper."""

import numpy as np
import pytest

from erpss import merp, write_average
from support import (
    MERPS_MEASURES,
    backends,
    measure,
    numbers,
    smooth_noise,
    table,
    write_erp,
    write_every_measure,
    write_set,
)

#       0  10  20  30  40  50  60  70  80  90 100 110 ms
WAVE = [0, -1, 2, 6, 10, 4, 1, -3, -8, -2, 3, 12]
NP = "no such peak polarity"

CASES = [
    ("meana 20 50", "5.50", []),
    ("meana 29 59", "5.50", []),
    ("rms 70 80", "6.04", []),
    ("ppa 0 100", "18.00", []),
    ("pkl 0 100 +", "40", []),
    ("pkl 120 150 -", "150", []),
    ("pkl 70 90 +", "90", [NP]),
    ("pka 0 100 -", "-8.00", []),
    ("pka 20 60 -", "1.00", [NP]),
    ("pka 0 100 x", "0.00", ["bad sign arg"]),
    ("pkla 0 100 - surplus", "80 -8.00", []),
    ("centroid 20 50 +", "38", []),
    ("centroid 120 150 +", "135", []),
    ("centroid 70 90 +", "80", [NP]),
    ("fpl 30 60 + .5", "20", []),
    ("fpl 30 60 + .6", "20", []),
    ("fpl 30 60 + 0", "0", []),
    ("fpa 30 60 + .15", "-1.00", []),
    ("fplf 30 60 + .4", "60", []),
    ("fpaf 70 80 - .5", "-2.00", []),
    ("lpkl 0 100 + 2", "40", []),
    ("lpkl 40 40 + 0", "40", []),
    ("lpkl 0 30 - 2", "10", ["no local minimum"]),
    ("lpka 50 100 + 1", "4.00", ["no local maximum"]),
    ("lpka 50 100 - 1", "-8.00", []),
    ("lfpl 0 100 + .5 1", "20", []),
    ("lfpl 70 90 + .6 1", "60", ["no local maximum", NP]),
    ("fal 20 60 + .5", "50", []),
    ("fal 20 60 + 1", "70", []),
    ("fal 60 90 +- .5", "90", []),
    ("fal 20 60 - .5", "0", ["no such area polarity"]),
    ("faa 0 90 - .5", "-70.00", []),
    ("faa 0 90 +- .5", "45.00", []),
    ("faa 20 60 - .5", "0.00", ["no such area polarity"]),
    ("npppa 0 110", "20.00", []),
    ("npppa 0 100", "11.00", ["subsequent largest positive peak is beyond measurement window"]),
    ("pnppa 0 100", "18.00", []),
    ("pnppa 0 70", "13.00", ["subsequent largest negative peak is beyond measurement window"]),
    ("lnpppa 0 50 1", "11.00", []),
    ("lnpppa 0 100 1", "11.00", ["no local maximum"]),
    ("lpnppa 0 100 1", "18.00", []),
    ("lpnppa 50 70 1", "7.00", ["no local maximum", "no local minimum"]),
    ("abblat 0 110 - 30", "70", []),
    ("abblat 30 110 + 40", "30", []),
    ("abblat 0 110 - 31", "0", ["no stretch exceeds 31 msec"]),
    ("abblat 0 110 - 2.5", "0", ["bad stretch length"]),
    ("bonslat 0 110 - 3", "10", []),
    ("bonslat 20 60 - 3", "0", ["no stretch exceeds factor*baseline"]),
    ("bonslat 0 110 + 0", "0", ["bad factor"]),
    ("pxonslat 0 60 .3 .7", "15", []),
    ("pxonslat 0 60 .7 .3", "0", ["reversed latency"]),
    ("pxonslat 0 60 .3 .5", "0", ["poorly shaped peak"]),
    ("nxonslat 70 90 .2 .5", "62", []),
    ("nxonslat 20 30 .9 1", "0", [NP, "poorly shaped peak"]),
    ("mnarndpk 0 60 + 39", "6.67", []),
    ("mnarndpk 0 60 + 100", "0.00", ["window goes outside of epoch"]),
    ("slope 20 40 1", "400.00", []),
    ("slope 0 40 4", "122.92", []),
    ("slope 20 40 0", "0.00", ["0 points to average"]),
    ("pks 0 60 +", "366.67", []),
    ("pks 70 90 +", "0.00", []),
]


@pytest.mark.parametrize(("line", "values", "errors"), CASES)
def test_value_and_soft_errors(line, values, errors):
    name, rest = line.split(maxsplit=1)
    write_average("a.avg", [[WAVE]])
    result = merp("-d", lines=["file a.avg", f"{name} 0 0 * {rest}"])
    assert result.stdout.split() == values.split()
    tags = ["lpk" if error.startswith("no local") else name for error in errors]
    expected = [
        f"{tag} - {error}.\nMeasurement error at line 2 of stdin\n"
        for tag, error in zip(tags, errors, strict=True)
    ]
    assert result.stderr == "".join(expected)


def test_an_onset_must_exceed_the_baselines_largest_run():
    write_average("a.avg", [[[2, 2, -4, 0, 8, 0, 4, 5]]], presam=40)
    lines = ["bonslat 0 0 * 0 40 + 2", "nobaseline", "bonslat 0 0 * 0 40 + 1.9"]
    assert merp("-d", lines=["file a.avg", *lines]).stdout.split() == ["20", "0"]


def test_the_baseline_is_cut_to_a_whole_count_toward_zero():
    write_average("a.avg", [[[-1, -2, 100, 7]], [[1, 2, 100, 7]]], presam=20, pp10uv=20)
    lines = ["file a.avg", "meana 0 0 * 10 10", "meana 1 0 * 10 10"]
    assert merp("-d", lines=lines).stdout.split() == ["4.00", "3.00"]
    options = "--measure amplitude --window 10 --convention merp"
    assert numbers(measure("a.avg", options)).tolist() == [4, 3]
    uncut = write_erp("a.erp", [[[-1, -2, 100, 7]]], start_ms=-20)
    assert numbers(measure(uncut, options)).tolist() == [8.5]


@pytest.mark.parametrize(
    ("options", "erplab", "continuous"),
    [
        ("rms --window 20:40", (140 / 3) ** 0.5, (248 / 6) ** 0.5),
        ("peak-to-peak --window 24:76", 18, 13),
        ("ordered-peak-to-peak --window 0:100 --polarity negative", 11, 11),
        ("centroid-latency --window 20:40", 110 / 3, 100 / 3),
        ("fractional-peak-amplitude --window 0:60", 2, 5),
        ("fractional-area-amplitude --window 20:40 --fraction 0.25", 0.03, 0.03),
        ("sustained-onset-latency --window 0:100 --duration 45", 20, 40 / 3),
        ("sustained-onset-latency --window 0:100 --duration 50", 20, np.nan),
        ("baseline-onset-latency --window 50:100 --polarity negative", 70, 62.5),
        (
            "extrapolated-onset-latency --window 0:60 --fraction 0.1",
            10 + 20 / 7,
            50 / 3 - 55 / 21,
        ),
        ("mean-around-peak --window 0:60 --width 20", 20 / 3, 20 / 3),
        ("slope --window 24:44", 400, 200),
        ("slope --window 20:40 --points 3", 650 / 3, 262.5),
        ("peak-slope --window 0:60", 1100 / 3, 375),
    ],
)
def test_under_the_other_conventions(options, erplab, continuous):
    files = write_erp("up.erp", [[WAVE]], start_ms=0), write_average("up.avg", [[WAVE]])
    for convention, value in (("erplab", erplab), ("continuous", continuous)):
        rows = measure(*files, "--baseline none --measure", options, "--convention", convention)
        assert numbers(rows) == pytest.approx([value, value], rel=1e-6, nan_ok=True)


def test_they_are_resampled_like_any_other():
    plan = write_every_measure(*MERPS_MEASURES)
    waves = smooth_noise(4, 2, 1)
    files = [write_erp(f"s{i}.erp", wave) for i, wave in enumerate(waves)]
    whole = numbers(measure(write_erp("all.erp", waves.mean(axis=0)), plan))
    left_out = table("jackknife", files, plan)
    assert numbers(left_out[: len(whole)], "grand_value") == pytest.approx(whole, nan_ok=True)
    for name in backends():
        tests = table("permute", files, plan, "--contrast 1-2 --backend", name)
        expected = whole[::2] - whole[1::2]
        assert numbers(tests, "estimate") == pytest.approx(expected, abs=1e-6, nan_ok=True)
    smes = table("sme", write_set("s.set", waves[:, 0], "xxxx"), plan, "--draws 50")
    assert numbers(smes) == pytest.approx(whole[::2], nan_ok=True)
