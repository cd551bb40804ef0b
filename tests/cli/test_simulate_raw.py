"""Simulated recordings, read by MNE and averaged by NumPy."""

import re
import tomllib
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy import signal

from rlimits import allow_open_files
from support import load_erp, measure, numbers, parse, refusal, run

SMALL = "simulate --raw --files 1 --channels 4"
NUISANCES = ("noise", "blinks", "drift", "line-noise")
CODES = {"Stimulus/S  1": 1, "Stimulus/S  2": 2, "Stimulus/S  3": 3}
RESPONSES = {"Response/R201": 201, "Response/R202": 202}


def without_all_but(*kept):
    return " ".join(f"--{name} 0" for name in NUISANCES if name not in kept)


def read(header):
    return mne.io.read_raw_brainvision(header, eog=(), preload=True, verbose="error")


def microvolts(header):
    return read(header).get_data(units="uV")


def events_of(raw):
    return mne.events_from_annotations(raw, CODES | RESPONSES, verbose="error")[0]


def averages(raw, times_ms, bins):
    """As [channel][sample][bin], like an ERPset's."""
    offsets = np.round(times_ms * raw.info["sfreq"] / 1000).astype(int)
    data, events = raw.get_data(units="uV"), events_of(raw)
    onsets = [events[events[:, 2] == code, 0] for code in range(1, bins + 1)]
    return np.dstack([data[:, each[:, None] + offsets].mean(axis=1) for each in onsets])


def added_by(nuisance, options=""):
    """The recording with only that, minus the one with only the ERPs."""
    run(SMALL, options, without_all_but(nuisance), "-o with")
    run(SMALL, options, without_all_but(), "-o without")
    return microvolts("with/S1.vhdr") - microvolts("without/S1.vhdr")


@pytest.mark.parametrize("timing", ["", "--rate 1024 --samples 1024", "--rate 333.3 --effect -40"])
def test_a_clean_recording_holds_the_erps_of_the_study_without_raw(timing):
    study = f"--files 2 --bins 3 --channels 20 --events 30 --seed 7 {timing}"
    run("simulate --raw", study, without_all_but(), "-o raw")
    run("simulate", study, "--noise 0 -o averaged")
    assert Path("raw/truth.csv").read_bytes() == Path("averaged/truth.csv").read_bytes()
    for name in ("S1", "S2"):
        raw = read(f"raw/{name}.vhdr")
        true, averaged = load_erp(f"raw/truth/{name}.erp"), load_erp(f"averaged/{name}.erp")
        assert raw.info["sfreq"] == pytest.approx(averaged.srate, rel=1e-12)
        assert raw.ch_names == [*(channel.labels for channel in averaged.chanlocs), "VEOG"]
        assert raw.ch_names == [channel.labels for channel in true.chanlocs]
        assert np.array_equal(true.bindata[:-1], averaged.bindata)
        assert averages(raw, true.times, 3) == pytest.approx(true.bindata, abs=3e-6)


def test_an_average_recovers_the_true_erps_from_the_noise():
    run(SMALL, "--events 4000 --blinks 0 -o raw")
    true = load_erp("raw/truth/S1.erp")
    found = averages(read("raw/S1.vhdr"), true.times, 2)
    error = found - found[:, true.times <= 0].mean(axis=1, keepdims=True) - true.bindata
    # 12 µV over the root of 1,000 rare trials is 0.4.
    assert np.sqrt(np.mean(error**2)) < 0.5 < np.sqrt(np.mean(true.bindata**2)) / 2


