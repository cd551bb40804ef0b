"""Epochs and reaction times from recordings, and the files that are saved."""

import re
from pathlib import Path

import mne
import numpy as np
import pytest

from pipelines import (
    EPOCH,
    SAVE,
    edit_set,
    load_set,
    oddball,
    process,
    processed,
    refused_step,
    write_pipeline,
    write_recording,
)
from recording_files import Signal, write_edf, write_vhdr
from support import MEAN, column, load_erp, measure, numbers, parse, run, waveforms_of

BINS = 'bin 1\nOne\n.{1}{9:rt<"Hit, any">}\nbin 2\nTwo\n.{2}{t<400-900>9:rt<"Hit, any">}\n'


def bins_step(text=BINS, **keys):
    Path("bins.txt").write_text(text)
    return {"do": "bins", "file": "bins.txt", **keys}


@pytest.mark.parametrize(
    ("baseline", "used"),
    [([-300, 0], "-200 to 0"), ([600, 900], "600 to 796"), ([-200, 800], None)],
)
def test_a_baseline_beyond_the_window_is_reported(baseline, used):
    oddball("s.set")
    said = process("s.set", EPOCH | {"baseline": baseline}).stderr
    assert re.findall("only (.*) ms is used", said) == ([used] if used else [])


def test_epochs_in_a_bad_stretch_are_marked():
    markers = [f"Stimulus,S  1,{at},1,0" for at in (100, 200, 300, 400)]
    # The second epoch ends on the stretch's first sample, and the fourth starts after its last.
    write_vhdr("s", np.zeros((1, 500)), [*markers, "Bad Interval,,209,186,0"])
    eeg = processed("s.vhdr", {"do": "epoch", "window": [-50, 100], "events": "S 1"})
    assert list(eeg.reject.rejmanual) == [0, 1, 1, 0]


def test_biosemi_without_a_reference_gets_a_warning():
    status = np.zeros(400, int)
    status[200] = 1
    signals = [Signal("Fz", range(400)), Signal("Cz", range(400)), Signal("Status", status)]
    write_edf("s.bdf", signals, 4, bdf=True)
    assert "no proper reference" in process("s.bdf", EPOCH).stderr
    assert "reference" not in process("s.bdf", {"do": "rereference", "to": "Cz"}, EPOCH).stderr


def test_mne_opens_what_is_saved():
    data, events = oddball("s.set")
    process(
        "s.set", SAVE, bins_step(), {"do": "epoch", "window": [-200, 800]}, SAVE | {"file": "e.set"}
    )
    raw = mne.io.read_raw_eeglab("out/s.set", verbose="error")
    np.testing.assert_allclose(raw.get_data() * 1e6, data, 1e-12)
    assert list(raw.annotations.onset * 250 + 1) == pytest.approx([at for _, at in events])
    epochs = mne.read_epochs_eeglab("out/e.set", verbose="error")
    np.testing.assert_allclose(epochs.get_data() * 1e6, load_set("out/e.set").data, 1e-12)
    first = data[:, 199:449]
    expected = first - first[:, :51].mean(axis=1, keepdims=True)
    np.testing.assert_allclose(epochs.get_data()[0] * 1e6, expected, 0, 1e-4)
    assert epochs.times[0] == -0.2


def test_saved_epochs_average_to_the_same_erpset():
    data, events = oddball("s.set")
    write_recording("s.set", data, [*events, (-99, 2600.5), (2, events[0][1])])
    detect = {"do": "detect", "test": "threshold", "threshold": 33, "flags": [1, 4]}
    steps = [
        bins_step("bin 1\nOne\n.{1}\nbin 2\nTwo\n.{2}"),
        {"do": "epoch", "window": [-200, 800]},
    ]
    assert "at one time" in process("s.set", *steps, detect, SAVE, options="--sem").stderr
    run("average out/s.set --sem -o again.erp")
    ours, again = load_erp("out/s.erp"), load_erp("again.erp")
    assert ours.ntrials.invalid.sum() == 1
    assert ours.ntrials.rejected.sum() > 3
    for name in ("accepted", "rejected", "invalid", "arflags"):
        assert np.array_equal(getattr(ours.ntrials, name), getattr(again.ntrials, name))
    assert np.array_equal(ours.bindata, again.bindata)
    assert np.array_equal(ours.binerror, again.binerror)


