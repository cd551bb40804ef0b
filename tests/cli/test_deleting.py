"""Deleting breaks and bad stretches from a recording."""

from pathlib import Path

import numpy as np
import pytest

from pipelines import (
    EPOCH,
    SAVE,
    load_set,
    oddball,
    process,
    process_cases,
    processed,
    read_cases,
    refused_step,
    write_recording,
)
from recording_files import write_vhdr
from support import DATA, load_erp, parse

CASES = DATA / "erplab/10-deleting"
RECORDING = CASES / "recording.set"
BREAKS = {"do": "delete-breaks", "threshold": 2000, "before": 100, "after": 100}
REJECT = {"do": "reject-continuous", "export": "{name}.csv"}


def spans_of(name):
    rows = parse(Path(f"out/{name}.csv").read_text())
    return [(int(row["first_sample"]), int(row["last_sample"])) for row in rows]


def events_of(eeg):
    events = [one for one in eeg.event if one.type != "boundary" or 1 < one.latency < eeg.pnts]
    return [f"{one.type}:{one.latency:g}:{one.duration:g}" for one in events]


def check_cases(table, do, keys_of):
    cases = read_cases(CASES / table)
    rows = {
        f"c{case['id']}": {
            f"{do}.{key}": value for key, value in keys_of(case).items() if value != "-"
        }
        for case in cases
    }
    for case in [case for case in cases if case["deleted"] == "1-15000"]:
        keys = {key: value for key, value in keys_of(case).items() if value != "-"}
        refused_step(RECORDING, [{"do": do, **keys}, SAVE], 1, "whole recording, samples 1-15000")
        cases.remove(case)
        del rows[f"c{case['id']}"]
    process_cases(RECORDING, rows, {"do": do, "export": "{name}.csv"}, SAVE)
    samples = load_set(RECORDING).data
    for case in cases:
        spans = spans_of(f"c{case['id']}")
        assert (" ".join(f"{a}-{b}" for a, b in spans) or "-") == case["deleted"], case["id"]
        eeg = load_set(f"out/c{case['id']}.set")
        deleted = [i for a, b in spans for i in range(a - 1, b)]
        assert np.array_equal(eeg.data, np.delete(samples, np.array(deleted, int), axis=1))
        assert events_of(eeg) == case["events"].split(), case["id"]


def test_erplabs_continuous_rejection():
    columns = {
        "test": "type",
        "threshold": "threshold",
        "width": "width_ms",
        "stride": "step_ms",
        "channels": "channels",
        "min_channels": "min_channels",
        "demean": "demean",
        "join": "join_ms",
        "shortest": "shortest_ms",
        "widen": "widen_ms",
    }
    check_cases(
        "artifacts.tsv",
        "reject-continuous",
        lambda case: {key: case[title] for key, title in columns.items()},
    )


def test_erplabs_breaks():
    def keys_of(case):
        return {
            **{key: case[f"{key}_ms"] for key in ("threshold", "before", "after")},
            "events" if case["mode"] == "use" else "ignore": case["codes"],
            "ignore_boundaries": case["ignore_boundary"],
        }

    check_cases("breaks.tsv", "delete-breaks", keys_of)


def test_a_recording_without_events_and_its_mean():
    data = np.zeros(2000)
    data[1000:1250] = -200
    write_recording("s.set", data)
    process("s.set", REJECT | {"test": "mean", "stride": 1000})
    assert spans_of("s") == [(1002, 1250)]


def test_a_band_is_tested_on_a_copy():
    time_s = np.arange(5000) / 250
    data = 300 * np.sin(2 * np.pi * 0.5 * time_s)
    data[2050:2200] += 100 * np.sin(2 * np.pi * 60 * time_s[2050:2200])
    write_recording("s.set", data)
    eeg = processed("s.set", REJECT | {"highpass": 40, "stride": 1000})
    assert spans_of("s") == [(2002, 2250)]
    assert eeg.data[0, :2001] == pytest.approx(data[:2001], abs=1e-4)


def test_no_window_crosses_a_numeric_boundary_and_gaps_are_rejected():
    data = np.repeat([0.0, 5000.0], 1000)
    data[1600] = np.nan
    write_recording("s.set", data, [(-99, 1000.5)])
    assert "not finite" in process("s.set", REJECT | {"stride": 1000}).stderr
    assert spans_of("s") == [(1502, 1750)]


def test_a_buffer_longer_than_the_first_and_last_gap_deletes_nothing():
    write_recording("s.set", np.zeros(1200), [(1, 600)])
    assert processed("s.set", BREAKS | {"before": 3000, "after": 3000}).pnts == 1200


def test_an_event_on_the_first_sample_keeps_its_buffer():
    write_recording("s.set", np.zeros(2000), [(1, 1), (1, 2000)])
    process("s.set", BREAKS | {"export": "s.csv"})
    assert spans_of("s") == [(26, 1975)]


def test_the_rest_of_a_bad_stretch_stays_bad():
    markers = ["Stimulus,S  1,100,1,0", "Bad Interval,,500,530,0"]
    markers += [f"Stimulus,S  1,{sample},1,0" for sample in (1000, 1300)]
    write_vhdr("s", np.zeros((1, 1500)), markers)
    breaks = BREAKS | {"events": "S  1", "threshold": 700, "before": 200, "after": 200}
    process("s.vhdr", breaks, EPOCH | {"window": [-40, 40], "events": "S  1"})
    counts = load_erp("out/s.erp").ntrials
    assert (counts.accepted, counts.rejected) == (2, 1)


def test_warnings():
    oddball("s.set")
    message = process("s.set", {"do": "event-list"}, BREAKS | {"events": [1, 7]}, SAVE).stderr
    assert "no event has the type 7" in message
    assert "event list is dropped" in message
    assert "untested" in process("s.set", REJECT | {"stride": 3000}).stderr
    data = np.zeros((2, 2500))
    data[0, :2000:2] = 500
    write_recording("s.set", data, [(1, 500), (1, 2400)])
    message = process("s.set", REJECT).stderr
    assert "16 of its 19 windows fail, many at channel E1" in message
    assert "deleted 1 of its 2 events" in message


@pytest.mark.parametrize(
    ("steps", "code", "words"),
    [
        ([{"do": "delete-breaks", "threshold": 2000}, SAVE], 2, "needs the key before"),
        ([BREAKS | {"threshold": 2}, SAVE], 2, "as 2000"),
        ([BREAKS | {"before": 0}, SAVE], 2, "not above 0"),
        ([BREAKS | {"after": 8}, SAVE], 1, "12 ms or more"),
        ([BREAKS | {"events": 1, "ignore": 2}, SAVE], 2, "no effect"),
        ([BREAKS | {"events": 7}, SAVE], 1, "1, 2, 9"),
        ([EPOCH, BREAKS], 2, "needs continuous data"),
        ([REJECT | {"threshold": [-150, 150]}], 2, "too many"),
        ([REJECT | {"threshold": 1}], 1, "whole recording"),
        ([REJECT | {"min_channels": 4}], 1, "more than the 3"),
        ([REJECT | {"width": 40_000}], 1, "does not fit"),
        ([REJECT | {"order": 50}], 2, "no effect"),
        ([REJECT | {"highpass": 30, "lowpass": 10}], 2, "highpass"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_steps(steps, code, words):
    oddball("s.set")
    refused_step("s.set", steps, code, words)
