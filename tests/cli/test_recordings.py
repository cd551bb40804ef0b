"""Reading continuous recordings: real ones against MNE, and simulated ones for each rule."""

import gzip
import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy.io import loadmat

from foreign_files import mne_epochs, write_brainvision
from pipelines import EPOCH, SAVE, write_pipeline
from recording_files import (
    Signal,
    annotations,
    write_edf,
    write_fif,
    write_raw_set,
    write_tsv,
    write_vhdr,
)
from support import (
    GRAND,
    HAS_SANITIZER,
    MEAN,
    SHARED,
    needs_real_files,
    refusal,
    run,
    smooth_noise,
    write_set,
)

REAL = SHARED / "data/recordings"
COUNTS = np.random.default_rng(1).integers(-900, 900, (3, 40))
FZ = Signal("Fz", COUNTS[0])
# HDF5 is read in a forked child. Unlike glibc's allocator, the sanitizer's stays locked there if
# another thread was using it.
THREADS = ["--threads", "1"] if HAS_SANITIZER else []


@dataclass
class Saved:
    data: np.ndarray
    labels: list
    rate: float
    events: list  # of type and latency
    durations: list
    warnings: str


def process(path, **keys):
    """The words of a command that only reads a recording and saves it."""
    shutil.rmtree("out", ignore_errors=True)
    return ["process", path, *write_pipeline(SAVE, **keys), "-o", "out/", *THREADS]


def read(path, **keys):
    warnings = run(process(path, **keys)).stderr
    (saved,) = Path("out").glob("*.set")
    eeg = loadmat(saved, squeeze_me=True, struct_as_record=False, appendmat=False)
    events = np.atleast_1d(eeg["event"])
    return Saved(
        np.fromfile(Path("out", eeg["data"]), "<f4").reshape(int(eeg["pnts"]), -1).T,
        [channel.labels for channel in np.atleast_1d(eeg["chanlocs"])],
        eeg["srate"],
        [(e.type if isinstance(e.type, str) else f"{e.type:g}", e.latency) for e in events],
        [event.duration for event in events],
        warnings,
    )


def refused(path, *naming, code=1, **keys):
    result = run(process(path, **keys), code=code)
    for word in (Path(path).name, *naming):
        assert word in result.stderr
    assert list(Path().glob("out/*.set")) == []


def info(path):
    described = json.loads(run(["info", path, "--json", *THREADS]).stdout)
    return described[0] if isinstance(described, list) else described


def units(path):
    return [channel["unit"] for channel in info(path)["channels"]]


def assert_close(ours, theirs):
    """To the precision of float32."""
    np.testing.assert_allclose(ours, theirs, rtol=2e-7, atol=1e-8)


def overwrite(path, offset, text):
    stored = bytearray(path.read_bytes())
    stored[offset : offset + len(text)] = text
    path.write_bytes(stored)
    return path


def shorten(path, count):
    os.truncate(path, Path(path).stat().st_size - count)


def as_mne_reads(path, labels):
    raw = mne.io.read_raw(path).pick(labels)
    scales = {"mag": 1e15, "grad": 1e13}
    return raw.get_data() * [[scales.get(kind, 1e6)] for kind in raw.get_channel_types()]


def annotations_of(raw):
    onsets = np.round((raw.annotations.onset - raw.first_time) * raw.info["sfreq"]) + 1
    return list(zip(raw.annotations.description, onsets, strict=True))


def triggers_of(raw):
    if "stim" not in raw.get_channel_types():
        return []
    found = mne.find_events(raw, consecutive=True, mask=0xFFFF, shortest_event=1)
    return [(str(code), sample - raw.first_samp + 1) for sample, _, code in found]