def test_a_saved_event_list_keeps_its_bins():
    oddball("s.set")
    cut = {"do": "epoch", "window": [-200, 800]}
    process("s.set", bins_step(), SAVE, cut)
    Path("out").rename("first")
    assert process("first/s.set", cut).stderr == ""
    assert np.array_equal(waveforms_of("out/s.erp"), waveforms_of("first/s.erp"))


def test_a_stale_event_list_is_not_used():
    oddball("s.set")
    process("s.set", bins_step(), SAVE)

    def shift(fields):
        fields["event"]["latency"][0, 3] += 5

    edit_set("out/s.set", shift)
    assert (
        "no event is in a bin"
        in process("out/s.set", {"do": "epoch", "window": [0, 99]}, code=1).stderr
    )
    assert "no longer agrees" in process("out/s.set", EPOCH).stderr


def test_single_trials_have_their_reaction_times():
    _, events = oddball("s.set")
    stimuli, responses = np.array(events[::2]), np.array(events[1::2])
    times = (responses[:, 1] - stimuli[:, 1]) * 4.0
    in_bins = (stimuli[:, 0] == 1) | (times >= 400)
    steps = [bins_step(BINS + 'bin 3\n.{7}{9:rt<"none">}'), {"do": "epoch", "window": [-200, 800]}]
    request = ["--single-trial", "--channels=E1", *MEAN.split()]
    rows = measure("s.set", write_pipeline(*steps), request)
    assert list(rows[0])[-3:] == ["epoch", "rt_Hit_any", "rt_none"]
    assert numbers(rows, "rt_Hit_any") == pytest.approx(times[in_bins], abs=0.01)
    assert set(column(rows, "rt_none")) == {"NaN"}

    process("s.set", *steps, SAVE, {"do": "save", "what": "reaction-times", "file": "rt.csv"})
    saved = measure("out/s.set", request)
    for name in ("value", "epoch", "rt_Hit_any"):
        assert column(saved, name) == column(rows, name)
    tidy = {row["epoch"]: row["rt_ms"] for row in parse(Path("out/rt.csv").read_text())}
    assert tidy == {row["epoch"]: row["rt_Hit_any"] for row in rows}

    # A table from before there were such columns can still be added to.
    Path("old.csv").write_text(",".join(list(rows[0])[:-2]) + "\n")
    run("measure out/s.set --append -o old.csv", request)
    assert parse(Path("old.csv").read_text()) == [dict(list(row.items())[:-2]) for row in saved]


