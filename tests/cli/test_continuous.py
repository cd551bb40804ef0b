"""The continuous convention against brute force on a very fine grid, with SciPy's spline."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from support import DATA, load_erp, measure, numbers

FILE = DATA / "erpsets/hz256.erp"
START, END = 123.4, 567.8
MAPS = {
    "rectified": np.abs,
    "positive": lambda y: np.maximum(y, 0),
    "negative": lambda y: np.maximum(-y, 0),
    "integral": lambda y: y,
}


def dense(start, end):
    return np.linspace(start, end, 200_001)


def curves(interp):
    """The times of the points, and each waveform's baseline-corrected values there."""
    erp = load_erp(FILE)
    times = np.linspace(erp.times[0], erp.times[-1], (len(erp.times) - 1) * interp + 1)
    before = dense(times[0], 0)
    for waveform in erp.bindata.transpose(2, 0, 1).reshape(-1, len(erp.times)):
        points = CubicSpline(erp.times, waveform)(times)
        yield times, points - np.trapezoid(np.interp(before, times, points), before) / -times[0]


def scores(request, interp, window=f"{START}:{END}"):
    options = f"--measure {request} --window {window} --interp {interp} --convention continuous"
    return numbers(measure(FILE, options))


@pytest.mark.parametrize("interp", [1, 4])
@pytest.mark.parametrize("area", MAPS)
def test_areas_and_their_latencies(area, interp):
    t = dense(START, END)
    running = [cumulative_trapezoid(MAPS[area](np.interp(t, *c)), t) for c in curves(interp)]
    assert scores(f"area --area {area}", interp) == pytest.approx(
        [r[-1] / 1000 for r in running], abs=1e-7
    )
    latencies = [t[np.argmax(r / r[-1] >= 0.3)] if r[-1] else np.nan for r in running]
    assert scores(f"fractional-area-latency --area {area} --fraction 0.3", interp) == pytest.approx(
        latencies, abs=0.01, nan_ok=True
    )


@pytest.mark.parametrize("interp", [1, 4])
@pytest.mark.parametrize("area", MAPS)
def test_lobes_seeded_by_two_times(area, interp):
    expected = []
    for times, points in curves(interp):
        weights = np.abs(np.interp([START, END], times, points))
        t = dense(times[0], times[-1])
        y = np.interp(t, times, points)
        lobes = np.cumsum(np.diff(np.sign(y), prepend=0) != 0)
        inside = lobes == lobes[np.searchsorted(t, np.average([START, END], weights=weights))]
        expected.append(np.trapezoid(MAPS[area](y[inside]), t[inside]) / 1000)
    assert scores(f"lobe-area --area {area}", interp) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("interp", [1, 4])
def test_local_peaks_and_their_onsets(interp):
    n, peaks, onsets = 5 * interp, [], []
    for times, points in curves(interp):
        z = -points
        candidates = [
            i
            for i in np.flatnonzero((times >= START) & (times <= END))
            if z[i] > max(z[i - 1], z[i + 1], z[i - n : i].mean(), z[i + 1 : i + n + 1].mean())
        ]
        peak = max(candidates, key=z.__getitem__)
        t = dense(START, times[peak])
        below = t[np.interp(t, times, z) <= z[peak] / 2]
        peaks.append(times[peak])
        onsets.append(below[-1] if len(below) and z[peak] > 0 else np.nan)
    options = "--polarity negative --neighborhood 5"
    assert scores(f"peak-latency {options}", interp) == pytest.approx(peaks, abs=1e-9)
    assert scores(f"fractional-peak-latency {options}", interp) == pytest.approx(
        onsets, abs=0.01, nan_ok=True
    )