@needs_real_files
@pytest.mark.parametrize(
    "name",
    [
        "Newtest17-256.bdf",
        "test_bdf_stim_channel.bdf",
        "bv_export_edf+.edf",
        "subsecond_starttime.edf",
        "test_utf8_annotations.edf",
        "bv_dig_raw.fif",
        "mgh70_raw.fif",
        "test_elekta_3ch_raw.fif",
    ],
)
def test_real_files_agree_with_mne(name):
    raw = mne.io.read_raw(REAL / name)
    ours = read(REAL / name)
    kinds = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    assert ours.labels == [label for label in kinds if kinds[label] != "stim"]
    assert ours.rate == raw.info["sfreq"]
    assert_close(ours.data, as_mne_reads(REAL / name, ours.labels))
    assert sorted(ours.events) == sorted(annotations_of(raw) + triggers_of(raw))


@needs_real_files
@pytest.mark.parametrize(
    "name",
    [
        "bv_export_bv_txt_bin_multi_16bit.vhdr",
        "bv_export_bv_txt_bin_vector.vhdr",
        "test-ref.vhdr",
        "bv_dig_test.vhdr",
    ],
)
def test_real_brainvision_files_agree_with_mne(name):
    raw = mne.io.read_raw(REAL / name)
    ours = read(REAL / name)
    assert (ours.labels, ours.rate) == (raw.ch_names, raw.info["sfreq"])
    assert_close(ours.data, raw.get_data() * 1e6)
    # MNE puts the kind of marker first, and keeps one that lies before the data.
    markers = [(text.split("/")[1], at) for text, at in annotations_of(raw)]
    assert ours.events == [event for event in markers if event[0] and event != ("Impedance", 1)]


@needs_real_files
@pytest.mark.parametrize("name", ["bv_export_bv_txt_bin_multi3.set", "test_raw_event_duration.set"])
def test_real_datasets_agree_with_mne_and_scipy(name):
    raw = mne.io.read_raw(REAL / name)
    ours = read(REAL / name)
    assert (ours.labels, ours.rate) == (raw.ch_names, raw.info["sfreq"])
    assert_close(ours.data, raw.get_data() * 1e6)
    stored = loadmat(REAL / name, simplify_cells=True, appendmat=False)["EEG"]["event"]
    events = [event for event in stored if event["type"] != "boundary"]
    assert ours.events[-len(events) :] == [(event["type"], event["latency"]) for event in events]
    assert ours.durations[-len(events) :] == [event["duration"] for event in events]


@needs_real_files
def test_real_bdf_with_many_annotation_signals_and_an_analogue_trigger():
    path = REAL / "multiple_annotation_chans.bdf"
    raw = mne.io.read_raw_bdf(path, stim_channel=None)
    ours = read(path)
    assert ours.labels == raw.ch_names
    assert units(path).count("unknown") == 3
    scales = [[1e6 if unit == "µV" else 1] for unit in units(path)]
    assert_close(ours.data, raw.get_data() * scales)
    assert ours.events == annotations_of(raw)


@needs_real_files
def test_real_edf_with_mixed_rates():
    path = REAL / "test_reduced.edf"
    raw = mne.io.read_raw(path, preload=True)
    ours = read(path)
    assert (ours.rate, ours.data.shape[1]) == (512, 3072)
    assert_close(ours.data, as_mne_reads(path, ours.labels))
    assert sorted(ours.events) == sorted(annotations_of(raw) + triggers_of(raw))
    assert "A1, A2" in ours.warnings
    slow = mne.io.read_raw_edf(path, include=["A5"])
    ours = read(path, channels="A5")
    assert ours.rate == slow.info["sfreq"] < 512
    assert_close(ours.data, slow.get_data() * 1e6)


@needs_real_files
def test_real_edf_whose_lists_are_not_ended():
    ours = read(REAL / "MB0400FU.EDF")
    assert ours.data.shape == (25, 5800)
    assert_close(ours.data, as_mne_reads(REAL / "MB0400FU.EDF", ours.labels))
    assert ours.events == [("Segment: REC START ALLE EEG", 1), ("A1+A2 OFF", 229)]


