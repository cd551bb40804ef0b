"""Files as arrays, and as MNE's objects."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from erpmeter import _core
from erpmeter._options import settings_of

# MNE's type for each unit, and the factor to its SI unit.
MNE_TYPES = {"µV": ("eeg", 1e-6), "fT": ("mag", 1e-15), "fT/cm": ("grad", 1e-13)}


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

    def to_mne(self) -> list[Any]:
        """An `mne.Evoked` for each bin, in volts and seconds."""
        import mne

        types, factors = zip(
            *(MNE_TYPES.get(unit, ("misc", 1)) for unit in self.units), strict=True
        )
        kinds = [
            "stim" if trigger else kind
            for kind, trigger in zip(types, self.is_trigger, strict=True)
        ]
        info = mne.create_info([label.strip() for label in self.channels], self.rate, kinds)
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
    channels, units, triggers = map(list, zip(*found["channels"], strict=True))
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
    )
