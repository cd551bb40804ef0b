"""ERPLAB's tests for artifacts, its marks and flags, and pipelines on epoched files."""

import shutil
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
    process_cases,
    processed,
    read_cases,
    refused_step,
    write_pipeline,
    write_recording,
)
from support import (
    DATA,
    MEAN,
    SHARED,
    backends,
    column,
    load_erp,
    measure,
    needs_real_files,
    parse,
    run,
    waveforms_of,
    write_set,
)

CASES = DATA / "erplab/9-detectors"
EPOCHS = CASES / "epochs.set"
TESTS = {
    "extval": "threshold",
    "mwppth": "peak-to-peak",
    "step": "step",
    "blink": "blink",
    "diff": "sample-to-sample",
    "deriv": "rate-of-change",
    "flatline": "flatline",
}
SUMMARY = {"do": "save", "what": "artifact-summary", "file": "{name}.txt"}
DETECT = {"do": "detect", "test": "threshold"}


def keys_of(case):
    columns = {
        "window": "period_ms",
        "channels": "channels",
        "threshold": "threshold",
        "width": "width_ms",
        "stride": "step_ms",
        "lowpass": "lowpass_hz",
    }
    given = {key: case[title] for key, title in columns.items() if case[title] != "-"}
    return {"test": TESTS[case["detector"]], **given}


def listed(marks):
    return " ".join(map(str, np.flatnonzero(marks) + 1)) or "-"


def marks_of(eeg):
    rows = enumerate(np.atleast_2d(eeg.reject.rejmanualE), 1)
    channels = ";".join(f"{channel}:{listed(row)}" for channel, row in rows if row.any())
    return listed(eeg.reject.rejmanual), channels or "-"


def flags_of(eeg):
    """They must be the same in all three places."""
    flags = []
    for epoch in eeg.epoch:
        home = list(np.atleast_1d(epoch.eventlatency)).index(0)
        event = eeg.event[int(np.atleast_1d(epoch.event)[home]) - 1]
        flags.append(int(np.atleast_1d(epoch.eventflag)[home]))
        assert event.flag == eeg.EVENTLIST.eventinfo[int(event.item) - 1].flag == flags[-1]
    return flags


def test_erplabs_marks():
    cases = [case for case in read_cases(CASES / "requests.tsv") if case["marks"] != "refused"]
    assert len(cases) == 360
    rows = {
        f"c{case['id']}": {f"detect.{key}": value for key, value in keys_of(case).items()}
        for case in cases
    }
    process_cases(EPOCHS, rows, {"do": "detect"}, SAVE)
    for case in cases:
        eeg = load_set(f"out/c{case['id']}.set")
        assert marks_of(eeg) == (case["epochs"], case["marks"]), case["id"]


def test_what_erplab_refuses():
    cases = [case for case in read_cases(CASES / "requests.tsv") if case["marks"] == "refused"]
    causes = [
        *2 * ["within the epoch"],
        *2 * ["the earlier first"],
        "no channel 7",
        "no channel 0",
        "width 300 does not fit",
        "stride 1 is less than a sample",
        "width 5.859375 does not fit",
        "width 200 does not fit",
        "width 54.6875 does not fit",
        "width 400 does not fit",
        "Nyquist",
    ]
    for case, cause in zip(cases, causes, strict=True):
        is_always_wrong = case["period_ms"] in ("300 100", "100 100")
        refused_step(
            EPOCHS, [{"do": "detect", **keys_of(case)}], 2 if is_always_wrong else 1, cause
        )