@pytest.mark.parametrize("bdf", [False, True])
def test_edf_scales_and_units(bdf):
    stored = COUNTS * (9000 if bdf else 30)
    signals = [
        Signal("EEG Fz", stored[0], "µV", (-100, 300), (-2000, 6000)),
        Signal("upside down", stored[1], "mV", (1, -1)),
        Signal("Volts", stored[2], "V", ("-0,5", "0,5")),
        Signal("Temp", stored[0], "degC", (0, 200)),
    ]
    path = write_edf("any name", signals, 4, bdf=bdf, seconds=0.04)
    ours = read(path)
    assert (ours.labels, ours.rate) == ([signal.label for signal in signals], 250)
    assert_close(ours.data, [stored[0] / 20, -stored[1], stored[2] * 500, stored[0] / 10 + 100])
    assert units(path) == ["µV", "µV", "µV", "unknown"]
    assert "no events" in ours.warnings


@pytest.mark.parametrize("records", [1, 20, 200_000])
def test_edf_records_of_any_length(records):
    stored = np.random.default_rng(1).integers(-900, 900, (3, 200_000))
    signals = [Signal(label, row) for label, row in zip("ABC", stored, strict=True)]
    path = write_edf("s.edf", signals, records, seconds=200 / records)
    assert np.array_equal(read(path, channels="C, 1").data, stored[[2, 0]])


def test_edf_with_mixed_rates_and_repeated_labels():
    signals = [Signal("Slow", COUNTS[1, :20]), FZ, Signal("Fz", COUNTS[2])]
    path = write_edf("s.edf", [*signals, Signal("Status", [0] * 7 + [5, 0, 0])], 2)
    ours = read(path)
    assert (ours.labels, ours.rate, ours.events) == (["Fz-0", "Fz-1"], 20, [("5", 29)])
    assert "not Slow" in ours.warnings
    assert "label Fz" in ours.warnings
    assert read(path, channels="2").labels == ["Fz-1"]
    ours = read(path, channels="slow")
    assert (ours.data.tolist(), ours.rate) == ([COUNTS[1, :20].tolist()], 10)
    refused(path, "Slow is at 10 Hz", "Fz-0 at 20 Hz", "channels", channels="Slow,Fz-0")
    refused(path, "channels", '"Status"', channels="Status")
    refused(path, "twice", code=2, channels="1,Fz-0")


def test_edf_of_another_length_than_its_header_says():
    assert np.array_equal(read(write_edf("s.edf", [FZ], 4, stated_records=-1)).data, COUNTS[:1])
    ours = read(write_edf("s.edf", [FZ], 4, stated_records=3))
    assert np.array_equal(ours.data, COUNTS[:1, :30])
    assert "long enough for 4" in ours.warnings
    shorten(write_edf("s.edf", [FZ], 4), 21)
    ours = read("s.edf")
    assert np.array_equal(ours.data, COUNTS[:1, :20])
    assert "2 s are lost" in ours.warnings


@pytest.mark.parametrize(
    ("offset", "text", "field"),
    [
        (184, b"768 ", "header bytes"),
        (236, b"many", "number of records"),
        (244, b"0", "duration of a record"),
        (244, b"1e-300", "duration of a record"),
        (252, b"0", "number of signals"),
        (256 + 104, b"low  ", "physical minimum of Fz"),
        (256 + 104, b"1000 ", "physical minimum"),
        (256 + 120, b"1000 ", "digital minimum"),
        (256 + 216, b"-1", "samples in a record of Fz"),
        (256 + 216, b"99999999", "no samples"),
    ],
)
def test_damaged_edf_headers(offset, text, field):
    refused(overwrite(write_edf("s.edf", [FZ], 4), offset, text), field)


def test_an_edf_signal_without_a_scale_can_be_left_out():
    path = write_edf("s.edf", [FZ, Signal("Dead", COUNTS[1], digital=(0, 0))], 4)
    refused(path, "Dead", "channels")
    assert read(path, channels="Fz").labels == ["Fz"]
    os.truncate(path, 300)
    refused(path, "within its header")


