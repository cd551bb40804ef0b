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
    """Holds one person's averaged waveforms, as `read` returns them."""

    name: str
    """The ERPset's name."""
    data: NDArray[np.float64] = field(repr=False)
    """The waveforms, as bins × channels × samples. Each channel is in its own unit."""
    times: NDArray[np.float64] = field(repr=False)
    """The time of each sample in ms."""
    rate: float
    """The sampling rate in Hz."""
    bins: list[str]
    """The label of each bin."""
    trials: list[float]
    """The number of accepted trials in each bin. It is NaN if the file does not say."""
    channels: list[str]
    """The label of each channel."""
    units: list[str] = field(repr=False)
    """The unit of each channel, such as "µV"."""
    is_trigger: list[bool] = field(repr=False)
    """For each channel, whether it is a trigger channel."""
    path: Path | None = field(default=None, repr=False, compare=False)
    """The file that the ERPset was read from."""
    is_grand_average: bool = field(default=False, repr=False, compare=False)
    """Whether its file says that it is a grand average."""
    positions: dict[str, tuple[float, float, float]] = field(
        default_factory=dict, repr=False, compare=False
    )
    """The x, y and z of each channel that has a location, by its label.

    The x axis points to the nose, the y axis to the left, and the z axis up.
    """

    def to_mne(self) -> list[Any]:
        """Returns an `mne.Evoked` for each bin.

        They are in volts and seconds, and have the channels' locations as their montage.
        """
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
    """Reads a file of any supported format into an `Erpset`.

    If the file has epochs, they are averaged.

    Args:
        path: The file to read.
        **options: The command line's options for reading a file, which are `criterion`,
            `keep_boundary`, `epochs`, `events`, `seed`, `input_unit`, `input_rate` and
            `input_start`.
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