def test_erplabs_sequence():
    """Each step reads the file that the one before saved."""
    current = EPOCHS
    for case in read_cases(CASES / "sequence.tsv"):
        action, argument = case["action"], case["argument"]
        numbers = [int(word) for word in argument.split() if word.isdigit()]
        if action == "detect":
            steps = [{"do": "detect", "flags": numbers, **keys_of(case)}]
        elif action == "reset-flags":
            artifact, user = [n for n in numbers if n <= 8], [n - 8 for n in numbers if n > 8]
            steps = [
                {"do": "reset-artifacts", "marks": False, "flags": artifact, "user_flags": user}
            ]
        elif action == "reset-marks":
            steps = [{"do": "reset-artifacts", "flags": "none"}]
        elif action == "set-rejthresh":
            twin = np.zeros((6, 30))
            twin[0, np.array(numbers) - 1] = 1

            def mark(fields, twin=twin):
                fields["reject"]["rejthresh"][0, 0] = twin[:1]
                fields["reject"]["rejthreshE"][0, 0] = twin

            edit_set(current, mark)
            steps = []
        else:
            steps = [
                SUMMARY if action == "summary" else {"do": "sync-artifacts", "direction": action}
            ]
        process(current, *steps, {"do": "save", "file": f"step{case['id']}.set"})
        if action == "summary":
            assert Path(f"out/{current.stem}.txt").read_text() == (CASES / argument).read_text()
        current = Path(f"out/step{case['id']}.set")
        eeg = load_set(current)
        assert marks_of(eeg) == (case["epochs"], case["marks"]), case["id"]
        assert flags_of(eeg) == [int(flag) for flag in case["flags"].split()], case["id"]


@pytest.mark.parametrize("case", read_cases(CASES / "lowpass.tsv"), ids=lambda case: case["id"])
def test_erplabs_lowpass(case):
    """Two passes make an impulse as high as the sum of the squared taps."""
    data = np.zeros((2, 1, 200))
    data[0, 0, 100] = 1
    write_set("s.set", data, [1, 1], rate=int(case["rate_hz"]), start_ms=0)
    peak = np.sum(np.array(case["taps"].split(), float) ** 2)
    detect = DETECT | {"lowpass": float(case["lowpass_hz"])}
    steps = [detect | {"threshold": peak + 1e-12, "flags": 2}, detect | {"threshold": peak - 1e-12}]
    assert [one.flag for one in processed("s.set", *steps).event] == [1, 0]


@pytest.mark.parametrize(
    ("rate", "hz", "code", "words"),
    [(250, 10, 0, "at 13.1 Hz"), (1000, 40, 0, "at 52.4 Hz"), (500, 5, 1, "too low")],
)
def test_a_lowpass_that_misses_its_cutoff(rate, hz, code, words):
    oddball("s.set", rate=rate)
    assert words in process("s.set", EPOCH, DETECT | {"lowpass": hz}, code=code).stderr


@pytest.mark.parametrize("backend", backends())
def test_every_back_end_marks_alike(backend):
    case = next(one for one in read_cases(CASES / "requests.tsv") if one["id"] == "3")
    eeg = processed(EPOCHS, {"do": "detect", **keys_of(case)}, options=f"--backend {backend}")
    assert marks_of(eeg) == (case["epochs"], case["marks"])


def test_any_of_several_blink_widths_suffices():
    blink = {"do": "detect", "test": "blink", "threshold": 0.75}
    short, long, both = (
        processed(EPOCHS, blink | {"width": width}).reject.rejmanualE.astype(bool)
        for width in (150, 600, [150, 600])
    )
    assert (short & ~long).any()
    assert (long & ~short).any()
    assert np.array_equal(both, short | long)


def test_a_period_in_an_epoch_that_starts_after_its_event():
    data = np.zeros((2, 1, 50))
    data[0, 0, 10], data[1, 0, 30] = 200, 200  # at 200 and 400 ms
    write_set("s.set", data, [1, 1], start_ms=100, fields={"epoch": []})
    assert marks_of(processed("s.set", DETECT | {"window": [150, 250]}))[0] == "1"


