"""A filter's figure, against SciPy's responses."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.signal import butter, sosfiltfilt, sosfreqz

from figures import centre_of, curves, in_units, lines_of, named, parts, plot, scale_of, texts
from support import refusal, run, waveforms_of, write_erp

BAND = [butter(2, 30, fs=250, output="sos"), butter(2, 0.1, "highpass", fs=250, output="sos")]


def gain_at(hz):
    return np.prod([abs(sosfreqz(sos, np.atleast_1d(hz), fs=250)[1]) ** 2 for sos in BAND], axis=0)


def test_a_band_pass():
    root, _ = plot("filter --highpass 0.1 --lowpass 30 --order 4 --rate 250")
    panels = named(root, "panel")
    linear = panels["Frequency response"]
    hz, gain = curves(linear, "response")[None].T
    assert gain[hz > 1] == pytest.approx(gain_at(hz[hz > 1]), abs=0.001)

    half_power = [brentq(lambda f: gain_at(f)[0] - 0.5**0.5, *ends) for ends in ((0, 5), (5, 99))]
    assert texts(root, "entry")[2:] == [
        f"High-pass: half amplitude at 0.1 Hz, half power at {half_power[0]:.3f} Hz, "
        "roll-off 24 dB/octave.",
        f"Low-pass: half amplitude at 30 Hz, half power at {half_power[1]:.2f} Hz, "
        "roll-off 24 dB/octave.",
    ]
    for role, point in (("half-amplitude", [30, 0.5]), ("half-power", [half_power[1], 0.7071])):
        (shown,) = in_units(linear, centre_of(parts(linear, role)[1]))
        assert shown == pytest.approx(point, rel=0.002)

    steep = panels["Roll-off"]
    (line,) = lines_of(parts(steep, "response")[0])
    hz, decibels = (
        np.exp(scale_of(steep, "x", np.log)(line[:, 0])),
        scale_of(steep, "y")(line[:, 1]),
    )
    shown = decibels > -60
    assert decibels[shown] == pytest.approx(20 * np.log10(gain_at(hz[shown])), abs=0.1)

    impulse = np.zeros(100_001)
    impulse[50_000] = 1
    for sos in BAND:
        impulse = sosfiltfilt(sos, impulse)
    ms, height = curves(panels["Impulse response"], "response")[None].T
    assert height == pytest.approx(impulse[50_000 + np.round(ms / 4).astype(int)], abs=1e-4)
    assert height.max() == pytest.approx(impulse.max(), abs=1e-4)


@pytest.mark.parametrize(
    "options", ["--notch 50", "--notch 40:60 --order 8", "--lowpass 30 --design fir --order 60"]
)
def test_the_response_is_what_the_filter_does_to_data(options):
    impulse = np.zeros((1, 1, 4000))
    impulse[0, 0, 2000] = 1
    run("transform", write_erp("s.erp", impulse, rate=250), options, "-o filtered.erp")
    spectrum = np.abs(np.fft.rfft(waveforms_of("filtered.erp")[0, 0]))
    root, _ = plot("filter --rate 250", options)
    panel = named(root, "panel")["Frequency response"]
    hz, gain = curves(panel, "response")[None].T
    assert gain == pytest.approx(np.interp(hz, np.fft.rfftfreq(4000, 1 / 250), spectrum), abs=0.01)
    marks = [in_units(panel, centre_of(dot))[0, 1] for dot in parts(panel, "half-amplitude")]
    assert marks == pytest.approx([0.5] * (2 if "notch" in options else 1), abs=0.002)


def test_refusals():
    refusal("plot filter --lowpass 30 -o a.svg", code=2, naming=["--rate 250"])
    refusal("plot filter --rate 250 -o a.svg", code=2, naming=["--lowpass"])
    refusal("plot filter --rate 50 --lowpass 30 -o a.svg", naming=["Nyquist"])
    refusal("plot filter --rate 9999 --highpass 0.00001 -o a.svg", code=2, naming=["too long"])