def test_stimuli_and_responses():
    run(SMALL, "--events 2000 --soa 1200 --rate 250 -o raw")
    events = events_of(read("raw/S1.vhdr"))
    times_ms, codes = events[:, 0] * 4, events[:, 2]
    intervals = np.diff(times_ms[codes < 200])
    assert len(intervals) == 1999
    assert 1096 <= intervals.min() < 1120 < 1280 < intervals.max() <= 1304
    assert np.mean(codes[codes < 200] == 1) == pytest.approx(0.75, abs=0.04)

    (responses,) = np.nonzero(codes > 200)
    stimuli, reaction_ms = codes[responses - 1], times_ms[responses] - times_ms[responses - 1]
    assert set(stimuli) == {1, 2}
    assert 200 < reaction_ms.min() < np.median(reaction_ms) < reaction_ms.mean() < 600
    assert reaction_ms.max() < 1000
    assert reaction_ms[stimuli == 1].mean() + 20 < reaction_ms[stimuli == 2].mean()
    assert 10 < 2000 - len(responses) < 100
    assert 20 < np.sum(codes == 202) < 140
    correct = np.bincount(stimuli[codes[responses] == 201])[1:]
    assert list(load_erp("raw/truth/S1.erp").ntrials.accepted) == list(correct)


def test_the_noise_has_its_sd_and_falls_with_frequency():
    noise = added_by("noise", "--rate 500 --samples 500")
    assert noise.std(axis=1) == pytest.approx(12, rel=0.03)
    assert np.corrcoef(noise) == pytest.approx(np.eye(5), abs=0.05)
    _, power = signal.welch(noise, 500, nperseg=500)
    slope = np.polyfit(np.log(np.arange(2, 31)), np.log(power.mean(axis=0)[2:31]), 1)[0]
    assert -1.5 < slope < -0.8


def test_blinks_are_largest_at_the_eyes():
    pz, cz, fz, oz, veog = added_by("blinks", "--events 800")
    peaks, _ = signal.find_peaks(veog, height=1)
    assert len(peaks) == pytest.approx(10 * 20, rel=0.2)
    assert 199 < veog[peaks].min() < veog[peaks].max() < 300
    assert np.all(np.diff([each[peaks] for each in (oz, pz, cz, fz, veog)], axis=0) > 0)


def test_the_drift_is_slow():
    drift = added_by("drift", "--events 2000")
    assert drift.std() == pytest.approx(30, rel=0.15)
    frequencies, power = signal.periodogram(drift, 256, window="hann")
    assert power[:, frequencies < 0.05].sum() > 0.99 * power.sum()


@pytest.mark.parametrize(("options", "hz"), [("", 60), ("--line-frequency 50", 50)])
def test_the_line_noise_is_a_sine(options, hz):
    hum = added_by("line-noise", options)
    assert np.abs(hum - 3 * np.sin(2 * np.pi * hz * np.arange(hum.shape[1]) / 256)).max() < 1e-5


def test_a_slow_rate_has_no_line_noise():
    assert not added_by("line-noise", "--rate 100").any()


def test_turning_one_thing_off_changes_nothing_else():
    run(SMALL, "-o all")
    run(SMALL, "--blinks 0 -o others")
    difference = microvolts("all/S1.vhdr") - microvolts("others/S1.vhdr")
    assert np.abs(difference - added_by("blinks")).max() < 1e-4


def test_a_seed_fixes_the_bytes():
    run("simulate --raw --files 2 --threads 1 -o a")
    run("simulate --raw --files 3 --threads 3 -o b")
    run("simulate --raw --files 2 --seed 2 -o c")
    for name in ("S2.eeg", "S2.vmrk", "truth/S2.erp"):
        a, b, c = (Path(folder, name).read_bytes() for folder in "abc")
        assert a == b != c


def test_a_sample_does_not_depend_on_the_range_that_it_is_written_in():
    """The ranges are a few megabytes, so they start elsewhere with more channels."""
    run(SMALL, "-o few")
    run("simulate --raw --files 1 --channels 60 -o many")
    assert np.array_equal(microvolts("few/S1.vhdr")[:4], microvolts("many/S1.vhdr")[:4])


def test_many_people_need_few_open_files():
    tiny = "simulate --raw --channels 1 --events 2"
    run(tiny, "--files 400 -o many", preexec_fn=allow_open_files(256))
    assert len(list(Path("many").glob("*.eeg"))) == 400
    first, last = microvolts("many/S1.vhdr"), microvolts("many/S400.vhdr")
    assert first.shape == last.shape
    assert not np.array_equal(first, last)


