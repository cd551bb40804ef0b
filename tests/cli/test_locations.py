"""Channel locations, against MNE, closed forms and figures from other programs."""

import json
from pathlib import Path

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from foreign_files import write_brainvision
from location_files import (
    CAP,
    DIRECTIONS,
    LOCATION_FILES,
    OFF_CENTRE,
    direction,
    lines,
    positions_in,
    saved_positions,
    unit,
)
from pipelines import SAVE, load_set, process, processed, write_recording
from recording_files import write_raw_set, write_vhdr
from support import (
    MEAN,
    SHARED,
    levels,
    load_erp,
    needs_real_files,
    refusal,
    run,
    smooth_noise,
    write_erp,
)

MONTAGES = Path(mne.__file__).parent / "channels/data/montages"
LABELS = list(CAP)
NOWHERE = [np.nan] * 3
HEAD = DIRECTIONS * 0.09 + [0.002, 0.01, 0.04]


def degrees_between(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def centred(points):
    design = np.column_stack([2 * points, np.ones(len(points))])
    return points - np.linalg.lstsq(design, (points**2).sum(axis=1))[0][:3]


def erpset(labels=LABELS, name="s.erp", **options):
    return write_erp(name, levels([1] * len(labels)), channels=labels, **options)


def converted(*words):
    """The positions, and the warnings."""
    warnings = run("convert", *words, "-o out.erp").stderr
    return saved_positions("out.erp"), warnings


def located(labels, source, *options):
    return converted(erpset(labels), "--locations", source, *options)


def written(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode())
    return Path(name)


def montage(name):
    """As the file has them."""
    places = mne.channels.make_standard_montage(name).get_positions()["ch_pos"]
    return list(places), np.array(list(places.values()))


def chanlocs(**fields):
    names = [(name, object) for name in ("labels", *fields)]
    return np.array(list(zip(LABELS, *fields.values(), strict=True)), names)


def through_pack(path):
    """A pack keeps only the positions, so they are then written afresh."""
    run("pack", path, "-o p.h5")
    return converted("p.h5")[0]


# Stored locations.

POLAR, AZIMUTH = np.array(list(CAP.values()), float).T


@pytest.mark.parametrize(
    "fields",
    [
        {"theta": AZIMUTH, "radius": POLAR / 180, "X": [[]] * 9},
        {"sph_theta": -AZIMUTH, "sph_phi": (90 - POLAR).astype(np.int16)},
        {"X": DIRECTIONS[:, 1], "Y": -DIRECTIONS[:, 0], "Z": DIRECTIONS[:, 2]}
        | {"theta": [0] * 9, "radius": [0.5] * 9},
    ],
    ids=["polar", "spherical", "cartesian wins"],
)
def test_each_of_eeglabs_forms(fields):
    path = erpset(fields={"chanlocs": chanlocs(**fields)})
    assert_allclose(through_pack(path), DIRECTIONS, atol=1e-12)


@pytest.mark.parametrize("odd", [0.0, np.nan, "text"])
def test_angles_of_nothing_are_no_location(odd):
    fields = {name: [odd] * 9 for name in ("X", "Y", "Z", "theta", "radius")}
    path = erpset(fields={"chanlocs": chanlocs(**fields), "chaninfo": 3})
    assert json.loads(run("info --json", path).stdout)[0]["located_channels"] == 0


@pytest.mark.parametrize("form", ["plain", "7.3"])
@pytest.mark.parametrize(("nosedir", "turn"), [("+X", 0), ("+Y", 90), ("-X", 180), ("-Y", -90)])
def test_a_dataset_is_turned_to_its_nose(nosedir, turn, form):
    front, left = (
        f(np.radians(turn - AZIMUTH)) * np.sin(np.radians(POLAR)) for f in (np.cos, np.sin)
    )
    stored = chanlocs(X=front, Y=left, Z=DIRECTIONS[:, 2], theta=AZIMUTH - turn)
    fields = {"chanlocs": stored, "chaninfo": {"nosedir": nosedir}}
    eeg = processed(
        write_raw_set("r.set", smooth_noise(9), [("a", 2, 0)], form=form, fields=fields)
    )
    assert eeg.chaninfo.nosedir == "+X"
    assert_allclose(positions_in(eeg.chanlocs), DIRECTIONS, atol=1e-12)
    assert eeg.chanlocs[0].theta == pytest.approx(-18)


@pytest.mark.parametrize("kind", ["ave", "epo", "raw"])
@pytest.mark.parametrize("count", [7, 9])
def test_fif_is_centred_on_its_eeg(kind, count):
    info = mne.create_info([*LABELS[:count], "none", "EOG"], 100, ["eeg"] * (count + 1) + ["eog"])
    for channel, place in zip(info["chs"], [*HEAD[:count], NOWHERE, [0, 0.3, 0]], strict=True):
        channel["loc"][:3] = place
    data, name = smooth_noise(count + 2) * 1e-6, Path(f"s-{kind}.fif")
    if kind == "raw":
        mne.io.RawArray(data, info).save(name)
        ours = positions_in(processed(name).chanlocs)
    else:
        (mne.EvokedArray(data, info) if kind == "ave" else mne.EpochsArray([data], info)).save(name)
        ours, _ = converted(name)
    expected = DIRECTIONS * 0.09 if count > 7 else HEAD[:count]
    assert_allclose(ours, [*expected, NOWHERE, NOWHERE], atol=1e-7)


@pytest.mark.parametrize("other", ["0,0,0", "1,east,0", "1,90", "1,22,5,90"])
def test_brainvision_average(other):
    common = f"Averaged=YES\n[Coordinates]\nCh1={other}\nCh2=85,-60,-51"
    ours, _ = converted(write_brainvision(np.ones((30, 2)), common, ["Time 0,,3,1,0"]))
    assert_allclose(ours, [NOWHERE, 85 * direction(60, -39)])


def test_brainvision_recording_keeps_them_for_chosen_channels():
    eeg = processed(write_vhdr("r", smooth_noise(2)), channels="2,1")
    assert_allclose(positions_in(eeg.chanlocs), [NOWHERE, [1, 0, 0]], atol=1e-12)


def write_timelock(labels, elec):
    cells = np.array(labels, object)
    timelock = {"avg": smooth_noise(9), "time": np.arange(-10, 30) / 100, "label": cells[::-1]}
    savemat("t.mat", {"t": timelock | {"elec": {"label": cells} | elec, "dof": 9}})
    return "t.mat --input-unit uV"


NUMBERED = [f"E{i}" for i in range(1, 10)]
AS_CTF = HEAD[:, [1, 0, 2]] * [1, -1, 1]


@pytest.mark.parametrize(
    ("labels", "elec"),
    [
        (NUMBERED, {"chanpos": HEAD, "elecpos": AS_CTF, "coordsys": "neuromag"}),
        (NUMBERED, {"elecpos": AS_CTF, "coordsys": "ctf"}),
        (LABELS, {"pnt": AS_CTF}),
        (LABELS, {"pnt": HEAD * [-1, -1, 1], "coordsys": "unknown"}),
    ],
)
def test_fieldtrip(labels, elec):
    ours, warnings = converted(write_timelock(labels, elec))
    assert_allclose(ours, DIRECTIONS[::-1] * 0.09, atol=1e-12)
    assert warnings == ""


@pytest.mark.parametrize(
    ("labels", "elec", "remedy"),
    [
        ([*NUMBERED[:4], "Cz", *NUMBERED[5:]], {"chanpos": HEAD}, "set elec.coordsys"),
        (LABELS, {"chanpos": HEAD * [-1, 1, 1]}, "set elec.coordsys"),
        (LABELS, {"chanpos": HEAD[:4]}, "4 × 3 for 9 labels"),
    ],
    ids=["only Cz", "mirrored", "too few"],
)
def test_an_elec_of_no_use_is_a_warning_where_it_matters(labels, elec, remedy):
    file = write_timelock(labels, elec)
    ours, warnings = converted(file)
    assert np.isnan(ours).all()
    assert remedy in warnings
    assert run("measure", file, MEAN).stderr == ""


def bids_recording(table, system=None, space=""):
    folder = Path("sub-1/eeg")
    written(folder / f"sub-1{space}_electrodes.tsv", table)
    if system:
        written(folder / f"sub-1{space}_coordsystem.json", system)
    return write_recording(
        folder / "sub-1_task-a_eeg.set", smooth_noise(9), [(1, 5)], channels=NUMBERED
    )


def bids_positions(recording):
    warnings = process(recording, SAVE).stderr
    return positions_in(load_set(next(Path("out").glob("*.set"))).chanlocs), warnings


@pytest.mark.parametrize(
    ("system", "space", "layout"),
    [("CapTrak", "_space-CapTrak", "{right}\t{front}"), ("EEGLAB", "", "{front}\t{left}")],
)
def test_bids(system, space, layout):
    table = "name\tx\ty\tz\n" + lines("E{number}\t" + layout + "\t{up}", **OFF_CENTRE)
    recording = bids_recording(table, json.dumps({"EEGCoordinateSystem": system}), space)
    ours, warnings = bids_positions(recording)
    assert_allclose(ours, DIRECTIONS * 90, atol=1e-5)
    assert "electrodes" not in warnings


@pytest.mark.parametrize(
    ("row", "system", "warning"),
    [
        ("E{number}\t{right}\t{front}\t{up}", "[1", "give EEGCoordinateSystem"),
        ("E{number}\t{right}\tfar\t{up}", None, 'line 2 has "far"'),
        ("{label}\t{right}\t{front}\t{up}", None, "none of the recording's channels"),
        ("E{number}\tn/a\tn/a\tn/a", None, None),
    ],
)
def test_bids_electrodes_never_stop_a_recording(row, system, warning):
    ours, warnings = bids_positions(bids_recording("name\tx\ty\tz\n" + lines(row), system))
    assert np.isnan(ours).all()
    assert warning in warnings if warning else "electrodes" not in warnings


@pytest.mark.parametrize("sidecar", ["electrodes.tsv", "coordsystem.json"])
def test_a_changed_sidecar_is_processed_again(sidecar):
    recording = bids_recording("name\tx\ty\tz\n", "{}")
    process(recording, SAVE)
    (saved,) = Path("out").glob("*.set")
    before = saved.read_bytes()
    assert "1 of 1 were done" in process(recording, SAVE, options="--skip-done").stderr
    assert saved.read_bytes() == before
    with recording.with_name(f"sub-1_{sidecar}").open("a") as file:
        file.write("\n")
    process(recording, SAVE, options="--skip-done")
    assert saved.read_bytes() != before


def test_a_pipelines_equations_keep_them_as_transform_does():
    stored = chanlocs(X=DIRECTIONS[:, 1], Y=-DIRECTIONS[:, 0], Z=DIRECTIONS[:, 2])
    equations = written("e.txt", "ch1 = ch1 - ch2 label Fp1\nch10 = abs(ch3) label New\n")
    recording = write_raw_set("r.set", smooth_noise(9), [("a", 2, 0)], fields={"chanlocs": stored})
    eeg = processed(recording, {"do": "channel-equations", "file": equations})
    run("transform", erpset(fields={"chanlocs": stored}), "--channel-equations e.txt -o t.erp")
    for ours in (positions_in(eeg.chanlocs), saved_positions("t.erp")):
        assert_allclose(ours, [*DIRECTIONS, NOWHERE])


@needs_real_files
def test_real_fif():
    path = SHARED / "data/other/fif/test-ave.fif.gz"
    stored = [one["loc"][:3] for one in mne.io.read_info(path)["chs"] if one["kind"] == 2]
    ours, _ = converted(path)
    assert_allclose(1000 * (stored - ours[:60]), [[-2.915, 10.688, 56.535]] * 60, atol=1e-3)
    assert np.isnan(ours[60:]).all()


@needs_real_files
def test_real_brainvision():
    path = SHARED / "data/recordings/bv_export_bv_txt_bin_vector.vhdr"
    theirs = np.array([one["loc"][:3] for one in mne.io.read_raw_brainvision(path).info["chs"]])
    assert_allclose(positions_in(processed(path).chanlocs), unit(theirs), atol=1e-9)


@needs_real_files
def test_info_counts_them():
    path = SHARED / "data/erpsets/1_MMN_avg.erp"
    assert "  Locations 28 of 31 channels\n" in run("info", path).stdout


# Positions from labels.


def test_the_ten_five_system():
    angles = {
        "Fp1": (90, -18),
        "F3": (59.676, -38.772),
        "FC5": (69.186, -68.844),
        "PO3": (73.862, -158.288),
        "P10": (112.5, 126),
        "FCC3h": (35.340, -70.972),
    }
    ours, warnings = located(list(angles), "labels")
    assert_allclose(ours, [direction(*pair) for pair in angles.values()], atol=2e-5)
    assert warnings == ""


def test_every_label_is_where_mne_has_it_on_its_smaller_cap():
    """MNE's steps are 18°, not 22.5°. That only scales the midline and the rings from Fpz down."""
    labels, theirs = montage("spherical_1005")
    ours, _ = located(labels, "labels")
    polar = degrees_between(theirs, np.array([0, 0, 1]))
    scaled = np.array(list(map(direction, 1.25 * polar, np.degrees(np.arctan2(*theirs.T[:2])))))
    misses = degrees_between(ours, scaled)
    assert misses[(polar > 71.9) | (theirs[:, 0] == 0)].max() < 0.02
    assert misses.max() < 3


@pytest.mark.parametrize(
    ("name", "median", "most"), [("biosemi64", 1.5, 3.2), ("easycap-M1", 2, 5.2)]
)
def test_real_caps_are_near(name, median, most):
    labels, theirs = montage(name)
    misses = degrees_between(located(labels, "labels")[0], theirs)
    assert (np.median(misses), misses.max()) == pytest.approx((median, most), abs=0.06)


def test_other_spellings_and_labels_without_a_place():
    same = {"EEG FZ-Ref": "Fz", "t3": "T7", "T6": "P8", "O9": "I1", "M2": "TP10", "Fc5.": "FC5"}
    none = ["A1", "A2", "HEOG", "Fp1-F7", "Fp3", "C7", "FT3", "F11", "z", "E1"]
    ours, warnings = located([*same, *none], "labels")
    assert_allclose(ours, [*located(list(same.values()), "labels")[0], *[NOWHERE] * len(none)])
    assert f"no location: {', '.join(none)}\n" in warnings


@pytest.mark.parametrize("labels", [["A3", "C3"], ["C3", "C4", "B1"], ["E1", "E2"]])
def test_other_caps_need_a_file(labels):
    refusal("convert", erpset(labels), "--locations labels -o o.erp", naming=["s.erp", "a file"])


# Location files.

SAVED_AS = {
    "plain": lambda text: text,
    "on Windows": lambda text: "\ufeff" + text.replace("\n", "\r\n\r\n"),
    "decimal commas": lambda text: "".join(
        "," if letter == "." and after.isdigit() else letter
        for letter, after in zip(text, text[1:] + " ", strict=True)
    ).replace('"1,0"', '"1.0"'),
    "semicolons": lambda text: text.replace("\t", ";"),
    "commas": lambda text: text.replace("\t", ","),
}


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("ending", LOCATION_FILES)
def test_every_kind_of_file(ending, form):
    path = written(f"cap{ending.upper()}", SAVED_AS[form](LOCATION_FILES[ending]))
    ours, warnings = located([label.upper() for label in LABELS[::-1]], path)
    assert_allclose(unit(ours), DIRECTIONS[::-1], atol=1e-6)
    assert warnings == ""


@pytest.mark.parametrize("ending", [".loc", ".elp"])
def test_mne_reads_our_samples_alike(ending):
    path = written(f"cap{ending}", LOCATION_FILES[ending].removeprefix("10\n"))
    theirs = mne.channels.read_custom_montage(path).get_positions()["ch_pos"]
    assert_allclose(unit(np.array(list(theirs.values()))), DIRECTIONS, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.elp", lines("{label} {theta} {phi}")),
        ("a.elp", lines("EEG {label} {theta} {phi}")),
        ("a.elp", lines("{label} {theta} {phi} 85")),
        ("a.txt", "Our cap of 2024\n" + lines("{label}\t\t{theta}\t{phi}")),
        ("a.txt", "Site\tTheta\tPhi\n" + lines("{label}\t\t{theta}\t{phi}")),
        ("a.txt", "Name Phi Theta\n" + lines("{label}\t{phi} {theta}")),
        ("a.ced", "labels\tradius\ttheta\n" + lines("{label}\t{radius}\t{azimuth}") * 2),
        ("a.sfp", lines("EEG {label}\t{right}\t{front}\t{up}")),
        (
            "a.elc",
            "Positions\n"
            + lines("{label} : {right} {front} {up}")
            + f"Labels\n{' '.join(CAP)}\nNumberHeadShapePoints= 1\nHeadShapePoints\n1 2 3\n",
        ),
    ],
)
def test_other_layouts(name, text):
    assert_allclose(unit(located(LABELS, written(name, text))[0]), DIRECTIONS, atol=1e-6)


