"""The measures above a raised floor, and the onset at a threshold."""

from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from support import (
    FLANKER,
    column,
    measure,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_people,
)

TIMES = np.arange(40) * 10.0 - 100
EDGES = "floor-onset-latency,floor-offset-latency,floor-width"
ALL = f"--measure {EDGES},floor-area,floor-area-latency"
# It dips to -2 at 50 ms, peaks at 8 at 150 ms, and is back at 0 at 230 ms.
WAVE = np.interp(TIMES, [0, 50, 150, 230], [0, -2, 8, 0])


def scores(wave, *words):
    return measure(write_erp("s.erp", np.reshape(wave, (1, 1, -1))), *words)


@pytest.mark.parametrize("convention", ["erplab", "continuous"])
@pytest.mark.parametrize(("sign", "polarity"), [(1, "positive"), (-1, "negative")])
def test_a_triangle(convention, sign, polarity):
    request = f"--convention {convention} --polarity {polarity} --window 80:280"
    rows = scores(sign * WAVE, ALL, request)
    assert numbers(rows) == pytest.approx([110, 190, 80, 80 * 4 / 2 / 1000, 150])
    assert set(column(rows, "status")) == {"ok"}
    # The floor is now at 3, halfway from -2 to 8.
    rows = scores(sign * WAVE, ALL, request, "--counter-window 0:100")
    assert numbers(rows) == pytest.approx([100, 200, 100, 100 * 5 / 2 / 1000, 150])


def test_floor_is_the_share_for_areas_and_fraction_that_for_the_rest():
    rows = scores(WAVE, ALL, "--window 80:280 --floor 0.75 --fraction 0.125")
    # An eighth of the area is a quarter of the rising half, which is half its time.
    assert numbers(rows) == pytest.approx([80, 220, 140, 40 * 2 / 2 / 1000, 140])


def test_the_width_of_the_peak_is_0_unless_it_is_given():
    plain = scores(WAVE, "--measure floor-onset-latency,mean-around-peak --window 80:280")
    assert numbers(plain) == pytest.approx([110, np.mean([6, 7, 8, 7, 6])])
    wide = scores(WAVE, "--measure floor-onset-latency --window 80:280 --width 50")
    assert numbers(wide) == pytest.approx(70 + 10 * 6.8 / 2)


def test_the_search_ends_at_the_windows_edge_or_at_the_counter_peak():
    rows = scores(WAVE, ALL, "--window 120:280")
    assert column(rows, "status") == ["no-crossing", "ok", *["no-crossing"] * 3]
    assert np.isnan(numbers(rows)[[0, 2]]).all()
    assert numbers(rows)[3] == pytest.approx((160 - 10 * 1 / 2) / 1000)
    beyond = scores(WAVE, "--measure floor-onset-latency --window 120:280 --counter-window 0:100")
    assert numbers(beyond) == pytest.approx(100)


def test_the_whole_window_has_every_lobe():
    twice = np.interp(TIMES, [0, 50, 100, 150, 200], [0, 8, 0, 6, 0])
    request = "--measure floor-area --window 0:250"
    assert numbers(scores(twice, request)) == pytest.approx(0.1)
    assert numbers(scores(twice, request, "--whole-window")) == pytest.approx(0.1 + 0.1 / 3)


@pytest.mark.parametrize(
    ("wave", "more", "statuses"),
    [
        (WAVE - 20 * (TIMES > 0), "", ["no-crossing"] * 3 + ["no-area"] * 2),
        (TIMES, "--neighborhood 1", ["no-local-peak"] * 5),
        (WAVE, "--neighborhood 1 --counter-window 80:140", ["no-second-peak"] * 5),
        (WAVE, "--width 400", ["outside-epoch"] * 5),
        (np.where(TIMES == 20, np.nan, WAVE), "--counter-window 10:60", ["missing-data"] * 5),
    ],
)
def test_statuses(wave, more, statuses):
    rows = scores(wave, ALL, "--window 80:280", more)
    assert column(rows, "status") == statuses
    assert np.isnan(numbers(rows)).all()


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("--window 0:280", 25),
        ("--window 0:280 --duration 50", 25),
        ("--window 0:280 --duration 51", 112.5),
        ("--window 30:280", 112.5),
        ("--window 0:280 --duration 200", np.nan),
        ("--window 130:280", np.nan),
    ],
)
def test_the_onset_at_a_threshold(more, expected):
    wave = np.interp(TIMES, [0, 50, 100, 150, 250], [0, 4, 0, 8, 0])
    request = f"--measure threshold-onset-latency {more}"
    for sign, words in [(1, "2"), (-1, "-2 --polarity negative"), (-1, "2 --polarity negative")]:
        (row,) = scores(sign * wave, request, f"--threshold={words}")
        assert float(row["value"]) == pytest.approx(expected, nan_ok=True)
        assert row["status"] == ("no-onset" if np.isnan(expected) else "ok")


def by_brute_force(points, wave):
    """On a grid so fine that no crossing needs solving."""
    fine = np.arange(52, 233.0001, 0.001)
    line = np.interp(fine, points, wave)
    inside = (points >= 52) & (points <= 233)
    peak = np.searchsorted(fine, points[inside][wave[inside].argmax()] - 1e-6)
    above = line - line[peak] / 2
    first = np.max(np.flatnonzero(above[:peak] <= 0), initial=0)
    last = peak + np.min(np.flatnonzero(above[peak:] <= 0), initial=len(fine) - 1 - peak)
    running = np.cumsum(np.maximum(above[first:last], 0)) * 1e-6
    return running[-1], fine[first + np.searchsorted(running, running[-1] / 2)]