def test_biosemis_status_channel():
    codes = np.zeros(40, int)
    codes[[0, 1, 5, 6, 9, 10, 11, 20, 30]] = [9, 9, 255, 255, 3, 1, 1, 0x0207, 0x0200]
    started = np.isin(np.arange(40), [0, 1, 2, 25, 26]) << 16
    status = Signal("Status", codes | started | 0x900000, "Boolean")
    path = write_edf("s.bdf", [FZ, status], 4, bdf=True)
    ours = read(path)
    assert ours.labels == ["Fz"]
    start = [("255", 6), ("3", 10), ("1", 11)]
    assert ours.events == [*start, ("519", 21), ("boundary", 25.5), ("512", 31)]
    assert "1 trigger code of one sample" in ours.warnings
    assert "3 at 0.9 s" in ours.warnings
    assert read(path, trigger_mask=255).events == [*start, ("7", 21), ("boundary", 25.5)]


def test_edf_annotations():
    first = annotations("+0.25||~+3.25^0.5|late|011|~", "+1.25||~", "+2.25||~soon|x|~", "+3.25||~")
    second = annotations("", "+0.449|Zoë|~", "+1.25|+5|~", "")
    ours = read(write_edf("s.edf", [first, FZ, second], 4, reserved="EDF+C"))
    assert np.array_equal(ours.data, COUNTS[:1])
    assert ours.events == [("Zoë", 3), ("5", 11), ("late", 31), ("11", 31)]
    assert ours.durations == [0, 0, 5, 5]
    assert "1 event without an onset" in ours.warnings


def test_edf_with_gaps():
    notes = "+0||~+1.9|a|~+2.5|lost|~+5|b|~+6.94|c|~+4^1.5|BAD|~"
    signals = [FZ, annotations(notes, "+1||~", "+5||~", "+6.04||~")]
    ours = read(write_edf("s.edf", signals, 4, reserved="EDF+D"))
    assert ours.events == [("a", 20), ("boundary", 20.5), ("b", 21), ("BAD", 21), ("c", 40)]
    assert ours.durations == [0, 30, 0, 5, 0]
    assert "1 event in a gap" in ours.warnings
    assert "EDF+D" in read(write_edf("s.edf", signals, 4, reserved="EDF+C")).warnings

    for last, fault in [("+1.5||~", "out of order"), ("", "record 4")]:
        signals = [FZ, annotations("+0||~", "+1||~", "+2||~", last)]
        refused(write_edf("s.edf", signals, 4, reserved="EDF+D"), fault)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("stored", ["<i2", ">i2", "<u2", "<i4", ">i4", "<f4", ">f4", "text"])
def test_brainvision_layouts(stored, vectorized):
    counts = COUNTS + {"<u2": 40_000, "<i4": 100_000, ">i4": -100_000}.get(stored, 0)
    channels = ["A\\1B,,0.1,µV", "Cz,,2,mV", "Skin,,,µS"]
    path = write_vhdr("s", counts, [], stored, vectorized, channels=channels)
    expected = (counts * [[0.1], [2000], [1]]).astype(np.float32)
    ours = read(path)
    assert ours.labels == ["A,B", "Cz", "Skin"]
    assert np.array_equal(ours.data, expected)
    assert np.array_equal(read(path, channels="3,1").data, expected[[2, 0]])


def test_brainvision_floats_that_ignore_the_byte_order():
    path = write_vhdr("s", COUNTS, [], ">f4")
    Path("s.eeg").write_bytes(COUNTS.T.astype("<f4").tobytes())
    assert np.array_equal(read(path).data, COUNTS)


