"""Files that are easy to misread. Their waveforms are steps, so the right means are known."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.io import loadmat, savemat

from erpss import write_average
from foreign_files import mne_epochs, write_brainvision
from support import (
    FAULTS,
    LATE_MEAN,
    MEAN,
    column,
    levels,
    measure,
    numbers,
    refusal,
    run,
    write_erp,
    write_set,
)

EARLY_MEAN = "--measure mean --window 50:150"
SEGMENTS = "SegmentationType=MARKERBASED\nSegmentDataPoints=40"


@pytest.mark.parametrize(
    ("name", "options", "means"),
    [
        ("05-recorder", LATE_MEAN, [2.5, -4, 2.5, -4]),
        ("06-packed-ave.fif", LATE_MEAN, [2.5, -4]),
        ("09-commas.vhdr", LATE_MEAN, [2.5, -4]),
        ("09-blank-in-label.vhdr", LATE_MEAN, [2.5, -4]),
        ("09-no-markers.vhdr", f"{LATE_MEAN} --input-start -200", [2.5, -4]),
        ("09-lost-micro.vhdr", f"{LATE_MEAN} --input-unit uV", [2.5, -4]),
        ("09-lost-micro.vhdr", f"{LATE_MEAN} --input-unit mV", [2500, -4]),
        ("10-cell.mat", f"{LATE_MEAN} --input-unit uV", [5, -8, 2.5, -4]),
        (
            "10-two-variables.mat",
            f"{LATE_MEAN} --input-unit uV --bins rare,frequent",
            [5, -8, 2.5, -4],
        ),
        ("10-keeptrials.mat", f"{LATE_MEAN} --input-unit uV", [2.5, -4]),
        ("11-no-events.set", LATE_MEAN, [4]),
        ("11-one-epoch.set", LATE_MEAN, [4]),
        ("12-tags-epo.fif", f"{LATE_MEAN} --events face,word", [2, 6]),
        ("13-recoded.set", f"{EARLY_MEAN} --bins stim,target", [1, 10]),
    ],
)
def test_it_is_read_right(name, options, means):
    rows = measure(FAULTS / name, options)
    assert numbers(rows) == pytest.approx(means, abs=1e-3)
    assert set(column(rows, "unit")) == {"µV"}


@pytest.mark.parametrize(
    ("name", "naming"),
    [
        ("02-cropped.set", ["no epoch has an event at 0 ms", "100 to 696"]),
        ("09-no-markers.vhdr", ["--input-start"]),
        ("15-crashes.h5", ["damaged"]),
        ("16-changed.erp", ["damaged"]),
    ],
)
def test_it_is_refused_with_its_cause(name, naming):
    refusal("measure", FAULTS / name, LATE_MEAN, "--baseline none", naming=[name, *naming])


def test_the_intact_twins_of_damaged_files_open():
    with h5py.File(FAULTS / "15-intact.h5") as pack, h5py.File(FAULTS / "16-intact.erp") as erpset:
        stored = {
            "15-intact.h5": pack["waveforms"][()],
            "16-intact.erp": erpset["ERP/bindata"][()].mT,
        }
    for name, waves in stored.items():
        rows = measure(FAULTS / name, MEAN)
        assert set(column(rows, "status")) == {"ok"}
        # At 64 Hz, sample 13 is at 0 ms, and 19 and 26 are the nearest to 100 and 200 ms.
        means = waves[..., 19:27].mean(axis=-1) - waves[..., :14].mean(axis=-1)
        assert numbers(rows) == pytest.approx(means.ravel())


def test_a_new_pack_refuses_the_change_that_an_old_one_cannot_see():
    run("pack", FAULTS / "15-intact.h5", "-o new.h5")
    with h5py.File(FAULTS / "15-changed.h5") as changed:
        samples = changed["waveforms"][()].tobytes()
    with Path("new.h5").open("r+b") as pack:
        pack.seek(4096)
        pack.write(samples)
    refusal("measure new.h5", LATE_MEAN, naming=["new.h5", "checksum"])


def test_samples_in_a_variable_of_their_own():
    inside = loadmat(FAULTS / "17-eegdata.set")["EEGDATA"].reshape(-1, 75, 2).mean(axis=2)
    rows = measure(FAULTS / "17-eegdata.set", "--measure amplitude --window 100 --baseline none")
    assert numbers(rows) == pytest.approx(inside[:, 50])


def test_recoded_events_are_counted_and_reported():
    assert column(measure(FAULTS / "13-recoded.set", EARLY_MEAN), "trials") == ["3", "5"]
    assert "EEG.event is used" in run("measure", FAULTS / "13-recoded.set", EARLY_MEAN).stderr


def test_an_epoch_with_two_events_is_named():
    result = run("measure", FAULTS / "14-two-events.set", EARLY_MEAN)
    assert "several types of event are at 0 ms in 1 epoch (19)" in result.stderr
    assert "9.571" in result.stdout


def with_events(*events):
    """Two epochs at 1 and 3 µV. An event is its type, code and sample; 11 and 51 are at 0 ms."""
    rows = [(*event, 1 + (event[2] > 40)) for event in events]
    names = ("type", "code", "latency", "epoch")
    fields = {"event": np.array(rows, [(name, object) for name in names]), "epoch": []}
    return write_set("s.set", levels([1], [3]), [], fields=fields)


def test_an_epoch_without_an_event_is_named():
    result = run("measure", with_events(("a", "", 11), ("b", "", 60)), MEAN)
    assert "no event is at 0 ms in 1 epoch (2)" in result.stderr
    assert run("measure", with_events(("a", "", 11), ("b", "", 52)), MEAN).stderr == ""


def test_a_comment_is_no_event():
    path = with_events(("a", "Stimulus", 11), ("blinked", "Comment", 11), ("a", "Stimulus", 51))
    assert column(measure(path, MEAN), "bin_label") == ["a"]
    markers = ["Time 0,,11,1", "Stimulus,S1,11,1", "Comment,blinked,11,1"]
    path = write_brainvision(np.ones((40, 2)), SEGMENTS, markers)
    assert column(measure(path, MEAN), "bin_label") == ["S1", "S1"]


def test_a_misspelt_event_is_refused_but_an_absent_one_is_empty():
    path = write_set("s.set", levels([1], [3]), ["correct", "frequent"])
    refusal("measure", path, MEAN, "--events correct,frequnt", naming=['"frequnt"', "frequent"])
    rows = measure(path, MEAN, "--events incorrect,frequent")
    assert column(rows, "status") == ["empty-bin", "ok"]


def test_stale_times_give_way_to_the_rate():
    path = write_set("s.set", levels([2], [2]), "aa", fields={"times": np.arange(40.0) * 10 - 300})
    result = run("measure", path, MEAN)
    assert "disagree with xmin" in result.stderr
    assert "2.000" in result.stdout


@pytest.mark.parametrize("name", ["s-epo-1.fif", "s_split-02_epo.fif"])
def test_the_last_part_of_split_epochs_is_refused(name):
    mne_epochs().save("s-epo.fif")
    refusal("measure", shutil.copy("s-epo.fif", name), MEAN, naming=[name, "split"])


@pytest.mark.parametrize("key", ["ChannelOffset", "SegmentHeaderSize", "TrailerSize"])
def test_binary_samples_that_are_not_plain_are_refused(key):
    path = Path(write_brainvision(np.ones((40, 2)), SEGMENTS, ["Time 0,,11,1"]))
    path.write_bytes(path.read_bytes().replace(b"INT_16", f"INT_16\r\n{key}=4".encode()))
    refusal("measure", path, MEAN, naming=["s.vhdr", key])


def test_fieldtrips_trials_have_their_conditions():
    timelock = {
        "trial": levels([1, 10], [2, 20], [5, 50]),
        "time": np.arange(-10, 30) / 100,
        "label": np.array(["Cz", "Pz"], object),
        "trialinfo": np.array([[7.0], [8], [7]]),
    }
    savemat("s.mat", {"kept": timelock})
    rows = measure("s.mat", MEAN)
    assert (column(rows, "bin_label"), numbers(rows).tolist()) == (list("7788"), [3, 30, 2, 20])
    savemat("s.mat", {"kept": timelock | {"dimord": "rpt_time_chan"}})
    refusal("measure s.mat", MEAN, naming=["rpt_time_chan"])


def test_a_stray_file_hides_no_input():
    Path("study").mkdir()
    write_set("study/s1.set", levels([1], [3]), "aa")
    Path("study/notes.avg").write_text("the average age is 23")
    result = run("measure study", MEAN)
    assert "passed over study/notes.avg" in result.stderr
    assert "2.000" in result.stdout
    write_average("study/s1.avg", levels([1]), presam=100)
    refusal("measure study", MEAN, naming=["notes.avg", "not an ERPset"])


def test_erplabs_tables_hold_microvolts_and_others_warn():
    request = ("measure", FAULTS / "07-eog-ave.fif", LATE_MEAN)
    for layout in ("long", "wide"):
        result = run(*request, "--format", layout)
        assert ("3.200" in result.stdout, result.stderr) == (True, "")
    assert "that of HEOG is V" in run(*request, "-o a.npy").stderr
    assert np.load("a.npy").ravel() == pytest.approx([5, 3.2e-6])


def test_numbers_that_are_hardly_microvolts_get_a_warning():
    assert "may be volts" in run("measure", write_erp("v.erp", levels([4e-6])), MEAN).stderr
    density = write_erp("c.erp", levels([4]), fields={"datatype": "CSD"})
    assert "current source density" in run("measure", density, MEAN).stderr
    mixed = run("measure", FAULTS / "07-eog-ave.fif", MEAN, "--cluster X=1,2 --format csv")
    assert "different units" in mixed.stderr


@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.parametrize("totals", ["channel", "sample"])
def test_a_spreadsheets_total_is_no_data(is_turned, totals):
    grid = np.array(
        [["time", -10, 0, 10, 20], ["Cz", 0.0, 0.0, 1.5, 1.5], ["Pz", 0.0, 0.0, 2.5, 2.5]]
    )
    if totals == "channel":
        grid = np.vstack([grid, ["Total", 0.0, 0.0, 4.0, 4.0]])
    else:
        grid = np.column_stack([grid, ["Total", 3.0, 5.0]])
    np.savetxt("s.txt", grid.T if is_turned else grid, "%s", "\t")
    request = "s.txt --measure mean --window 10:20"
    assert numbers(measure(request)).tolist() == [1.5, 2.5]
    assert '"Total"' in run("measure", request).stderr
