"""What MNE's Raw holds, as the readers of recordings would give it."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Event = tuple[str, float, float, bool]
"""Its type, latency in samples from 1 and duration in samples, and whether it is a bad stretch."""


def file_of(raw: Any) -> Path | None:
    return Path(raw.filenames[0]) if raw.filenames and raw.filenames[0] else None


def names_of(raws: list[Any]) -> list[str]:
    """A pipeline's table goes by them, so a Raw must not get a name like S1 by its place."""
    stems = [file.stem if (file := file_of(raw)) else "" for raw in raws]
    if "" in stems or len({stem.casefold() for stem in stems}) < len(stems):
        return [f"Raw{number}" for number in range(1, len(raws) + 1)]
    return [stem.removesuffix("_eeg") if stem.startswith("sub-") else stem for stem in stems]


def samples_of(raw: Any) -> NDArray[np.float64]:
    """get_data() would copy what is in memory already."""
    samples = getattr(raw, "_data", None) if raw.preload else None
    if samples is None:
        samples = raw.get_data()
    if np.iscomplexobj(samples):
        raise TypeError("data is a Raw of complex numbers; give one of voltages")
    return np.ascontiguousarray(samples, float)


def _brainvision_type(description: str) -> str:
    """MNE joins a marker's kind and description, as in "Stimulus/S  1"."""
    kind, _, own = description.partition("/")
    return "boundary" if kind == "New Segment" else own or kind


def events_of(raw: Any) -> list[Event]:
    """Those of its annotations. The engine finds those of its stimulus channel."""
    rate, notes = raw.info["sfreq"], raw.annotations
    is_brainvision = type(raw).__name__ == "RawBrainVision"
    return [
        (
            _brainvision_type(text) if is_brainvision else str(text),
            float(np.floor((onset - raw.first_time) * rate + 0.5) + 1),
            float(np.round(duration * rate)),
            text.lower().startswith("bad"),
        )
        for onset, duration, text in zip(
            notes.onset, notes.duration, notes.description, strict=True
        )
    ]