@pytest.mark.parametrize("timing", ["", "--rate 250 --prestimulus 50", "--rate 300 --samples 280"])
def test_the_pipelines_epochs_are_those_of_the_true_erps(timing):
    run(SMALL, "--events 2", timing, "-o raw")
    steps = tomllib.loads(Path("raw/p3.pipeline.toml").read_text())["step"]
    ((start, end),) = (step["window"] for step in steps if step["do"] == "epoch")
    true = load_erp("raw/truth/S1.erp")
    # ERPLAB leaves out the end, and rounds halves away from zero.
    first, last = -int(0.5 - start / 1000 * true.srate), int(end / 1000 * true.srate - 0.5)
    assert np.arange(first, last + 1) * 1000 / true.srate == pytest.approx(true.times)


def test_process_recovers_the_true_p3():
    run("simulate --raw --files 2 --channels 4 --events 800 --noise 2 -o raw")
    run("process raw/ --pipeline raw/p3.pipeline.toml -o erpsets/")
    latency = "--measure fractional-area-latency --area positive --window 250:650 --channels Pz"
    true_ms = numbers(parse(Path("raw/truth.csv").read_text()), "p3_latency_ms")
    assert numbers(measure("erpsets", latency)) == pytest.approx(true_ms, abs=10)
    mean = "--measure mean --window 350:550 --channels Pz"
    true_uv = numbers(measure("raw/truth", mean))
    assert numbers(measure("erpsets", mean)) == pytest.approx(true_uv, abs=0.5)
    for name in ("S1.erp", "S2.erp"):
        found, true = load_erp(f"erpsets/{name}").ntrials, load_erp(f"raw/truth/{name}").ntrials
        assert list(found.accepted + found.rejected) == list(true.accepted)
        # Ten blinks a minute, and epochs of a second.
        assert 0.1 < sum(found.rejected) / sum(true.accepted) < 0.25


def test_an_epoch_that_cuts_off_the_p3_is_pointed_out():
    warning = run(SMALL, "--events 2 --rate 1024 -o a").stderr
    (remedy,) = re.findall(r"end at 50 ms.*(--samples \d+)", warning)
    assert run(SMALL, "--events 2 --rate 1024", remedy, "-o b").stderr == ""


@pytest.mark.parametrize("option", ["soa", "blinks", "drift", "line-noise", "line-frequency"])
def test_options_of_recordings_need_raw(option):
    refusal(f"simulate --{option} 0 -o study", code=2, naming=[f"--{option} 0", "--raw"])


@pytest.mark.parametrize(
    ("options", "naming"),
    [
        ("--soa 999", ["soa 999", "1000"]),
        ("--blinks 61", ["blinks 61", "60"]),
        ("--drift -1", ["drift -1"]),
        ("--bins 201 --events 300", ["bins 201", "200"]),
        ("--rate 2048", ["256 samples", "--samples 2048"]),
        ("--rate 100 --line-noise 1", ["60 Hz", "--line-noise 0"]),
        ("--rate 100 --line-frequency 50", ["50 Hz", "--line-noise 0"]),
        ("--events 100000 --channels 1000", ["16", "--events"]),
        ("--files 10000 --events 10000", ["1000", "--files"]),
    ],
)
def test_limits(options, naming):
    refusal("simulate --raw", options, "-o raw", code=2, naming=naming)
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("name", ["S1.eeg", "bins.txt", "p3.pipeline.toml", "truth/S1.erp"])
def test_existing_files_are_kept(name):
    Path("truth").mkdir()
    Path(name).write_text("real data")
    refusal(SMALL, "-o .", naming=[name, "--overwrite"])
    assert [path.read_text() for path in Path().rglob("*.*")] == ["real data"]
    run(SMALL, "-o . --overwrite")
    run(SMALL, "-o fresh")
    assert Path(name).read_bytes() == Path("fresh", name).read_bytes()
