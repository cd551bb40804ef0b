"""Filters, against ERPLAB's and SciPy's."""

import numpy as np
import pytest
from scipy import signal

from support import (
    DATA,
    GRAND,
    MEAN,
    assert_same,
    backends,
    load_erp,
    measure,
    refusal,
    run,
    waveforms_of,
    write_erp,
)

S1 = GRAND / "s1.erp"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("lp30_o2", "--lowpass 30"),
        ("lp30_o4", "--lowpass 30 --order 4"),
        ("lp10_o8", "--lowpass 10 --order 8"),
        ("lp20_o4_subset", "--lowpass 20 --order 4 --filter-channels 2,4 --filter-bins 1,3"),
        ("hp1_o2", "--highpass 1"),
        ("hp0p1_o2_dc", "--highpass 0.1 --remove-dc"),
        ("hp2_o4", "--highpass 2 --order 4"),
        ("hp2_o8_dc", "--highpass 2 --order 8 --remove-dc"),
        ("bp0p1_30_o2_dc", "--highpass 0.1 --lowpass 30 --remove-dc"),
        ("bp1_20_o4", "--highpass 1 --lowpass 20 --order 4"),
        ("bp2_20_o8", "--highpass 2 --lowpass 20 --order 8"),
    ],
)
def test_every_field_matches_erplabs(name, options):
    run("transform", S1, options, f"-o {name}.erp")
    ours, theirs = load_erp(f"{name}.erp"), load_erp(DATA / f"erplab/3-filter/{name}.erp")
    assert ours.bindata == pytest.approx(theirs.bindata, abs=1e-7)
    assert_same(ours, theirs, name, unlike=["bindata"])


@pytest.mark.parametrize(
    ("kind", "hz", "order"), [("high", 0.01, 8), ("low", 0.01, 8), ("low", 499, 6)]
)
def test_extreme_cutoffs_are_stable(kind, hz, order):
    waves = np.random.default_rng(1).normal(size=(1, 19, 3000)).cumsum(axis=-1) + 500
    run(
        "transform",
        write_erp("s.erp", waves, rate=1000),
        f"--{kind}pass {hz} --order {order} -o f.erp",
    )
    sections = signal.butter(order // 2, hz, kind, fs=1000, output="sos")
    expected = signal.sosfiltfilt(sections, waves, padlen=3 * order // 2)
    assert waveforms_of("f.erp") == pytest.approx(expected, abs=1e-3)


def erplabs_fir(taps, hz, passes_dc):
    first = signal.firwin(taps, hz, pass_zero=passes_dc, fs=250)
    grid = np.arange(1251) / 10
    shoulder = grid[np.abs(np.abs(signal.freqz(first, worN=grid, fs=250)[1]) ** 2 - 0.707).argmin()]
    moved = (0.707 * hz - 0.25 * shoulder - 0.003981071705535 * (hz - shoulder)) / 0.457
    return signal.firwin(taps, moved, pass_zero=passes_dc, fs=250)


@pytest.mark.parametrize(
    ("kind", "hz", "order", "taps"),
    [("low", 30, 36, 19), ("low", 25, 42, 22), ("high", 20, 54, 29)],
)
def test_fir_follows_erplabs_recipe(kind, hz, order, taps):
    result = run("transform", S1, f"--{kind}pass {hz} --order {order} --design fir -o f.erp")
    coefficients = erplabs_fir(taps, hz, kind == "low")
    expected = signal.filtfilt(coefficients, 1, waveforms_of(S1), padlen=3 * (taps - 1))
    assert waveforms_of("f.erp") == pytest.approx(expected, abs=1e-9)
    (warning,) = result.stderr.splitlines()
    assert "data quality" in warning


def test_an_fir_band_passes_only_its_band():
    sines = np.sin(2 * np.pi * np.outer([2, 30, 80], np.arange(1000) / 250))
    path = write_erp("s.erp", [sines], rate=250)
    run("transform", path, "--highpass 15 --lowpass 45 --order 200 --design fir -o f.erp")
    middle = waveforms_of("f.erp")[0, :, 300:700]
    assert middle == pytest.approx(sines[:, 300:700] * [[0], [1], [0]], abs=0.01)
    assert "not 50%" in run("transform", path, "--lowpass 30 --design fir -o f.erp").stderr


def test_dc_removal_alone():
    run("transform", S1, "--remove-dc --filter-bins 2 -o f.erp")
    expected = waveforms_of(S1).copy()
    expected[1] -= expected[1].mean(axis=-1, keepdims=True)
    assert waveforms_of("f.erp") == pytest.approx(expected)


@pytest.mark.parametrize("options", ["--highpass 1 --order 6", "--design fir --order 20"])
def test_back_ends_agree_to_the_bit(options):
    tables = [
        measure(S1, MEAN, "--lowpass 20", options, f"--backend {name}") for name in backends()
    ]
    assert all(table == tables[0] for table in tables)


@pytest.mark.parametrize(
    ("options", "code", "naming"),
    [
        ("--lowpass 125", 1, ["s1.erp", "125", "Nyquist"]),
        ("--lowpass 30 --order 60", 1, ["too short", "175", "58"]),
        ("--lowpass 30 --order 3", 2, ["order 3", "even"]),
        ("--lowpass 0", 2, ["cutoff 0"]),
        ("--lowpass 30Hz", 2, ["30Hz"]),
        ("--lowpass 1 --highpass 30", 2, ["swap"]),
        ("--order 4", 2, ["no filter"]),
        ("--lowpass 30 --filter-channels Oz", 1, ["Oz"]),
    ],
)
def test_refusals(options, code, naming):
    refusal("measure", S1, MEAN, options, code=code, naming=naming)
