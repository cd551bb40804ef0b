"""MNE's Raw goes through a pipeline as its file would."""

from pathlib import Path

import mne
import numpy as np
import pytest

from pipelines import EPOCH, SAVE, load_set, write_people_table, write_pipeline
from support import SHARED, load_erp, needs_bindings, needs_real_files, run, waveforms_of

pytestmark = needs_bindings
P3 = {"measure": "mean", "window": (300, 600)}


def raw_with_events(seed=1):
    """The events 1 are annotations, and the events 2 are on a stimulus channel."""
    volts = np.random.default_rng(seed).normal(0, 1e-5, (3, 3000))
    volts[2] = np.isin(np.arange(3000), [700, 701, 1700, 1701, 2500]) * 2
    info = mne.create_info(["Cz", "Pz", "STI 014"], 250, ["eeg", "eeg", "stim"])
    raw = mne.io.RawArray(volts, info, first_samp=1234, verbose="error")
    return raw.set_annotations(mne.Annotations([1, 5, 10.1], [0, 0, 0.2], ["1", "1", "bad blink"]))


def mnes_averages(raw):
    events = np.vstack(
        [
            mne.events_from_annotations(raw, {"1": 1}, verbose="error")[0],
            mne.find_events(raw, shortest_event=1, verbose="error"),
        ]
    )
    events = events[np.argsort(events[:, 0])]
    epochs = mne.Epochs(raw, events, None, -0.2, 0.796, picks="eeg", preload=True, verbose="error")
    return np.array([epochs[code].average().data for code in "12"]) * 1e6


def test_process_gives_mnes_averages(erpmeter):
    raws = {"ann": raw_with_events(), "bob": raw_with_events(2)}
    with pytest.warns(erpmeter.DataWarning, match="calls bad"):
        report = erpmeter.process(raws, "out", pipeline=write_pipeline(EPOCH)[1])
    assert report.outputs == [Path("out/ann.erp"), Path("out/bob.erp")]
    for name, raw in raws.items():
        np.testing.assert_allclose(waveforms_of(f"out/{name}.erp"), mnes_averages(raw), 0, 1e-5)
        assert list(load_erp(f"out/{name}.erp").ntrials.accepted) == [2, 2]


@pytest.mark.filterwarnings("ignore::erpmeter.DataWarning")
def test_scores_come_straight_from_a_raw(erpmeter):
    raw, pipeline = raw_with_events(), write_pipeline(EPOCH)[1]
    scores = erpmeter.measure(raw, pipeline=pipeline, **P3)
    np.testing.assert_allclose(scores.values[0], mnes_averages(raw)[..., 125:201].mean(-1), 0, 1e-5)
    assert erpmeter.info(raw)[0]["samples"] == 3000
    with pytest.raises(erpmeter.DataError, match="pipeline="):
        erpmeter.measure(raw, **P3)
    with pytest.raises(erpmeter.DataError, match="continuous"):
        erpmeter.measure(mne.EvokedArray(np.ones((3, 9)), raw.info), pipeline=pipeline, **P3)


@pytest.mark.filterwarnings("ignore::erpmeter.DataWarning")
def test_a_raw_gets_its_own_row_of_the_table(erpmeter):
    for name in ("S1", "S2"):
        raw_with_events().save(f"{name}.fif", verbose="error")
    people = write_people_table(
        [{"id": "S1", "detect.threshold": 1}, {"id": "S2", "detect.threshold": 999}]
    )
    pipeline = write_pipeline(EPOCH, {"do": "detect", "test": "threshold"}, people=people)[1]
    raws = [mne.io.read_raw(f"{name}.fif", verbose="error") for name in ("S2", "S1")]
    table = erpmeter.measure(raws, pipeline=pipeline, bins=1, channels="Cz", **P3).to_pandas()
    assert list(zip(table["erpset"], table["trials"], strict=True)) == [("S2", 2), ("S1", 0)]
    with pytest.raises(erpmeter.DataError, match="no row for Raw1"):
        erpmeter.measure(raw_with_events(), pipeline=pipeline, **P3)


def test_groups_go_by_people_and_not_by_runs(erpmeter):
    for name in ("a_run-1", "a_run-2", "b", "c", "d"):
        raw_with_events(ord(name[-1])).set_annotations(None).save(
            f"{name}_raw.fif", verbose="error"
        )
    pipeline = write_pipeline(EPOCH | {"events": 2})[1]
    results = erpmeter.jackknife(".", pipeline=pipeline, groups=["x", "x", "y", "y"], **P3)
    assert set(results.to_pandas()["n"]) == {4}


@needs_real_files
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        "Newtest17-256.bdf",
        "bv_export_bv_txt_bin_vector.vhdr",
        "bv_export_edf+.edf",
        "bv_dig_raw.fif",
    ],
)
def test_a_raw_equals_its_file(erpmeter, name):
    path, steps = SHARED / "data/recordings" / name, write_pipeline(SAVE)
    run("process", path, steps, "-o file")
    erpmeter.process(mne.io.read_raw(path, verbose="error"), "raw", pipeline=steps[1])
    ours, theirs = (load_set(f"{folder}/{path.stem}.set") for folder in ("raw", "file"))
    np.testing.assert_allclose(ours.data, theirs.data, 1e-6, 1e-6)
    assert [(e.type, e.latency) for e in ours.event] == [(e.type, e.latency) for e in theirs.event]


def test_epochs_go_through_a_pipeline_of_steps_for_epochs(erpmeter):
    volts = np.zeros((4, 1, 50))
    volts[:, 0] = np.array([1, 2, 300, 4])[:, None] * 1e-6
    events = np.array([[100 * i, 0, 1 + i % 2] for i in range(4)])
    epochs = mne.EpochsArray(volts, mne.create_info(["Cz"], 100, "eeg"), events, -0.1)
    write_pipeline({"do": "detect", "test": "threshold"})
    erpmeter.process([epochs, epochs[:2]], "out", pipeline="p.pipeline.toml")
    assert erpmeter.read("out/Epochs1.erp").data[:, 0, 0] == pytest.approx([1, 3])
    assert erpmeter.read("out/Epochs2.erp").data[:, 0, 0] == pytest.approx([1, 2])
