"""Other programs' files, against those programs or independent writers; and `convert`."""

import gzip
import json
from pathlib import Path

import hdf5storage
import mne
import numpy as np
import pytest
from scipy.io import loadmat, savemat

from foreign_files import mne_epochs, write_brainvision
from support import (
    DATA,
    GRAND,
    MEAN,
    SHARED,
    assert_same,
    column,
    load_erp,
    measure,
    needs_real_files,
    numbers,
    refusal,
    run,
    smooth_noise,
    waveforms_of,
    write_erp,
)

TEXT = DATA / "erplab/6-text"
OTHER = SHARED / "data/other"
SCALES = {"eeg": 1e6, "mag": 1e15, "grad": 1e13}


def converted(*words):
    run("convert", *words, "-o converted.erp")
    return waveforms_of("converted.erp")


def as_mne_shows(items, sample):
    """The value at a sample of each Evoked's channels, in erpmeter's units."""
    scales = [SCALES.get(kind, 1) for kind in items[0].get_channel_types()]
    return np.ravel([item.data[:, sample] * scales for item in items])


def amplitudes(path, time_ms, *options):
    return measure(path, f"--measure amplitude --baseline none --window={time_ms}", *options)


@pytest.mark.parametrize("name", ["s-ave.fif", "s-ave.fif.gz", "s-epo.fif", "s-epo.fif.gz"])
def test_fif_files_read_as_in_mne(name):
    epochs = mne_epochs()
    if "ave" in name:
        mne.write_evokeds(
            name, [*epochs.average("all", by_event_type=True), epochs.standard_error("all")]
        )
        evokeds = mne.read_evokeds(name)[:2]
    else:
        epochs.save(name, fmt="double" if name.endswith("gz") else "single")
        evokeds = mne.read_epochs(name).average("all", by_event_type=True)
    rows = amplitudes(Path(name).rename("any name"), 150)
    assert numbers(rows) == pytest.approx(as_mne_shows(evokeds, 25), rel=1e-6, abs=1e-12)
    assert column(rows, "channel_label")[:7] == epochs.ch_names
    assert column(rows, "unit")[:7] == ["µV"] * 4 + ["V", "fT", "unknown"]
    assert [(row["bin_label"], row["trials"]) for row in rows[::7]] == [
        ("left/a", "3"),
        ("right", "3"),
    ]

    warnings = run("convert", ["any name"], "-o s.erp").stderr
    assert "dropped 1 MEG channel and 1 trigger channel" in warnings
    assert "bad: Pz" in warnings
    assert waveforms_of("s.erp")[0] == pytest.approx(evokeds[0].data[:5] * 1e6, abs=1e-5)
    refusal("measure", ["any name"], MEAN, ["--equation", "ch1=ch1-ch5"], naming=["unit is V"])


def test_fif_files_that_cannot_be_used():
    mne.io.RawArray(smooth_noise(7), mne_epochs().info).save("s_raw.fif")
    refusal("measure s_raw.fif", MEAN, naming=["s_raw.fif", "continuous"])
    mne_epochs().save("s-epo.fif")
    whole = Path("s-epo.fif").read_bytes()
    for size in range(16, len(whole) - 100, 997):
        Path("cut.fif").write_bytes(whole[:size])
        refusal("info cut.fif", naming=["cut.fif", "FIF"])
    Path("cut.fif.gz").write_bytes(gzip.compress(whole)[:-20])
    refusal("info cut.fif.gz", naming=["gzip"])