@pytest.mark.parametrize(
    "name",
    [
        *("biosemi64.txt", "easycap-M43.txt", "brainproducts-RNP-BA-128.txt"),
        *("GSN-HydroCel-129.sfp", "colin27_1005.elc", "mgh60.elc", "fsaverage_1005.tsv"),
    ],
)
def test_mnes_files(name):
    labels, theirs = montage(Path(name).stem)
    ours, warnings = located(labels, MONTAGES / name)
    expected = theirs if name.endswith(".txt") else centred(theirs)
    # Nz is a landmark, and does not count for the centre.
    assert degrees_between(ours, expected).max() < (0.1 if "Nz" in labels else 1e-4)
    assert warnings == ""


def test_a_ring_of_electrodes_keeps_its_origin():
    ring = np.array([direction(80 + i % 2 / 10, 36 * i) for i in range(9)])
    text = "".join(f"E{i} {x} {y} {z}\n" for i, (x, y, z) in enumerate(ring, 1))
    assert_allclose(located(NUMBERED, written("ring.sfp", text))[0], ring)


def test_the_nose_may_have_to_be_given():
    path = written("a.tsv", "name\tx\ty\tz\n" + lines("E{number}\t{right}\t{front}\t{up}"))
    refusal(
        "convert", erpset(NUMBERED), "--locations a.tsv -o o.erp", naming=["a.tsv", "--nose +y"]
    )
    assert_allclose(located(NUMBERED, path, "--nose +Y")[0], DIRECTIONS, atol=1e-6)
    assert_allclose(located(NUMBERED, path, "--nose -y")[0], DIRECTIONS * [-1, -1, 1], atol=1e-6)
    assert "--locations a.tsv --nose -y" in str(load_erp("out.erp").history)