@pytest.mark.parametrize(
    ("steps", "code", "words"),
    [
        ([EPOCH | {"window": [100, 800]}], 2, "leaves out the event"),
        ([EPOCH | {"window": [-0.2, 0.8]}], 2, "looks like seconds"),
        ([EPOCH | {"window": 800}], 2, "two times"),
        ([EPOCH | {"baseline": [0, -200]}], 2, "reversed"),
        ([EPOCH | {"baseline": [-0.2, 0]}], 1, "as if in seconds"),
        ([{"do": "shift-events", "events": 1, "by": -0.026}, SAVE], 2, "as -26"),
        ([EPOCH | {"baseline": [-900, -800]}], 1, "holds no sample"),
        ([EPOCH | {"window": [-40_000, 800]}], 1, "has room"),
        ([EPOCH | {"events": "S 1"}], 1, "1, 2, 9"),
        ([{"do": "epoch", "window": [-200, 800]}], 1, "put a bins step"),
        ([EPOCH, {"do": "save", "what": "reaction-times", "file": "r.txt"}], 1, ":rt<"),
        ([{"do": "shift-events", "events": -99, "by": 8}, SAVE], 2, "cannot move"),
        (
            [{"do": "insert-events", "events": [1, 2], "codes": [3, 4, 5], "by": 8}, SAVE],
            2,
            "3 codes",
        ),
        (
            [
                {"do": "insert-events", "channels": 1, "relation": ">", "threshold": 9}
                | {"codes": 5, "duration": 50, "width": 20},
                SAVE,
            ],
            2,
            "longer than width",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_steps(steps, code, words):
    oddball("s.set")
    refused_step("s.set", steps, code, words)


@pytest.mark.parametrize(
    ("key", "text", "code", "words"),
    [
        ("equations", '1 "a" 1 "b"\n2 a 1 b', 2, "line 2: cannot read"),
        ("equations", '1 "a" 0 "b"', 2, "line 1"),
        (
            "import",
            '1 0 1 "" 2 0 0 0 0 1 []\n2 0 1 "" 1 0 0 0 0 1 []',
            2,
            "line 2: expected an onset",
        ),
        ("import", '1 0 1 "" 2 0 0 0 2 1 []', 2, "eight flags"),
        ("import", '1 0 1 "" 2 0 0 0 0 1', 2, "[bins]"),
        ("import", '1 0 1 "" 31 0 0 0 0 1 []', 1, "outside the recording"),
        ("import", '#  srate.....: 500\n1 0 1 "" 2 0 0 0 0 1 []', 0, "500 Hz"),
    ],
)
def test_bad_event_files(key, text, code, words):
    oddball("s.set")
    Path("typed.txt").write_text(text)
    assert words in process("s.set", {"do": "event-list", key: "typed.txt"}, SAVE, code=code).stderr


def test_an_imported_event_stays_on_its_sample():
    """At 256 Hz, four decimals put about half of the onsets just before theirs."""
    events = [(1, at) for at in range(300, 7000, 111)]
    write_recording("s.set", np.zeros(7500), events, rate=256)
    process("s.set", {"do": "event-list", "export": "list.txt"})
    text = Path("out/list.txt").read_text().replace('""', "two words")
    Path("list.txt").write_text(text)
    eeg = processed("s.set", {"do": "event-list", "import": "list.txt"})
    assert [(one.type, one.latency) for one in eeg.event] == events
    assert eeg.event[0].codelabel == "two words"


def test_texts_are_never_evaluated_and_shared_codes_get_a_warning():
    types = ["pi", "3-1", "S 12", "R 12", "7"]
    write_recording("s.set", np.zeros(900), [(one, 100 * i + 50) for i, one in enumerate(types)])
    result = process("s.set", {"do": "event-list", "clean_codes": True}, SAVE)
    assert [one.type for one in load_set("out/s.set").event] == [-88, 31, 12, 12, 7]
    assert "R12, S12 all get the code 12" in result.stderr
    assert "clean_codes = true" in process("s.set", bins_step("bin 1\n.{12}"), SAVE, code=1).stderr


def test_equations_tell_texts_with_one_code_apart():
    write_recording("s.set", np.zeros(900), [("S 14", 100), ("R 14", 200)])
    Path("codes.txt").write_text('14 "S14" 1 "Seen"\n114 "R14" [] ""\n')
    eeg = processed("s.set", {"do": "event-list", "clean_codes": True, "equations": "codes.txt"})
    assert [(one.type, one.bini) for one in eeg.event] == [(14, 1), (114, -1)]


def test_a_backward_shift_does_not_cross_a_boundary():
    write_recording("s.set", np.zeros(900), [(1, 100), (-99, 300.5), (1, 305), (1, 900)])
    eeg = processed("s.set", {"do": "shift-events", "events": 1, "by": -40})
    assert [one.latency for one in eeg.event] == [90, 300.5, 890]


def test_a_tag_names_events_as_in_mne():
    types = ["Stimulus/S  1", "face/left", "left/house", "leftover"]
    write_recording("s.set", np.zeros(2000), [(one, 300 * i + 99) for i, one in enumerate(types)])
    process("s.set", EPOCH | {"events": ["S1", "left", "face/left"]})
    assert list(load_erp("out/s.erp").ntrials.accepted) == [1, 2, 1]