def test_brainvision_markers_rate_and_units():
    markers = ["New Segment,,1,1,0,2020", "Stimulus,S  7,3,1,0", "Response,R  7,4,1,0"]
    markers += [
        "New Segment,,11,1,0",
        "Bad Interval,,20,5,0",
        "Comment,a\\1b,30,1,0",
        "Comment,x,,",
    ]
    channels = ["A,,,nV", "B,,,?V", "C"]
    path = write_vhdr("s", COUNTS, markers, channels=channels, common="SamplingInterval=976.56")
    with Path("s.vmrk").open("a") as file:
        file.write("Mk2=Stimulus,same number,35,1,0\n")
    ours = read(path)
    assert ours.rate == 1024
    assert ours.events == [
        ("S  7", 3),
        ("R  7", 4),
        ("boundary", 10.5),
        ("Bad Interval", 20),
        ("a,b", 30),
        ("same number", 35),
    ]
    assert ours.durations[3] == 5
    assert "1 event without a position" in ours.warnings
    assert '"?V"' in ours.warnings
    assert units(path) == ["µV", "unknown", "µV"]
    assert info(write_vhdr("s", COUNTS, common="SamplingInterval=3000"))["rate_hz"] == 1e6 / 3000


def test_brainvision_files_that_are_short_or_missing():
    path = write_vhdr("s", COUNTS, common="DataPoints=40")
    shorten("s.eeg", 55)
    Path("s.vmrk").unlink()
    ours = read(path)
    assert np.array_equal(ours.data, COUNTS[:, :30])
    assert "0.1 s are lost" in ours.warnings
    assert "s.vmrk" in ours.warnings
    for contents, fault in [("", "empty"), ("/annex/objects/MD5E-s9--0.eeg\n", "placeholder")]:
        Path("s.eeg").write_text(contents)
        refused(path, "s.eeg", fault)
    Path("s.eeg").unlink()
    refused(path, "s.eeg", "missing")

    for common, lost_bytes in [("DataPoints=40", 6), ("", 2)]:
        write_vhdr("s", COUNTS, vectorized=True, common=common)
        shorten("s.eeg", lost_bytes)
        refused(path, "s.eeg", "VECTORIZED")
    refused(write_vhdr("s", COUNTS, common="SamplingInterval=0"), "SamplingInterval")
    write_vhdr("s", COUNTS, stored="text")
    Path("s.eeg").write_text("1 2 3\n4 5\n6 7 8\n9\n")
    refused(path, "line 2", "2 numbers")
    Path("s.eeg").write_text("1 2 3\n4 5 6\n7")
    ours = read(path)
    assert ours.data.tolist() == [[1, 4], [2, 5], [3, 6]]
    assert "end early" in ours.warnings


def with_codes(counts, codes):
    """The last row becomes a trigger channel, with codes at the given samples."""
    data = counts.copy()
    data[-1] = 0
    data[-1, list(codes)] = list(codes.values())
    return data


@pytest.mark.parametrize("stored", [">i2", ">i4", ">f4", ">f8"])
def test_fif_buffers_skips_and_annotations(stored):
    data = with_codes(COUNTS[:, :34], {3: 7, 4: 7, 25: -32768})
    buffers = [1, data[:, :10], data[:, 10:20], 2, data[:, 20:30], data[:, 30:]]
    notes = [(0.65, 0.68, "bad: blink"), (0.9, 0.9, "lost"), (0.8, 1, "BAD_ACQ_SKIP")]
    notes += [(1.1, 1.1, "BAD boundary"), (1.1, 1.1, "EDGE boundary"), (1.12, 1.12, "4.0")]
    path = write_fif("s.fif", buffers, stored=stored, notes=notes)
    ours = read(path)
    assert_close(ours.data, data[:2] * [[0.5], [2]])
    assert units(path) == ["µV", "µV"]
    assert ours.events == [
        ("7", 4),
        ("bad: blink", 6),
        ("boundary", 20.5),
        ("32768", 26),
        ("boundary", 30.5),
        ("4", 33),
    ]
    assert ours.durations[1:3] == [3, 20]
    assert "1 event in a gap" in ours.warnings