def test_a_cap_that_is_at_odds_with_its_labels_gets_a_warning():
    path = written("a.sfp", lines("{label} {front} {left} {up}"))
    assert "check which way the nose points" in located(LABELS, path)[1]
    ours, warnings = located(LABELS, path, "--nose +x")
    assert_allclose(ours, DIRECTIONS, atol=1e-6)
    assert warnings == ""


@pytest.mark.parametrize(
    ("name", "text", "naming"),
    [
        ("a.sfp", "Cz 0 0 1\nFz 0 1\n", ["line 2", "Fz 0 1", "label, x, y, z"]),
        ("a.sfp", "Cz 0 0 1\nFz 0 1O 1\n", ["line 2", '"1O"']),
        ("a.sfp", "Cz 0 0 1\n\ncz 0 1 1\n", ["lines 1 and 3", '"cz"']),
        ("a.tsv", "name\tx\ty\tz\nCz\t1\t\t1\n", ["line 2", "no y"]),
        ("a.tsv", "name\tx\ty\tz\nEEG 1\t1\t1\n", ["line 2", "no z"]),
        ("a.tsv", "Cz\t0\t0\t1\n", ["no header"]),
        ("a.loc", "1 0.25 -90 Cz\n", ["line 1", "-90 for radius"]),
        ("a.txt", "Cz 0 0 1\n", ["line 1", "label, theta, phi"]),
        ("a.txt", "Site Theta Phi\nCz 460 0\n", ["line 2", "460 for theta"]),
        ("a.elc", "Positions\n0 0 1\n0 1 1\nLabels\nCz\n", ["1 label", "2 positions"]),
        ("a.bvef", "<Electrodes>\n<Electrode>\n</Electrodes>", ["line 3", "XML"]),
        ("a.ced", "labels\ttheta\tradius\n", ["no electrode"]),
        ("a.xyz", "1 0 0 1 Cz\n", [".sfp"]),
        ("a.sfp", "E1 0 0 1\n", ["for E1", "are Fp1, F4, Fz and 6 more"]),
    ],
)
def test_bad_files(name, text, naming):
    refusal("convert", erpset(), "--locations", written(name, text), "-o o.erp", naming=naming)


def test_sources_are_never_mixed():
    stored = chanlocs(X=[1] * 9, Y=[2] * 9, Z=[3] * 9, sph_theta_besa=[4] * 9)
    for name in ("a.erp", "b.erp"):
        erpset(name=name, fields={"chanlocs": stored})
    written("two.txt", "Cz 0 0\nT8 90 0\nIz 115 -90\n")
    warnings = run("convert a.erp b.erp --locations two.txt -o out/").stderr
    assert warnings.count("no location: Fp1, F4, Fz, C3, P7, Pz, O2\n") == 1
    expected = [NOWHERE] * 4 + [[0, 0, 1], [1, 0, 0]] + [NOWHERE] * 3
    assert_allclose(saved_positions("out/b.erp"), expected, atol=1e-12)
    assert np.size(load_erp("out/b.erp").chanlocs[4].sph_theta_besa) == 0


@pytest.mark.parametrize(
    "options",
    ["--nose +x -o o.erp", "--locations labels --nose +x -o o.erp", "--locations labels -o o.txt"],
)
def test_options_that_would_do_nothing(options):
    refusal("convert", erpset(), options, code=2, naming=["--locations"])
