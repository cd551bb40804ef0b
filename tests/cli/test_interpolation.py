"""The steps locations and interpolate."""

from pathlib import Path

import numpy as np
import pytest

from pipelines import (
    SAVE,
    load_fdt,
    load_set,
    process,
    processed,
    read_cases,
    refused_step,
    write_recording,
)
from support import DATA

CASES = DATA / "erplab/11-spatial"
FULL = CASES / "full.set"
INTERPOLATE = {"do": "interpolate", "channels": 1}


def eeglabs(name):
    return load_fdt(CASES / f"{name}.fdt", 21)


@pytest.mark.parametrize(
    "case",
    [case for case in read_cases(CASES / "requests.tsv") if case["step"] == "interpolate"],
    ids=lambda case: case["id"],
)
def test_eeglabs_interpolation(case):
    ignore = case["ignore"].replace("-", "none")
    eeg = processed(FULL, INTERPOLATE | {"channels": case["list"], "ignore": ignore})
    assert eeg.data == pytest.approx(eeglabs(case["id"]), abs=0.002)
    assert np.array_equal(eeg.icawinv, load_set(FULL).icawinv)


def test_locations_from_a_file():
    """The recording has none, and a replaced channel has no numbers."""
    source = load_set(FULL)
    source.data[10] = np.nan
    write_recording("s.set", source.data, channels=source.labels)
    rows = [
        f"{one.labels}\t{one.X}\t{one.Y}\t{one.Z}\n" for one in source.chanlocs if np.size(one.X)
    ]
    Path("cap.ced").write_text("labels\tX\tY\tZ\n" + "".join(reversed(rows)))
    steps = [{"do": "locations", "file": "cap.ced"}, INTERPOLATE | {"channels": [11, 15]}]
    assert source.labels[5] in process("s.set", *steps, SAVE).stderr
    assert load_set("out/s.set").data == pytest.approx(eeglabs("interp_two"), abs=0.002)


def test_labels_stand_in_for_locations():
    """Cz is as far from each of the four, and so gets their mean."""
    data = np.random.default_rng(1).normal(0, 10, (6, 50))
    write_recording("s.set", data, channels=["Cz", "Fz", "Pz", "C3", "C4", "VEOG"])
    assert "those of their labels" in process("s.set", INTERPOLATE, SAVE).stderr
    assert load_set("out/s.set").data[0] == pytest.approx(data[1:5].mean(axis=0), abs=1e-4)
    assert "labels are used" not in process("s.set", {"do": "locations"}, INTERPOLATE, SAVE).stderr


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [
        (INTERPOLATE | {"channels": 6}, 1, "has no location"),
        (INTERPOLATE | {"ignore": [1, 2]}, 2, "both replaced and ignored"),
        (INTERPOLATE | {"ignore": "3:21"}, 1, "fewer than two good"),
        ({"do": "interpolate"}, 2, "needs the key channels"),
        ({"do": "locations", "nose": "+Y"}, 2, "no effect"),
        ({"do": "locations", "file": "absent.ced"}, 1, "absent.ced"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_steps(step, code, words):
    refused_step(FULL, [step, SAVE], code, words)