def test_fif_codes_beyond_the_mask():
    path = write_fif("s.fif", [with_codes(COUNTS, {5: 65537})], stored=">i4")
    ours = read(path)
    assert ours.events == [("1", 6)]
    assert "trigger_mask" in ours.warnings
    assert read(path, trigger_mask=0xFFFFFFFF).events == [("65537", 6)]


@pytest.mark.parametrize("naming", ["neuromag", "bids"])
def test_a_fif_file_that_mne_split(naming):
    data = np.random.default_rng(1).normal(size=(3, 200_000)) * 1e-5
    data = with_codes(data, {10: 1, 199_000: 2})
    about = mne.create_info(["Cz", "EOG", "STI"], 1000, ["eeg", "eog", "stim"])
    raw = mne.io.RawArray(data, about, first_samp=500).set_eeg_reference(projection=True)
    raw.set_annotations(mne.Annotations([150], [0], ["late"]))
    Path("study").mkdir()
    parts = raw.save("study/s_eeg.fif", split_size="2MB", split_naming=naming)
    assert len(parts) > 2
    ours = read("study")
    assert_close(ours.data, data[:2] * 1e6)
    assert ours.events == [("1", 11), ("late", 150_001), ("2", 199_001)]
    assert "projections" in ours.warnings
    refused(parts[1], "later part")
    parts[-1].unlink()
    refused(parts[0], parts[-1].name, "missing")


def test_fif_parts_by_number_and_damage():
    data = with_codes(COUNTS, {})
    path = write_fif("s.fif", [data], following=1)
    write_fif("s-1.fif", [data], first=90, previous=0)
    assert_close(read(path).data, np.tile(data[:2] * [[0.5], [2]], 2))
    write_fif("s-1.fif", [data], first=70, previous=0)
    refused(path, "s-1.fif", "sample 70")
    refused(write_fif("s.fif", [data], following="s.fif"), "sample 50")
    refused(write_fif("s.fif", [data[:2]]), "does not fit the channels")
    shorten(write_fif("s.fif", [data]), 100)
    refused(path, "cut short")


def test_a_zipped_recording():
    plain = write_fif("s.fif", [with_codes(COUNTS, {})])
    Path("s.fif.gz").write_bytes(gzip.compress(plain.read_bytes()))
    assert_close(read("s.fif.gz").data, COUNTS[:2] * [[0.5], [2]])
    assert info("s.fif.gz")["name"] == "s"


@pytest.mark.parametrize("in_struct", [False, True])
@pytest.mark.parametrize(
    ("form", "stored"),
    [
        ("fdt", "f4"),
        ("plain", "f4"),
        ("plain", "i2"),
        ("compressed", "f8"),
        ("7.3", "f4"),
        ("7.3 plain", "f4"),
        ("7.3 plain", "f8"),
    ],
)
def test_datasets_of_every_form(form, stored, in_struct):
    data = (np.random.default_rng(1).normal(size=(3, 5000)) * 100).astype(stored)
    events = [("late", 30.25, 2.0), (11.0, 4.0, np.empty(0)), ("boundary", 9.5, 100.0)]
    path = write_raw_set("s.set", data, events, form=form, in_struct=in_struct)
    ours = read(path, channels="E2,3")
    assert np.array_equal(ours.data, data[1:].astype(np.float32))
    assert ours.events == [("11", 4), ("boundary", 9.5), ("late", 30.25)]
    assert ours.durations == [0, 100, 2]
    assert info(path)["samples"] == 5000


def test_datasets_with_little_in_them():
    events = [(np.empty(0), 2, 0), (1, np.nan, 0), (2, 1e300, 1e300), (3, 5, 0), (-99, 7.5, 3)]
    fields = {"chanlocs": np.empty(0), "xmin": -0.1, "srate": 499.75}
    ours = read(write_raw_set("s.set", COUNTS, events, fields=fields))
    assert (ours.labels, ours.rate) == (["Ch1", "Ch2", "Ch3"], 499.75)
    assert ours.events == [("3", 5), ("-99", 7.5)]
    assert "2 events without a type or a latency" in ours.warnings