@pytest.mark.parametrize("test", TESTS.values())
def test_a_gap_is_an_artifact(test):
    data = np.tile([0.0, 4.0], (2, 1000))
    data[1, 520] = np.nan
    write_recording("s.set", data, [(1, 500), (1, 1000), (2, 1500)])
    message = process("s.set", EPOCH, {"do": "detect", "test": test}).stderr
    assert "marked 1 epoch with samples that are not finite" in message
    assert list(load_erp("out/s.erp").ntrials.accepted) == [1, 1]
    assert np.isfinite(waveforms_of("out/s.erp")).all()


def test_untested_time_is_reported():
    oddball("s.set")
    detect = {"do": "detect", "test": "peak-to-peak", "width": 600, "stride": 500}
    assert "leave 400 ms of each epoch untested" in process("s.set", EPOCH, detect).stderr


def test_the_summary_gives_distinct_epochs_too():
    case = read_cases(CASES / "sequence.tsv")[0]
    message = process(EPOCHS, {"do": "detect", **keys_of(case)}, SUMMARY).stderr
    assert "of the 30 distinct ones, 27 are accepted and 3 rejected" in message


def test_a_plain_reset_clears_marks_and_artifact_flags():
    eeg = processed(EPOCHS, DETECT | {"threshold": 20, "flags": [1, 8]}, {"do": "reset-artifacts"})
    assert marks_of(eeg) == ("-", "-")
    assert flags_of(eeg) == [256 * (epoch in (4, 11)) for epoch in range(1, 31)]


def test_flags_are_read_from_all_three_places():
    processed(EPOCHS, {"do": "reset-artifacts", "user_flags": 1})

    def flag(fields):
        fields["event"][0, 0]["flag"][0, 0] = 2
        fields["EVENTLIST"][0, 0]["eventinfo"][0, 0]["flag"][0, 0] = 4

    edit_set("out/epochs.set", flag)
    shutil.move("out", "in")
    assert flags_of(processed("in/epochs.set"))[:2] == [6, 0]


def epoched_files():
    real = sorted(SHARED.glob("data/epochs/*epoch*.set")) + sorted(
        SHARED.glob("data/epochs/sub*.set")
    )
    return [*sorted(DATA.glob("erplab/1-average/*.set")), EPOCHS, *real]


@pytest.mark.parametrize("path", epoched_files(), ids=lambda path: path.stem[:24])
def test_an_epoched_file_averages_as_without_a_pipeline(path):
    """And so does the copy that the pipeline saves."""
    before, after = load_set(path), processed(path, options="--report trials.csv")
    assert [one.type for one in after.event] == [str(one.type) for one in before.event]
    latencies = [[one.latency for one in eeg.event] for eeg in (before, after)]
    assert latencies[1] == pytest.approx(latencies[0], abs=1e-6)
    run("average", path, "-o direct.erp")
    run("average", [f"out/{path.name}"], "-o saved.erp")
    direct = load_erp("direct.erp")
    for other in (load_erp(f"out/{path.stem}.erp"), load_erp("saved.erp")):
        assert other.bindata == pytest.approx(direct.bindata, abs=1e-4)
        assert repr(other.bindescr) == repr(direct.bindescr)
        for counts in ("accepted", "rejected", "invalid", "arflags"):
            assert np.array_equal(getattr(other.ntrials, counts), getattr(direct.ntrials, counts))
    accepted = column(parse(Path("trials.csv").read_text()), "accepted")
    assert list(map(int, accepted)) == list(np.atleast_1d(direct.ntrials.accepted))


def test_a_stale_event_list_is_made_anew():
    shutil.copy(EPOCHS, "s.set")

    def shorten(fields):
        fields["EVENTLIST"][0, 0]["eventinfo"] = fields["EVENTLIST"][0, 0]["eventinfo"][:, 5:]

    edit_set("s.set", shorten)
    case = read_cases(CASES / "sequence.tsv")[0]
    detect = {"do": "detect", "flags": [1, 2], **keys_of(case)}
    assert "made anew" in process("s.set", detect, SAVE).stderr
    eeg = load_set("out/s.set")
    assert flags_of(eeg) == [int(flag) for flag in case["flags"].split()]
    assert [one.type for one in eeg.event] == [one.type for one in load_set(EPOCHS).event]


