"""Channel locations on their way from MNE's objects, and to them."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from location_files import CAP, DIRECTIONS, positions_in, saved_positions
from pipelines import SAVE, load_set, write_pipeline
from support import levels, needs_bindings, smooth_noise, write_erp

pytestmark = needs_bindings
NOWHERE = [np.nan] * 3


def erpset_with(positions):
    rows = [(label, y, -x, z) for label, (x, y, z) in zip(CAP, positions, strict=True)]
    chanlocs = np.array([*rows, ("EOG", [], [], [])], [(key, object) for key in ("labels", *"XYZ")])
    return write_erp("s.erp", levels([1] * 10), fields={"chanlocs": chanlocs})


@pytest.mark.parametrize("kind", ["evoked", "epochs", "raw"])
def test_from_mne(erpmeter, kind):
    info = mne.create_info([*CAP, "none"], 100, "eeg")
    places = dict(zip(CAP, DIRECTIONS * 0.09 + [0, 0.01, 0.04], strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"), on_missing="ignore")
    data = smooth_noise(10) * 1e-6
    if kind == "raw":
        raw = mne.io.RawArray(data, info).set_annotations(mne.Annotations(0.1, 0, "a"))
        erpmeter.process(raw, pipeline=write_pipeline(SAVE)[1], output="out/")
        ours = positions_in(load_set("out/Raw1.set").chanlocs)
    else:
        item = mne.EvokedArray(data, info) if kind == "evoked" else mne.EpochsArray([data], info)
        erpmeter.convert(item, output="out.erp")
        ours = saved_positions("out.erp")
    assert_allclose(ours, [*DIRECTIONS * 0.09, NOWHERE], atol=1e-12)


@pytest.mark.parametrize(
    ("radii", "metres"),
    [
        ([1] * 9, [0.095] * 9),
        ([1] * 4 + [85] + [1] * 4, [0.095] * 9),
        ([88] + [80] * 8, [0.1045] + [0.095] * 8),
        ([0.1] + [0.08] * 8, [0.1] + [0.08] * 8),
    ],
    ids=["unit sphere", "mixed units", "millimetres", "metres"],
)
def test_to_mne(erpmeter, radii, metres):
    (evoked,) = erpmeter.read(erpset_with(DIRECTIONS * np.c_[radii])).to_mne()
    found = evoked.get_montage().get_positions()
    assert found["coord_frame"] == "head"
    expected = [*DIRECTIONS * np.c_[metres], NOWHERE]
    assert_allclose(list(found["ch_pos"].values()), expected, atol=1e-12)


def test_an_erpset_without_locations_gets_no_montage(erpmeter):
    assert erpmeter.read(erpset_with([NOWHERE] * 9)).to_mne()[0].get_montage() is None


def test_locations_follow_the_labels_of_an_edited_erpset(erpmeter):
    whole = erpmeter.read(erpset_with(DIRECTIONS * 85))
    part = replace(whole, data=whole.data[:, [2, 0]], channels=["Fz", "Fp1"], units=["µV"] * 2)
    erpmeter.convert(part, output="part.erp")
    assert_allclose(saved_positions("part.erp"), DIRECTIONS[[2, 0]] * 85)