@pytest.mark.parametrize(
    ("form", "fields", "naming"),
    [
        ("fdt", {"pnts": 41}, ["s.fdt", "too short"]),
        ("fdt", {"pnts": 39}, ["s.fdt", "too long"]),
        ("plain", {"data": "gone.fdt"}, ["gone.fdt", "missing"]),
        ("plain", {"pnts": 39}, ["3 × 40"]),
        ("7.3", {"pnts": 39.0}, ["3 × 40"]),
        ("plain", {"pnts": 1e11}, ["pnts", "limit"]),
        ("plain", {"nbchan": 10_001}, ["nbchan", "limit"]),
        ("plain", {"srate": np.nan}, ["srate"]),
    ],
)
def test_damaged_datasets(form, fields, naming):
    refused(write_raw_set("s.set", COUNTS, [(1.0, 2.0, 0.0)], form=form, fields=fields), *naming)


@pytest.fixture
def in_bids():
    status = Signal("Status", (np.arange(40) == 5) + ((np.arange(40) == 20) << 16))
    signals = [FZ, Signal("EEG Cz", COUNTS[1], ""), Signal("Light", COUNTS[2]), status]
    return write_edf("bids/sub-1/ses-a/eeg/sub-1_ses-a_task-p3_eeg.bdf", signals, 4, bdf=True)


def test_bids_events_replace_all_but_boundaries(in_bids):
    rows = ["\ufeffonset,duration,sample,trial_type,value,side\r", "0.299,n/a,77,go,11.0,left\r"]
    rows += ["1,0.5,0,stop,n/a,n/a", "n/a,0,0,go,1,left", "1.95,0,0,boundary,n/a,n/a"]
    rows += ["3,0.2,0,BAD_blink,4,n/a", "3.5,0,0,EDGE boundary,5,n/a"]
    write_tsv(in_bids.with_name("sub-1_ses-a_task-p3_events.tsv"), *rows)
    ours = read(in_bids)
    marks = [("boundary", 20.5), ("BAD_blink", 31), ("boundary", 35.5)]
    assert ours.events == [("11", 4), ("stop", 11), *marks]
    assert ours.durations[:2] == [0, 5]
    assert "1 event without an onset" in ours.warnings
    ours = read(in_bids, event_column="side")
    assert ours.events == [("left", 4), *marks]
    assert "1 event without a type" in ours.warnings
    refused(in_bids, "events.tsv", "event_column", "side", event_column="hand")


def test_the_nearest_bids_table_applies(in_bids):
    refused(in_bids, "event_column", "_events.tsv", event_column="value")
    for name, expected in [
        ("events.tsv", "1"),
        ("bids/task-n4_events.tsv", "1"),
        ("bids/events.tsv", "bids/events.tsv"),
        ("bids/task-p3_events.tsv", "bids/task-p3_events.tsv"),
        ("bids/sub-1/sub-1_events.tsv", "bids/sub-1/sub-1_events.tsv"),
    ]:
        write_tsv(name, "onset,trial_type", f"1,{name}")
        assert info(in_bids)["events"] == [{"type": expected, "count": 1}]
    write_tsv("bids/sub-1/task-p3_events.tsv", "onset,value")
    refused(in_bids, "both", "sub-1_events.tsv")


def test_bids_channels(in_bids):
    rows = ["name,type,units,status", "Light,TRIG,n/a,good", "Cz,EEG,microV,bad", "Fz,EEG,mV,good"]
    write_tsv("bids/task-p3_channels.tsv", *rows, "Status,TRIG,n/a,good")
    ours = read(in_bids)
    assert np.array_equal(ours.data, COUNTS[:2])
    assert "bad: EEG Cz" in ours.warnings
    assert units(in_bids) == ["µV", "µV"]
    write_tsv("bids/task-p3_channels.tsv", *rows[:3])
    assert "lacks these channels: Fz" in read(in_bids).warnings


