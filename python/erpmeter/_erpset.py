"""Files as arrays, and as MNE's objects."""

import os
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from erpmeter import _core
from erpmeter._options import settings_of

# MNE's type for each unit, and the factor to its SI unit.
MNE_TYPES = {"µV": ("eeg", 1e-6), "fT": ("mag", 1e-15), "fT/cm": ("grad", 1e-13)}
HEAD_RADIUS_M = 0.095  # MNE's own


def _on_mnes_head(positions: list[tuple[float, float, float]]) -> NDArray[np.float64]:
    """In metres, with x to the right ear and y to the nose."""
    front, left, up = np.array(positions, float).T
    points = np.column_stack([-left, front, up])
    radii = np.linalg.norm(points, axis=1)
    usual = np.median(radii)
    # Files do not state their unit, and may mix several. Only in metres is a head this size.
    head = usual if 0.04 < usual < 0.15 else HEAD_RADIUS_M
    is_in_usual_unit = (radii > usual / 2) & (radii < usual * 2)
    return np.asarray(points * (head / np.where(is_in_usual_unit, usual, radii))[:, None])


@dataclass
class Erpset:
    """One person's averaged waveforms."""

    name: str
    data: NDArray[np.float64] = field(repr=False)
    """Bins x channels x samples, each channel in its own unit."""
    times: NDArray[np.float64] = field(repr=False)
    """In ms."""
    rate: float
    bins: list[str]
    trials: list[float]
    channels: list[str]
    units: list[str] = field(repr=False)
    is_trigger: list[bool] = field(repr=False)
    path: Path | None = field(default=None, repr=False, compare=False)
    """Where it was read from."""
    is_grand_average: bool = field(default=False, repr=False, compare=False)
    """As far as its file says."""
    positions: dict[str, tuple[float, float, float]] = field(
        default_factory=dict, repr=False, compare=False
    )
    """By label, for the channels that have a location: x to the nose, y to the left and z up."""

    def to_mne(self) -> list[Any]:
        """An `mne.Evoked` for each bin, in volts and seconds, with the locations as a montage."""
        import mne

        types, factors = zip(
            *(MNE_TYPES.get(unit, ("misc", 1)) for unit in self.units), strict=True
        )
        kinds = [
            "stim" if trigger else kind
            for kind, trigger in zip(types, self.is_trigger, strict=True)
        ]
        info = mne.create_info([label.strip() for label in self.channels], self.rate, kinds)
        located = {
            name: self.positions[label]
            for name, label, kind in zip(info.ch_names, self.channels, kinds, strict=True)
            if kind == "eeg" and label in self.positions
        }
        if located:
            places = dict(zip(located, _on_mnes_head(list(located.values())), strict=True))
            montage = mne.channels.make_dig_montage(places, coord_frame="head")
            info.set_montage(montage, on_missing="ignore")
        evokeds = []
        for waveforms, label, trials in zip(self.data, self.bins, self.trials, strict=True):
            count = int(trials) if trials >= 0 else 1
            evoked = mne.EvokedArray(
                waveforms * np.array(factors)[:, None], info, comment=label.strip(), nave=count
            )
            # MNE would round a starting time to its own grid.
            evokeds.append(evoked.shift_time(self.times[0] / 1000, relative=False))
        return evokeds


def read(path: str | os.PathLike[str], **options: Any) -> Erpset:
    """Reads a file of any supported format. Epochs are averaged.

    The options are the command line's: `criterion`, `keep_boundary`, `epochs`, `events`, `seed`,
    `input_unit`, `input_rate` and `input_start`.
    """
    found = _core.read(Path(path), settings_of("convert", options))
    bins, trials = map(list, zip(*found["bins"], strict=True))
    channels, units, triggers, places = map(list, zip(*found["channels"], strict=True))
    # A label that two channels have cannot say which is meant.
    counts = Counter(channels)
    positions = {
        label: place
        for label, place in zip(channels, places, strict=True)
        if place and counts[label] == 1
    }
    data = found["samples"].reshape(len(bins), len(channels), -1)
    return Erpset(
        found["name"],
        data,
        found["times"],
        found["rate"],
        bins,
        trials,
        channels,
        units,
        triggers,
        Path(path).absolute(),
        found["is_grand_average"],
        positions,
    )
