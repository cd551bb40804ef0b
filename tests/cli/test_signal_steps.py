"""Filters, resampling and new channels on recordings, against ERPLAB's, SciPy's and NumPy's."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from pipelines import (
    EPOCH,
    SAVE,
    load_fdt,
    oddball,
    process,
    processed,
    read_cases,
    write_recording,
)
from support import DATA, MEAN, backends, refusal, run, waveforms_of, write_erp

CASES = DATA / "erplab/8-continuous"
RECORDING = CASES / "recording.set"
TOLERANCE_UV = 0.002
CPU_BACKENDS = [name for name in backends() if name != "cuda"]


def erplabs_samples(case):
    return load_fdt(CASES / f"{case['id']}.fdt", 3)


def cases(table):
    return pytest.mark.parametrize("case", read_cases(CASES / table), ids=lambda case: case["id"])


@cases("filters.tsv")
def test_erplabs_filters(case):
    hz = list(map(float, case["cutoff_hz"].split()))
    cutoffs = {
        "bandpass": {"highpass": hz[0], "lowpass": hz[-1]},
        "simplenotch": {"notch": hz},
    }.get(case["filter"], {case["filter"]: hz[0]})
    step = {"order": int(case["order"]), "remove_dc": case["remove_dc"] == "1"}
    eeg = processed(RECORDING, {"do": "filter", **cutoffs, **step, "channels": case["channels"]})
    np.testing.assert_allclose(eeg.data, erplabs_samples(case), 0, TOLERANCE_UV)


@cases("resample.tsv")
def test_erplabs_resampling(case):
    eeg = processed(RECORDING, {"do": "resample", "rate": float(case["rate_hz"])})
    assert (eeg.srate, eeg.pnts) == (float(case["rate_hz"]), int(case["samples"]))
    np.testing.assert_allclose(eeg.data, erplabs_samples(case), 0, TOLERANCE_UV)
    theirs = [event.split(":") for event in case["events"].split()]
    ours = [one for one in eeg.event if one.type != "boundary" or 1 < one.latency < eeg.pnts]
    assert [one.type for one in ours] == [event[0] for event in theirs]
    np.testing.assert_allclose(
        [(one.latency, one.duration) for one in ours],
        np.array(theirs)[:, 1:].astype(float),
        0,
        1e-6,
    )


@cases("cutoffs.tsv")
def test_the_methods_give_erplabs_half_power_cutoff(case):
    erpset = write_erp("s.erp", np.zeros((1, 1, 400)), rate=float(case["rate_hz"]))
    options = f"--{case['filter']} {case['cutoff_hz']} --order {case['order']} --methods -o s.csv"
    text = run("measure", erpset, MEAN, options).stdout
    assert f"cutoff {case['cutoff_hz']} Hz, {6 * int(case['order'])} dB/octave" in text
    (hz,) = re.findall(r"half-power cutoff ([\d.]+) Hz", text)
    assert abs(float(hz) - float(case["half_power_hz"])) <= 0.7 * float(case["grid_hz"])


def by_segment(data, ends, work):
    return np.hstack([work(part) for part in np.split(data, ends, axis=1)])


def noise_with_offsets(channels, samples):
    random = np.random.default_rng(channels)
    data = random.normal(0, 20, (channels, samples)) + random.normal(0, 3000, (channels, 1))
    return data.astype(np.float32).astype(float)


def notch_taps(hz, rate):
    k = np.arange(-180, 181)
    gaussian = np.exp(-(k**2) / (2 * 44.56**2))
    return (k == 0) - 2 * np.cos(2 * np.pi * k * hz / rate) * gaussian / gaussian.sum()


def resampled(data, up, down):
    factor = max(up, down)
    half = int(np.ceil((1 + (-20 * np.log10(0.002) - 8) * factor / (2.285 * 0.2 * np.pi)) / 2))
    taps = signal.firwin(2 * half + 1, 0.9 / factor, window=("kaiser", 5))
    return signal.resample_poly(data, up, down, axis=1, window=taps, padtype="edge")


def butterworth(data, order, hz, kind, rate=500):
    sections = signal.butter(order // 2, hz, kind, fs=rate, output="sos")
    return signal.sosfiltfilt(sections, data, padlen=3 * order // 2)


def with_new_channels(data):
    return np.vstack([data[:1] - data[1:].mean(axis=0) * 2 + 5, data[1:], data[2] - data[0]])


def rereferenced(data):
    return np.vstack([data[:1], data[1:] - data[1:].mean(axis=0)])


@pytest.mark.parametrize("channels", [3, 37])
@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ({"do": "resample", "rate": 125}, lambda data: resampled(data, 1, 4)),
        ({"do": "resample", "rate": 256}, lambda data: resampled(data, 64, 125)),
        ({"do": "resample", "rate": 750}, lambda data: resampled(data, 3, 2)),
        ({"do": "filter", "highpass": 0.1}, lambda data: butterworth(data, 2, 0.1, "high")),
        (
            {"do": "filter", "highpass": 0.05, "order": 8},
            lambda data: butterworth(data, 8, 0.05, "high"),
        ),
        (
            {"do": "filter", "lowpass": 30, "order": 10},
            lambda data: butterworth(data, 10, 30, "low"),
        ),
        ({"do": "filter", "notch": 60}, lambda data: signal.filtfilt(notch_taps(60, 500), 1, data)),
        ({"do": "rereference", "to": "average", "ignore": "E1"}, rereferenced),
        ({"do": "rereference", "to": ["E2", "E3"]}, lambda data: data - data[1:3].mean(axis=0)),
        (
            {
                "do": "channel-equations",
                "equations": ["ch{1} = E3 - E1 label New", "ch1 = ch1 - 2 * avgchan(2:{0}) + 5"],
            },
            with_new_channels,
        ),
        (
            {"do": "channel-equations", "equations": ["nch1 = abs(E2)", "nch2 = mgfperp(1:{0})"]},
            lambda data: np.vstack([abs(data[1]), data.std(axis=0, ddof=1)]),
        ),
    ],
    ids=lambda value: "-".join(map(str, value.values()))[:40] if isinstance(value, dict) else "",
)
def test_each_back_end_and_any_threads_give_scipys_samples(step, expected, channels):
    data = noise_with_offsets(channels, 9000)
    write_recording("s.set", data, [(-99, 3500.5), (-99, 7001)], rate=500)
    if "equations" in step:
        step = step | {
            "equations": [one.format(channels, channels + 1) for one in step["equations"]]
        }
    eeg = processed("s.set", step)
    np.testing.assert_allclose(eeg.data, by_segment(data, [3500, 7000], expected), 0, TOLERANCE_UV)
    samples = Path("out/s.fdt").read_bytes()
    for backend, threads in zip(CPU_BACKENDS, [1, 3, 1, 5], strict=False):
        process("s.set", step, SAVE, options=f"--backend {backend} --threads {threads}")
        assert Path("out/s.fdt").read_bytes() == samples, backend


@pytest.mark.parametrize(
    "cutoffs", [{"lowpass": 30}, {"highpass": 8}, {"highpass": 8, "lowpass": 40}]
)
def test_an_fir_filter_is_that_of_erpsets(cutoffs):
    """That one is checked against SciPy, and runs the two passes one after the other."""
    data = noise_with_offsets(2, 2500)
    write_recording("s.set", data, [("boundary", 900.5)])
    options = [f"--{key}={value}" for key, value in cutoffs.items()]

    def as_erpset(part):
        run(
            "transform",
            write_erp("s.erp", part[None], rate=250),
            options,
            "--design fir --order 150 -o t.erp",
        )
        return waveforms_of("t.erp")[0]

    eeg = processed("s.set", {"do": "filter", "design": "fir", "order": 150, **cutoffs})
    np.testing.assert_allclose(eeg.data, by_segment(data, [900], as_erpset), 0, TOLERANCE_UV)


def test_a_sample_does_not_depend_on_what_reads_it():
    oddball("s.set", rate=1000)
    steps = [{"do": "resample", "rate": 256}, {"do": "filter", "notch": 50}]
    at_once = processed("s.set", *steps, {"do": "filter", "highpass": 1, "remove_dc": True}, EPOCH)
    processed("s.set", *steps)
    Path("out").rename("first")
    in_two = processed("first/s.set", {"do": "filter", "highpass": 1, "remove_dc": True}, EPOCH)
    assert np.array_equal(at_once.data, in_two.data)


def test_steps_on_epochs():
    oddball("s.set")
    epochs = processed("s.set", EPOCH).data
    steps = [{"do": "filter", "lowpass": 20, "order": 4}, {"do": "rereference", "to": "E1"}]
    expected = butterworth(epochs - epochs[:, :1], 4, 20, "low", rate=250)
    np.testing.assert_allclose(processed("s.set", EPOCH, *steps).data, expected, 0, 1e-4)


def test_the_notch_on_erpsets():
    waves = np.random.default_rng(1).normal(0, 10, (2, 3, 1200))
    write_erp("s.erp", waves, rate=500)
    run("transform s.erp --notch 50 -o narrow.erp")
    expected = signal.filtfilt(notch_taps(50, 500), 1, waves)
    np.testing.assert_allclose(waveforms_of("narrow.erp"), expected, 0, 1e-9)
    run("transform s.erp --notch 40:60 --order 8 -o band.erp")
    expected = butterworth(waves, 8, 40, "low") + butterworth(waves, 8, 60, "high")
    np.testing.assert_allclose(waveforms_of("band.erp"), expected, 0, 1e-9)

    text = run("measure s.erp --notch 50 --methods -o s.csv", MEAN).stdout
    hz, response = signal.freqz(notch_taps(50, 500), worN=2**17, fs=500)
    (width,) = re.findall(r"([\d.]+) Hz wide at half amplitude", text)
    assert float(width) == pytest.approx(np.ptp(hz[abs(response) ** 2 < 0.5]), abs=0.02)


@pytest.mark.parametrize(("band", "order"), [((55, 65), 2), ((40, 80), 8)])
def test_a_stopped_band_is_described_as_it_is(band, order):
    write_erp("s.erp", np.zeros((1, 1, 250)), rate=250)
    options = f"--notch {band[0]}:{band[1]} --order {order} --methods -o s.csv"
    result = run("measure s.erp", MEAN, options)
    hz = np.arange(125_000) / 1000
    gain = sum(
        abs(signal.freqz(*signal.butter(order // 2, edge, kind, fs=250), hz, fs=250)[1]) ** 2
        for edge, kind in zip(band, ("low", "high"), strict=True)
    )
    assert f"passing {100 * gain.min():.2g}% at {hz[gain.argmin()]:.1f} Hz" in result.stdout
    assert ("still passes" in result.stderr) == (gain.min() > 0.25)
    stated = re.findall(r"half-amplitude cutoffs ([\d.]+) and ([\d.]+)", result.stdout)
    stopped = hz[gain < 0.5]
    true = [stopped[0], stopped[-1]] if stopped.size else []
    assert np.array(stated, float).ravel() == pytest.approx(true, abs=0.01)


def test_a_short_epoch_is_told_of_a_notch_that_works():
    slow, hum = np.sin(2 * np.pi * np.outer([5, 60], np.arange(250) / 250))
    write_erp("s.erp", [[slow + hum]], rate=250)
    message = refusal("measure s.erp --notch 60", MEAN, naming=["1080"])
    remedy = re.search(r"--notch (\S+):(\S+) --order (\d)", message)
    run("transform s.erp -o t.erp", remedy[0])
    low, high, order = map(int, remedy.groups())
    expected = sum(
        butterworth(slow + hum, order, hz, kind, 250) for hz, kind in [(low, "low"), (high, "high")]
    )
    np.testing.assert_allclose(waveforms_of("t.erp")[0, 0], expected, 0, 1e-9)
    # Above a quarter, erpmeter would warn that the hum still passes.
    assert np.abs(expected - slow)[50:200].max() < 0.25


def test_the_methods_give_an_fir_filters_true_cutoffs():
    impulse = (np.arange(1001) == 500)[None, None] * 1.0
    options = "--lowpass 30 --design fir --order 60"
    run("transform", write_erp("s.erp", impulse, rate=250), options, "-o t.erp")
    gain, hz = abs(np.fft.rfft(waveforms_of("t.erp")[0, 0], 250_000)), np.arange(125_001) / 1000
    text = run("measure s.erp --methods -o s.csv", options, MEAN).stdout
    for name, level in (("amplitude", 0.5), ("power", 0.5**0.5)):
        (stated,) = re.findall(rf"half-{name} cutoff ([\d.]+) Hz", text)
        assert float(stated) == pytest.approx(hz[np.argmax(gain < level)], abs=0.01)


@pytest.mark.parametrize(
    "step",
    [
        {"do": "filter", "highpass": 1},
        {"do": "filter", "highpass": 1, "remove_dc": True},
        {"do": "filter", "notch": 50},
        {"do": "resample", "rate": 100},
        {"do": "rereference", "to": "average"},
        {"do": "channel-equations", "equations": "ch1 = ch1 - ch2"},
    ],
    ids=str,
)
def test_a_gap_is_refused_with_its_place(step):
    data = noise_with_offsets(20, 4000)
    data[17, 2600] = np.nan
    write_recording("s.set", data)
    assert "E18 is NaN at sample 2601" in process("s.set", step, SAVE, code=1).stderr
    assert not Path("out").exists()
    assert np.isfinite(processed("s.set", step, channels="1:17").data).all()


def test_a_gap_in_a_channel_that_takes_no_part_stays_there():
    data = noise_with_offsets(20, 4000)
    data[3, 100] = np.inf
    write_recording("s.set", data)
    eeg = processed(
        "s.set",
        {"do": "filter", "lowpass": 20, "channels": "1:3,5:20"},
        {"do": "rereference", "to": "average", "ignore": 4},
    )
    assert np.array_equal(eeg.data[3], data[3])
    assert np.isfinite(np.delete(eeg.data, 3, axis=0)).all()


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [
        ({"do": "filter", "lowpass": 30, "order": 3}, 2, "order 3"),
        ({"do": "filter", "lowpass": 30, "order": 66}, 2, "limit of 64"),
        ({"do": "filter", "lowpass": 0}, 2, "cutoff 0"),
        ({"do": "filter", "lowpass": 1, "highpass": 30}, 2, "swap them"),
        ({"do": "filter", "notch": [50, 50]}, 2, "no width"),
        ({"do": "filter"}, 2, "add highpass"),
        ({"do": "resample", "rate": -1}, 2, "rate -1"),
        ({"do": "filter", "lowpass": 125}, 1, "less than 125"),
        ({"do": "filter", "notch": 60}, 1, "more than 1080"),
        ({"do": "resample", "rate": 100.001}, 1, "up to 10000"),
        ({"do": "rereference", "to": "Cz"}, 1, 'no channel "Cz"'),
        ({"do": "rereference", "to": "E1", "ignore": "E1"}, 1, "E1 is ignored"),
        ({"do": "channel-equations", "equations": "ch1 = ch7"}, 1, "no channel 7"),
        ({"do": "channel-equations", "equations": "b1 = b2"}, 2, "channel equation"),
    ],
    ids=str,
)
def test_bad_steps(step, code, words):
    write_recording("s.set", np.ones((2, 1000)))
    message = process("s.set", step, SAVE, code=code).stderr
    assert "p.pipeline.toml: line 1" in message
    assert words in message
    assert not Path("out").exists()


def test_short_segments_and_an_idle_remove_dc_get_a_warning():
    step = {"do": "filter", "lowpass": 20, "order": 8, "remove_dc": True}
    message = process(RECORDING, step, SAVE).stderr
    assert "1 segment of 24 samples or fewer stayed unfiltered" in message
    assert "ignores remove_dc" in message