@pytest.mark.parametrize(
    ("ending", "rows", "fault"),
    [
        ("channels", ["name,type", "Oz,EEG"], '"Oz"'),
        ("channels", ["label,type", "Fz,EEG"], '"name"'),
        ("events", ["time,value", "1,1"], '"onset"'),
        ("events", ["onset,duration", "1,1"], "event_column"),
        ("events", ["onset,value", "soon,1"], "line 2"),
        ("events", ["onset,value", "1,2,3"], "line 2"),
        ("events", [], "empty"),
    ],
)
def test_damaged_bids_tables(in_bids, ending, rows, fault):
    write_tsv(f"bids/{ending}.tsv", *rows)
    refused(in_bids, f"{ending}.tsv", fault)


def test_info_counts_events_in_natural_order():
    markers = [f"Stimulus,{text},{i + 2},1,0" for i, text in enumerate(["S10", "S2", "S10"])]
    markers += ["New Segment,,9,1,0", "Comment,\x1b[2J,20,1,0"]
    path = write_vhdr("s", COUNTS[:1], markers)
    assert info(path) == {
        "file": "s.vhdr",
        "name": "s",
        "rate_hz": 100,
        "samples": 40,
        "duration_s": 0.4,
        "channels": [{"number": 1, "label": "E1", "unit": "µV"}],
        "boundaries": 1,
        "events": [
            {"type": "\x1b[2J", "count": 1},
            {"type": "S2", "count": 1},
            {"type": "S10", "count": 2},
        ],
        "located_channels": 1,
    }
    text = run("info", path).stdout
    assert "0.4 s, 40 samples at 100 Hz" in text
    assert "2  S10" in text
    assert "\x1b" not in text


def test_epochs_and_averages_are_no_recordings():
    mne_epochs().save("s-epo.fif")
    segments = write_brainvision(COUNTS[:2].T, "SegmentDataPoints=10", ["Time 0,,3,1,0"])
    epochs = write_set("s.set", smooth_noise(2, 2), [1, 2])
    for path in ["s-epo.fif", segments, epochs, GRAND / "s1.erp"]:
        assert "bins" in info(path)
        result = run("process", [path], write_pipeline(EPOCH), "-o out", code=1)
        assert "no continuous recording" in result.stderr
    assert "bins" in info(write_set("one.set", smooth_noise(1, 2), [1]))
    Path("s.txt").write_text("0       1       2\n" * 40)
    assert "bins" in run("info s.txt --json --input-rate 100 --input-start 0").stdout


def test_a_dataset_whose_samples_come_before_its_size():
    data = np.random.default_rng(1).normal(size=(3, 5000))
    eeg = {"data": data, "nbchan": 3, "pnts": 5000, "trials": 1, "srate": 100, "xmin": 0}
    path = write_raw_set("s.set", data, [], form="compressed", fields={"EEG": eeg})
    assert info(path)["duration_s"] == 50


def test_placeholders_for_recordings():
    Path("s.edf").touch()
    refused("s.edf", "empty")
    Path("s.edf").write_text("version https://git-lfs.github.com/spec/v1\n")
    refused("s.edf", "placeholder")
    Path("link.edf").symlink_to("nowhere")
    refused("link.edf", "link")


@pytest.mark.parametrize("size", [None, 1 << 40])
def test_without_a_pipeline_a_recording_is_refused_unread(size):
    recordings = [
        write_edf("s.edf", [FZ], 4),
        write_edf("s.bdf", [FZ], 4, bdf=True),
        write_fif("s.fif", [COUNTS]),
        write_raw_set("s.set", COUNTS, []),
    ]
    for path in recordings:
        # The rest is a hole, which takes no space, but is too large to be read.
        os.truncate(path, size or path.stat().st_size)
        try:
            refusal("measure", path, MEAN, naming=[path.name, "--pipeline", "process --example"])
        finally:
            path.unlink()
    refusal("measure", write_vhdr("s", COUNTS), MEAN, naming=["--pipeline"])