def test_mnes_epochs_in_a_folder():
    volts = np.zeros((4, 2, 50))
    volts[:, 0] = np.array([1, 2, 300, 4])[:, None] * 1e-6
    events = np.array([[100 * i, 0, 1 + i % 2] for i in range(4)])
    info = mne.create_info(["Cz", "Pz"], 100, "eeg")
    Path("epochs").mkdir()
    epochs = mne.EpochsArray(volts, info, events, -0.1, {"go": 1, "stop": 2}, verbose="error")
    epochs.save("epochs/S1-epo.fif", verbose="error")
    process("epochs", DETECT, SUMMARY, options="--events stop,go")
    erp = load_erp("out/S1.erp")
    assert list(erp.bindescr) == ["stop", "go"]
    assert waveforms_of("out/S1.erp")[:, 0, 0] == pytest.approx([3, 1])
    assert "  2       1( 50.0)        1( 50.0)" in Path("out/S1.txt").read_text()
    rows = measure("epochs", write_pipeline(DETECT), MEAN, "--baseline none --channels Cz")
    assert [float(value) for value in column(rows, "value")] == pytest.approx([1, 3])


def test_a_folder_gives_the_kind_that_the_steps_need():
    oddball("both/raw.set")
    shutil.copy(EPOCHS, "both/cut.set")
    assert "passed over both/raw.set" in process("both", DETECT).stderr
    assert "passed over both/cut.set" in process("both", EPOCH, DETECT).stderr
    assert "only steps for epochs" in process(EPOCHS, EPOCH, code=1).stderr


@needs_real_files
def test_a_real_datasets_marks_are_found_again():
    """Its history has pop_artextval with ±200 µV."""
    (path,) = SHARED.glob("data/epochs/sub-002*.set")
    theirs = load_set(path)
    ours = processed(path, {"do": "reset-artifacts"}, DETECT | {"threshold": 200})
    assert marks_of(ours) == marks_of(theirs) != ("-", "-")


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ({"threshold": [50, -50]}, 2, "reversed"),
        ({"test": "peak-to-peak", "threshold": [1, 2]}, 2, "too many"),
        ({"test": "step", "threshold": -5}, 2, "negative"),
        ({"test": "step", "width": [100, 200]}, 2, "too many"),
        ({"test": "step", "width": -100}, 2, "out of range"),
        ({"test": "blink", "threshold": 100}, 2, "no voltage"),
        ({"test": "blink", "stride": 50}, 2, "no effect"),
        ({"flags": 9}, 2, "1 to 8"),
        ({"width": 100}, 2, "no effect"),
        ({"lowpass": 0.5}, 2, "above 1 Hz"),
        ({"lowpass": 125}, 1, "Nyquist"),
        ({"channels": "VEOG"}, 1, "VEOG"),
        ({"test": "blink", "width": 1000}, 1, "from 60 to 996 ms"),
        ({"test": "flatline", "width": 1000}, 1, "to 996 ms"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_tests(keys, code, words):
    oddball("s.set")
    refused_step("s.set", [EPOCH, DETECT | keys], code, words)


@pytest.mark.parametrize(
    ("steps", "code", "words"),
    [
        ([DETECT], 1, "put an epoch step before it"),
        ([SUMMARY], 1, "put an epoch step before it"),
        ([DETECT, EPOCH], 2, "move it after"),
        ([EPOCH | {"window": [-100, 200]}, DETECT | {"lowpass": 30}], 1, "more than 78"),
        ([EPOCH, {"do": "reset-artifacts", "user_flags": 9}], 2, "1 to 8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_steps_out_of_place(steps, code, words):
    oddball("s.set")
    refused_step("s.set", steps, code, words)