def test_brainvision_segments_and_averages():
    counts = np.arange(60).reshape(30, 2)
    markers = [f"Time 0,,{3 + 10 * i},1,0" for i in range(3)]
    markers += ["Stimulus,S  1,3,1,0", "Stimulus,S  2,13,1,0", "Stimulus,S  1,23,1,0"]
    segmented = "SegmentationType=MARKERBASED\nSegmentDataPoints=10"
    path = write_brainvision(counts, segmented, [*markers, "Bad Interval,,25,2,0"])
    assert converted(path) == pytest.approx((counts * [0.5, 2]).reshape(3, 10, 2)[:2].mT)
    erp = load_erp("converted.erp")
    assert (erp.times[0], erp.chanlocs[0].labels, list(erp.bindescr)) == (
        -20,
        "A,B",
        ["S  1", "S  2"],
    )

    write_brainvision(counts, "Averaged=YES\nAveragedSegments=9", markers[:1])
    assert column(measure(path, MEAN), "trials") == ["9", "9"]
    refusal("measure", write_brainvision(counts, "", markers), MEAN, naming=["continuous"])
    refusal("info", write_brainvision(counts, segmented, []), naming=["Time 0"])
    refusal("info", write_brainvision(counts[:-1], segmented, markers), naming=["29 points"])


def test_fieldtrips_units_are_not_trusted():
    average = smooth_noise(3)
    labels = np.array(["Cz", "MLC11", "STI 014"], object)
    timelock = {"avg": average, "time": np.arange(-10, 30) / 100, "label": labels, "unit": "uV"}
    savemat("s.mat", {"cfg": {"a": 1}, "tl": timelock | {"grad": {"label": labels[1:2]}}})
    rows = amplitudes(".", 100)
    assert (numbers(rows).tolist(), set(column(rows, "unit"))) == (
        average[:, 20].tolist(),
        {"unknown"},
    )
    assert converted("s.mat --input-unit V") == pytest.approx(average[None, :1] * 1e6)
    assert "unknown" in run("convert s.mat -o s.erp").stderr
    refusal("measure s.mat", MEAN, "--input-unit volts", code=2, naming=["volts"])


@pytest.mark.parametrize("path", [GRAND / "s1.erp", DATA / "erplab/1-average/setA.set"])
def test_version_7_3_gives_what_level_5_does(path):
    variables = {name: value for name, value in loadmat(path).items() if name[0] != "_"}
    hdf5storage.savemat("new.mat", variables, format="7.3", store_python_metadata=False)
    assert b"7.3" in Path("new.mat").read_bytes()[:20]
    run("convert", path, "-o old.erp")
    run("convert new.mat -o new.erp")
    unordered = ["erpname", "workfiles", "chanlocs", "EVENTLIST"]
    ours, theirs = load_erp("new.erp"), load_erp("old.erp")
    assert_same(ours, theirs, "ERP", unlike=unordered)
    for one, other in zip(ours.chanlocs, theirs.chanlocs, strict=True):
        np.testing.assert_equal((one.labels, one.X), (other.labels, other.X))
    assert len(ours.EVENTLIST.eventinfo) == len(theirs.EVENTLIST.eventinfo)
    Path("cut.mat").write_bytes(Path("new.mat").read_bytes()[:3000])
    refusal("info cut.mat", naming=["cut.mat", "damaged"])


@pytest.mark.parametrize(
    ("stem", "options"),
    [
        ("default", "--bins 1,3"),
        ("rows_seconds", "--bins 1 --layout rows --time-unit s --precision 6"),
        ("bare", "--bins 2 --layout rows --no-times --no-labels --precision 2"),
    ],
)
def test_text_matches_erplabs_and_reads_back(stem, options):
    run("convert", GRAND / "s1.erp", options, f"-o {stem}.txt")
    theirs = sorted(TEXT.glob(f"{stem}_*"))
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {
        path.name: path.read_bytes() for path in theirs
    }
    bins = [int(number) - 1 for number in options.split()[1].split(",")]
    times = "--input-rate 250 --input-start -200" if stem == "bare" else ""
    assert converted(theirs, times) == pytest.approx(
        waveforms_of(GRAND / "s1.erp")[bins], abs=0.00501
    )
    assert load_erp("converted.erp").times.tolist() == list(range(-200, 500, 4))