@pytest.mark.parametrize("interp", [1, 4])
def test_noise_agrees_with_brute_force(interp):
    waves = smooth_noise(1, 12) + 30 * np.exp(-(((TIMES - 150) / 50) ** 2))
    request = f"--window 52:233 --baseline none --convention continuous --interp {interp}"
    rows = measure(write_erp("s.erp", waves), "--measure floor-area,floor-area-latency", request)
    points = np.linspace(-100, 290, 39 * interp + 1)
    expected = [by_brute_force(points, CubicSpline(TIMES, wave)(points)) for wave in waves[0]]
    assert numbers(rows) == pytest.approx(np.transpose(expected).ravel(), rel=1e-4)


@pytest.mark.parametrize("backend", ["scalar", "auto"])
def test_each_leave_one_out_average_and_draw_has_its_own_floor(backend):
    waves = smooth_noise(4, 2, 1) / 3 + WAVE
    files = write_people(waves)
    request = f"{ALL},threshold-onset-latency --threshold 3 --window 80:280 --interp 3"
    others = [np.delete(waves, person, axis=0).mean(axis=0) for person in range(4)]
    alone = [numbers(measure(write_erp("mean.erp", one), request)) for one in others]
    left_out = table("jackknife", files, request, f"--backend {backend}")
    assert numbers(left_out) == pytest.approx(np.ravel(alone), nan_ok=True)

    run("permute", files, request, f"--contrast 2-1 --null null.csv --backend {backend}")
    drawn = numbers(parse(Path("null.csv").read_text()))
    swapped = np.concatenate([waves[:1, ::-1], waves[1:]]).mean(axis=0)
    expected = np.diff(numbers(measure(write_erp("mean.erp", swapped), request)).reshape(-1, 2))
    for difference in expected.ravel():
        assert np.isclose(drawn, difference).any()


@needs_real_files
def test_the_flanker_study():
    run("grand-average", FLANKER, "-o grand.erp")
    wave = "grand.erp --bins 1 --channels 11 --convention continuous"
    request = f"{wave} --window 250:700"
    for more, expected in [
        ("", [315.159, 554.843, 239.684, 0.341464, 416.942]),
        ("--counter-window 150:300", [308.810, 592.195, 283.385, 0.444844, 420.800]),
    ]:
        assert numbers(measure(request, ALL, more)) == pytest.approx(expected, rel=2e-6)
    onset = measure(request, "--measure threshold-onset-latency --threshold 2")
    assert numbers(onset) == pytest.approx(313.879, abs=5e-4)
    peaks = "--measure peak-amplitude,peak-latency"
    assert numbers(measure(request, peaks)) == pytest.approx([4.17167, 418], abs=5e-6)
    counter = measure(wave, peaks, "--window 150:300 --polarity negative")
    assert numbers(counter) == pytest.approx([-0.80284, 210], abs=5e-6)


@pytest.mark.parametrize(
    ("words", "code", "naming"),
    [
        ("floor-area --floor 50", 2, ["floor 50", "0.5"]),
        ("floor-area --fraction 0.3", 2, ["fraction 0.3", "choose floor"]),
        ("floor-onset-latency --floor 0.3", 2, ["floor 0.3", "choose fraction"]),
        ("floor-area --convention merp", 2, ["merp", "floor-area"]),
        ("floor-area --width=-5", 2, ["width -5"]),
        ("floor-area --width 0.02", 1, ["width 0.02", "as 20"]),
        ("threshold-onset-latency --threshold 2 --duration 0.05", 1, ["duration 0.05", "as 50"]),
        ("floor-area --area negative", 2, ["choose a polarity"]),
        ("floor-area --counter-window 100", 2, ["counter-window 100"]),
        ("floor-area --counter-window 400:500", 1, ["s.erp", "counter-window 400:500"]),
        ("mean --counter-window 0:50", 2, ["counter-window 0:50"]),
        ("threshold-onset-latency", 2, ["--threshold 2"]),
        ("threshold-onset-latency --threshold=-2", 2, ["--polarity negative"]),
    ],
)
def test_bad_requests(words, code, naming):
    path = write_erp("s.erp", WAVE[None, None])
    refusal("measure", path, f"--window 80:280 --measure {words}", code=code, naming=naming)


@pytest.mark.parametrize(
    ("words", "warns"),
    [
        ("", False),
        ("--floor 0.3", True),
        ("--fraction 0.3", True),
        ("--floor 0.3 --fraction 0.3", False),
    ],
)
def test_moving_one_of_two_floors_gets_a_warning(words, warns):
    said = run("measure", write_erp("s.erp", WAVE[None, None]), ALL, "--window 80:280", words)
    assert ("the floors differ" in said.stderr) == warns


def test_the_methods_state_the_floor():
    words = "--measure floor-area --window 80:280 --floor 0.3 --counter-window 0:100 --width 20"
    methods = run("measure", write_erp("s.erp", WAVE[None, None]), words, "--methods").stderr
    for part in ("30% of the way", "opposite peak of 0 to 100 ms", "20 ms around"):
        assert part in methods
