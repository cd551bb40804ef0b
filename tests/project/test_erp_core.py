"""The example of ERP CORE's P3 analysis, on recordings that are simulated in its form."""

from pathlib import Path

import mne
import numpy as np
import pytest

from pipelines import write_recording
from support import ROOT, column, load_erp, measure, numbers, parse, run

EXAMPLE = ROOT / "examples/erp_core_p3"
RATE = 1024
SCALP = (
    "FP1 F3 F7 FC3 C3 C5 P3 P7 P9 PO7 PO3 O1 Oz Pz CPz FP2 Fz F4 F8 FC4 FCz Cz C4 C6 P4 P8 P10 PO8 "
    "PO4 O2"
)
LABELS = [*SCALP.split(), "HEOG_left", "HEOG_right", "VEOG_lower"]
TRIALS = 90
P3_UV, P3_MS, P3_SD_MS = 12, 450, 60


def fields():
    """How strong the P3, a blink and a glance are at each channel."""
    known = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    places = {label.lower(): place / np.linalg.norm(place) for label, place in known.items()}
    scalp = np.array([places[label.lower()] for label in SCALP.split()])

    def around(label, reach):
        return np.exp(-np.sum((scalp - places[label]) ** 2, axis=1) / reach)

    p3 = np.r_[around("pz", 0.4), 0, 0, 0]
    glance = np.r_[0.3 * (around("f7", 0.4) - around("f8", 0.4)), 0.5, -0.5, 0]
    return p3, np.r_[around("fpz", 0.6), 0.1, 0.1, -0.7], glance


def write_person(name, *, bad_channel=None, restless=False):
    """Every fifth trial is rare. A blink comes in every other, and in every ninth at the stimulus.
    Trial 3 gets a wrong response."""
    random = np.random.default_rng(int(name[1:]))
    onsets_s = 6 + 1.5 * np.arange(TRIALS) + 10 * (np.arange(TRIALS) >= TRIALS // 2)
    time_s = np.arange(int(onsets_s[-1] + 6) * RATE) / RATE

    def pulses(peaks_s, sd_s):
        return sum(np.exp(-(((time_s - peak) / sd_s) ** 2) / 2) for peak in peaks_s)

    p3, blink, glance = fields()
    data = np.repeat(random.laplace(0, 2, (33, len(time_s) // 4)), 4, axis=1)
    data += random.normal(0, 3000, (33, 1))
    data += P3_UV * np.outer(p3, pulses(onsets_s[::5] + P3_MS / 1000, P3_SD_MS / 1000))
    blinks_s = onsets_s + np.where(np.arange(TRIALS) % 9 == 0, 0.1, 0.55)
    data += 170 * np.outer(blink, pulses(blinks_s[::2], 0.04))
    data += 100 * np.outer(glance, pulses(onsets_s[1::4] + 1, 0.05))
    if bad_channel:
        data[LABELS.index(bad_channel)] += random.normal(0, 60, len(time_s))
    for onset in (onsets_s[1::3] * RATE).astype(int) if restless else []:
        data[LABELS.index("O1"), onset + 300 : onset + 350] += 180
    events = []
    for trial, onset_s in enumerate(onsets_s):
        events.append((12 if trial % 5 else 11, round((onset_s - 0.026) * RATE) + 1))
        events.append((202 if trial == 3 else 201, round((onset_s + 0.5) * RATE)))
    write_recording(f"raw/{name}.set", data, events, rate=RATE, channels=LABELS)


def test_from_recordings_to_scores():
    write_person("S1")
    write_person("S2", bad_channel="C5")
    write_person("S3")
    write_person("S4", restless=True)
    outputs = "-o erpsets --sem --report trials.csv --view quality.html"
    message = run("process raw --pipeline", EXAMPLE / "p3.pipeline.toml", outputs).stderr
    assert "S4.set: excluded" in message
    assert message.count("with VEOG") == message.count("with HEOG") == 3
    assert "ica:" not in message

    # The blinks at the stimulus are in trials 0, 18, 36, 54 and 72, of which the first is rare.
    rows = parse(Path("trials.csv").read_text())
    assert column(rows, "epochs") == ["18", "71"] * 4
    assert column(rows, "rejected")[:6] == ["1", "4"] * 3
    assert "Total    84( 94.4)        5(  5.6)       0       0       5       0       0" in (
        Path("erpsets/summaries/S2.txt").read_text()
    )
    run("grand-average erpsets -o grand.erp")
    grand = load_erp("grand.erp")
    labels = [one.labels for one in grand.chanlocs]
    assert labels[31:] == ["HEOG", "VEOG", "HEOG_uncorrected", "VEOG_uncorrected"]
    assert np.abs(grand.bindata[34]).max() > 100 > 10 * np.abs(grand.bindata[32]).max()
    assert np.std(load_erp("erpsets/S2.erp").bindata[labels.index("C5")]) < 2

    scores = measure("erpsets --plan", EXAMPLE / "p3.toml")
    assert set(column(scores, "erpset")) == {"S1", "S2", "S3"}
    mean_uv = P3_UV * P3_SD_MS * np.sqrt(2 * np.pi) / 300
    onset_ms = P3_MS - P3_SD_MS * np.sqrt(2 * np.log(2))
    means = numbers(scores).reshape(3, -1).mean(axis=0)
    assert means[[0, 1, 2, 4]] == pytest.approx([mean_uv, 0, mean_uv, P3_UV], abs=0.7)
    assert means[[3, 5, 6]] == pytest.approx([P3_MS, P3_MS, onset_ms], abs=10)