@pytest.mark.parametrize("layout", ["rows", "columns"])
@pytest.mark.parametrize("options", ["", "--time-unit s", "--no-labels", "--no-times"])
def test_text_layouts_are_detected(layout, options):
    waves = smooth_noise(1, 3)
    path = write_erp("s.erp", waves, rate=256, start_ms=-7 * 1000 / 256, channels=list("123"))
    run("convert", path, f"--layout {layout}", options, "-o t.txt")
    times = "--input-rate 256 --input-start -27.34375" if options == "--no-times" else ""
    assert converted("t_B1.txt", times) == pytest.approx(waves, abs=1e-4)
    assert load_erp("converted.erp").times.tolist() == load_erp(path).times.tolist()
    if times:
        refusal("info t_B1.txt", naming=["--input-rate"])


def test_text_as_a_spreadsheet_saves_it():
    Path("s.csv").write_text(
        'P3 study;;\n\n"Time";Fz;Cz\n-4;1,5;2\n0;NaN;-3,25\n4;0;1\n;;\n', "utf-16"
    )
    assert converted("s.csv") == pytest.approx(
        np.array([[[1.5, np.nan, 0], [2, -3.25, 1]]]), nan_ok=True
    )
    Path("s.csv").write_text("time,Fz,Cz\n-4,1.5,2\n0,,3\n4,0,1.0\n")
    refusal("info s.csv", naming=["line 3"])


@pytest.mark.parametrize(("start", "kind"), [(b"PK\3\4", "zip"), (b"\1\0\0\2", "binary")])
def test_an_unsupported_file_is_named_for_what_it_is(start, kind):
    Path("s.erp").write_bytes(start)
    refusal("info s.erp", naming=["s.erp", kind, "FieldTrip", "BrainVision", "ERPSS"])


@needs_real_files
def test_the_real_fif_file():
    path = OTHER / "fif/test-ave.fif.gz"
    evokeds = mne.read_evokeds(path)
    rows = amplitudes(path, 100)
    assert numbers(rows) == pytest.approx(as_mne_shows(evokeds, 180), rel=1e-12)
    assert converted(path) == pytest.approx(
        np.array([one.get_data(["eeg", "eog"]) for one in evokeds]) * 1e6
    )
    assert load_erp("converted.erp").times == pytest.approx(evokeds[0].times * 1000, abs=1e-4)


@needs_real_files
def test_real_brainvision_files():
    def samples(name):
        return mne.io.read_raw_brainvision(OTHER / f"brainvision/{name}.vhdr").get_data() * 1e6

    assert converted(OTHER / "brainvision/binary-avfaces.vhdr")[0] == pytest.approx(
        samples("binary-avfaces")
    )
    assert load_erp("converted.erp").times[[0, -1]].tolist() == [-200, 998]
    binary = converted(OTHER / "brainvision/bv_segexport_bin.vhdr")
    counts = load_erp("converted.erp").ntrials.accepted
    segments = samples("bv_segexport_bin").reshape(34, 12, 256)
    assert np.average(binary, 0, counts) == pytest.approx(segments.mean(axis=1))
    assert converted(OTHER / "brainvision/bv_segexport_ascii.vhdr") == pytest.approx(
        binary, abs=0.001
    )


@needs_real_files
@pytest.mark.parametrize("name", ["CNT", "EGI", "neuromag306"])
def test_real_fieldtrip_files(name):
    theirs = loadmat(OTHER / f"fieldtrip/{name}_averaged_v7.mat", simplify_cells=True)["data"]
    for version in ("7", "73"):
        path = OTHER / f"fieldtrip/{name}_averaged_v{version}.mat"
        for time_s, values in zip(theirs["time"], theirs["avg"].T, strict=True):
            assert numbers(amplitudes(path, 1000 * time_s)).tolist() == values.tolist()
        (described,) = json.loads(run("info --json", path).stdout)
        assert [channel["label"] for channel in described["channels"]] == list(theirs["label"])
