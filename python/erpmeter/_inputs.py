"""From what a user passes as `data` to files and blocks of samples."""

import inspect
import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from erpmeter._core import DataError, UsageError
from erpmeter._erpset import Erpset
from erpmeter._raw import Event, events_of, file_of, names_of, samples_of


@dataclass
class Channel:
    label: str
    unit: str = "unknown"
    fif_codes: tuple[int, int] | None = None
    """MNE's kind and unit, which take the place of `unit`."""
    mne_type: str = ""
    is_bad: bool = False
    position: Sequence[float] | None = None
    """On MNE's axes with `fif_codes`, and otherwise on EEGLAB's."""


@dataclass
class Block:
    """One person's waveforms, or the averages of several. core.cpp reads them by name."""

    name: str
    samples: NDArray[Any]
    """(People x) bins or epochs x channels x samples."""
    times: list[float]
    bins: list[tuple[str, float]]
    channels: list[Channel]
    bin_of_epoch: list[int] = field(default_factory=list)
    people: int = 1
    source: Path | None = None
    """The file that it was read from."""
    file: str = ""
    """What outputs are named after, if not `name`."""
    bins_are_event_id: bool = False
    is_grand_average: bool = False
    events: list[Event] | None = None
    """With these, the samples are a recording's channels x samples, at `rate`."""
    rate: float = 0
    has_idle_projections: bool = False

    @property
    def warnings(self) -> list[str]:
        found = []
        if bad := ", ".join(channel.label for channel in self.channels if channel.is_bad):
            found.append(f"it marks these channels as bad: {bad}; they are used like any other")
        if self.has_idle_projections:
            found.append("its projections are not applied; to have them, call apply_proj() first")
        return found

    def names(self) -> list[str]:
        """As tables give them."""
        name = self.file or self.name
        return [f"{name}{i + 1}" for i in range(self.people)] if self.people > 1 else [name]


@dataclass
class Inputs:
    paths: list[Path] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    hidden_axes: tuple[int, ...] = ()
    """Of files, bins and channels: those that the user's data does not have."""
    is_named_by_place: bool = False


def checked_samples(data: Any, times: Any) -> tuple[NDArray[Any], list[float]]:
    """Copies only an array that is not contiguous, aligned and in this machine's byte order."""
    if isinstance(data, np.ma.MaskedArray):
        raise TypeError("data is a masked array; pass data.filled(np.nan)")
    samples = np.asarray(data)
    if samples.dtype.kind != "f" or samples.itemsize not in (4, 8):
        raise TypeError(f"data has dtype {samples.dtype}; convert it with astype(float)")
    if times is None:
        raise UsageError("an array needs times=, the time in ms of each sample of its last axis")
    times = np.asarray(times, float)
    if samples.ndim == 0 or times.shape != samples.shape[-1:]:
        raise DataError(
            f"times has shape {times.shape}, but data has {samples.shape}; "
            "time must be its last axis"
        )
    if len(times) > 2 and 0 < times[1] - times[0] < 0.01:
        raise UsageError(
            f"times are {times[1] - times[0]:g} apart, as if in seconds; give them in ms"
        )
    return np.require(samples, samples.dtype.newbyteorder("="), ["C", "A"]), times.tolist()


def _plain_channels(count: int) -> list[Channel]:
    return [Channel(f"Ch{i + 1}") for i in range(count)]


def _epochs_block(
    name: str,
    samples: NDArray[Any],
    times: list[float],
    channels: list[Channel],
    labels: Sequence[str],
    bins: Sequence[str],
) -> Block:
    if len(labels) != len(samples) or not labels:
        raise DataError(
            f"there are {len(labels)} conditions for {len(samples)} epochs; give one for each"
        )
    numbers = {label: number for number, label in enumerate(bins, 1)}
    return Block(
        name,
        samples,
        times,
        [(label, 0) for label in bins],
        channels,
        [numbers[label] for label in labels],
    )


def array_of_epochs(data: Any, times: Any, conditions: Sequence[object] | None) -> Inputs:
    samples, times = checked_samples(data, times)
    if samples.ndim not in (2, 3) or samples.size == 0:
        raise DataError(f"data has shape {samples.shape}; give epochs x channels x samples")
    labels = ["all"] * len(samples) if conditions is None else list(map(str, conditions))
    bins = (
        labels[:1] if conditions is None else [str(one) for one in np.unique(np.array(conditions))]
    )
    shaped = samples.reshape(len(samples), -1, len(times))
    block = _epochs_block("epochs", shaped, times, _plain_channels(shaped.shape[1]), labels, bins)
    return Inputs(
        blocks=[block], hidden_axes=(0, *(1,) * (conditions is None), *(2,) * (samples.ndim == 2))
    )


def array_of_averages(data: Any, times: Any) -> Inputs:
    samples, times = checked_samples(data, times)
    if samples.ndim > 4 or samples.size == 0:
        raise DataError(f"data has shape {samples.shape}; give people x bins x channels x samples")
    hidden = {1: (0, 1, 2), 2: (1, 2), 3: (1,), 4: ()}[samples.ndim]
    people = np.expand_dims(samples, hidden)
    bins, channels = [("", np.nan)] * people.shape[1], _plain_channels(people.shape[2])
    block = Block(
        "S" if len(people) > 1 else "S1", people, times, bins, channels, people=len(people)
    )
    return Inputs(blocks=[block], hidden_axes=hidden)


def is_mne(item: object, kind: str) -> bool:
    """Whoever has one of MNE's objects has imported it."""
    return "mne" in sys.modules and isinstance(item, getattr(sys.modules["mne"], kind))


def is_raw(item: object) -> bool:
    return "mne.io" in sys.modules and isinstance(item, sys.modules["mne.io"].BaseRaw)


def _mne_channels(item: Any) -> list[Channel]:
    return [
        Channel(
            one["ch_name"],
            fif_codes=(int(one["kind"]), int(one["unit"])),
            mne_type=mne_type,
            is_bad=one["ch_name"] in item.info["bads"],
            position=one["loc"][:3].tolist(),
        )
        for one, mne_type in zip(item.info["chs"], item.get_channel_types(), strict=True)
    ]


def _evoked_block(name: str, evokeds: Sequence[Any], labels: Sequence[str] = ()) -> Block:
    """The bins are named by their comments, unless there are `labels`."""
    first = evokeds[0]
    for other in evokeds:
        if not is_mne(other, "Evoked"):
            raise TypeError(f"{name} holds a {type(other).__name__}; give Evoked objects")
        if other.ch_names != first.ch_names or not np.array_equal(other.times, first.times):
            raise DataError(f"{name}: its conditions differ in channels or times; make them alike")
    samples, times = checked_samples(np.array([one.data for one in evokeds]), first.times * 1000)
    labels = labels or [one.comment or "" for one in evokeds]
    bins = [(label, float(one.nave)) for label, one in zip(labels, evokeds, strict=True)]
    is_grand = (first.comment or "").startswith("Grand average (n =")
    return Block(name, samples, times, bins, _mne_channels(first), is_grand_average=is_grand)


def holds_evokeds(data: object) -> bool:
    """A dict of them, which is one person's conditions."""
    return isinstance(data, Mapping) and is_mne(next(iter(data.values()), None), "Evoked")


def _people_in(data: Mapping[Any, Any]) -> dict[Any, Any] | None:
    """The keys of lists may be conditions, as for MNE's plots, or people; the comments tell which.

    Nothing if the dict holds none of MNE's objects.
    """
    first = next(iter(data.values()), None)
    if holds_evokeds(first) or isinstance(first, Erpset) or is_raw(first):
        return dict(data)
    if is_mne(first, "BaseEpochs"):
        raise TypeError("data is a dict of Epochs; give a list with one Epochs for each person")
    if not (isinstance(first, list | tuple) and first and is_mne(first[0], "Evoked")):
        return None
    comments = [tuple(one.comment for one in evokeds) for evokeds in data.values()]
    if len(set(map(frozenset, comments))) == 1 and len(set(comments[0])) == len(comments[0]):
        return dict(data)
    is_even = all(own == own[:1] * len(first) for own in comments)
    if is_even and len(set(comments)) == len(comments):
        people = enumerate(zip(*data.values(), strict=True), 1)
        return {f"S{number}": dict(zip(data, own, strict=True)) for number, own in people}
    raise DataError(
        "the comments do not show whether the dict's keys are conditions or people; "
        "give a list with a dict of conditions for each person"
    )


def _block(name: str, item: Any) -> Block:
    if isinstance(item, Erpset):
        samples, times = checked_samples(item.data, item.times)
        channels = [
            Channel(label, unit, position=item.positions.get(label))
            for label, unit in zip(item.channels, item.units, strict=True)
        ]
        bins = list(zip(item.bins, item.trials, strict=True))
        block = Block(name, samples, times, bins, channels, source=item.path)
        block.is_grand_average = item.is_grand_average
        return block
    if is_raw(item):
        block = Block(name, samples_of(item), [], [], _mne_channels(item), source=file_of(item))
        block.events, block.rate = events_of(item), item.info["sfreq"]
        block.has_idle_projections = not all(one["active"] for one in item.info["projs"])
        return block
    if is_mne(item, "BaseEpochs"):
        # Before MNE 1.6 there was no such option, and no copy.
        can_share = "copy" in inspect.signature(item.get_data).parameters
        # Getting the data drops bad epochs, and their events with them.
        data = item.get_data(copy=False) if can_share else item.get_data()
        samples, times = checked_samples(data, item.times * 1000)
        names = {code: label for label, code in item.event_id.items()}
        labels = [names[code] for code in item.events[:, 2]]
        conditions = list(item.event_id)
        block = _epochs_block(name, samples, times, _mne_channels(item), labels, conditions)
        block.bins_are_event_id = True
        return block
    if holds_evokeds(item):
        return _evoked_block(name, list(item.values()), list(map(str, item)))
    if isinstance(item, list | tuple) and item:
        return _evoked_block(name, item)
    raise TypeError(
        f"data holds a {type(item).__name__}; give an array, paths, or MNE's Evoked, Epochs or Raw"
    )


def is_array(data: object) -> bool:
    while isinstance(data, list | tuple) and data:
        data = data[0]
    return isinstance(data, np.ndarray | np.generic | float | int)


def _file_name(erpset: Erpset) -> str:
    return erpset.path.name if erpset.path else erpset.name


def _would_swap_names(items: Sequence[Any]) -> bool:
    """Numbering them would call S10.erp S2, and give it that person's row of any table."""
    if not all(isinstance(item, Erpset) for item in items):
        return False
    return len(set(map(_file_name, items))) == len(items) and any(
        re.fullmatch(r"S[1-9]\d*", name) and name != f"S{number}"
        for number, item in enumerate(items, 1)
        for name in (item.name.strip().upper(), Path(_file_name(item)).stem.upper())
    )


def inputs_of(data: Any, times: Any, keeps_names: bool = False) -> Inputs:
    """People in memory are S1, S2 and so on, unless it `keeps_names` of Erpsets."""
    if is_array(data):
        return array_of_averages(data, times)
    if times is not None:
        raise UsageError("only arrays need times=; leave it out")
    if isinstance(data, Mapping) and (people := _people_in(data)):
        return Inputs(blocks=[_block(str(name), item) for name, item in people.items()])
    is_single = (
        isinstance(data, str | os.PathLike | Erpset)
        or holds_evokeds(data)
        or is_mne(data, "Evoked")
        or is_mne(data, "BaseEpochs")
        or is_raw(data)
    )
    if not is_single and not hasattr(data, "__iter__"):
        raise TypeError(
            f"data is a {type(data).__name__}; give an array, paths, or MNE's Evoked, Epochs or Raw"
        )
    items = [data] if is_single else list(data)
    if all(isinstance(item, str | os.PathLike) for item in items):
        return Inputs(paths=list(map(Path, items)))
    hidden = (0,) if is_single else ()
    if all(is_mne(item, "Evoked") for item in items):
        # They may be people, with one comment, or conditions, with one each.
        is_shared = len({item.comment for item in items}) == 1
        names = [f"S{i + 1}" if is_shared else item.comment or "" for i, item in enumerate(items)]
        return Inputs(
            blocks=[
                _evoked_block(name, [item], () if is_shared else [""])
                for name, item in zip(names, items, strict=True)
            ],
            hidden_axes=(*hidden, 1),
        )
    blocks = [_block(f"S{i + 1}", item) for i, item in enumerate(items)]
    if all(map(is_raw, items)):
        for block, name in zip(blocks, names_of(items), strict=True):
            block.name = name
    keeps_names = keeps_names or _would_swap_names(items)
    for block, item in zip(blocks, items, strict=True):
        if keeps_names and isinstance(item, Erpset):
            block.name, block.file = item.name, _file_name(item)
    by_place = all(is_mne(item, "BaseEpochs") for item in items)
    return Inputs(blocks=blocks, hidden_axes=hidden, is_named_by_place=by_place)


def epochs_of(data: Any, times: Any, conditions: Sequence[object] | None) -> Inputs:
    if conditions is not None and not is_array(data):
        raise UsageError("only arrays need conditions=; leave it out")
    return array_of_epochs(data, times, conditions) if is_array(data) else inputs_of(data, times)


def epochs_of_people(
    data: Any, times: Any, conditions: Sequence[Sequence[object]] | None
) -> Inputs:
    if not is_array(data):
        return epochs_of(data, times, conditions)
    if isinstance(data, np.ndarray) and data.ndim != 4:
        raise DataError(
            f"data has shape {data.shape}; give a list with each person's array of epochs"
        )
    if conditions is not None and len(conditions) != len(data):
        raise DataError(f"conditions has {len(conditions)} lists for {len(data)} people")
    people = Inputs()
    for number, epochs in enumerate(data):
        own = array_of_epochs(epochs, times, None if conditions is None else conditions[number])
        own.blocks[0].name = f"S{number + 1}"
        people = Inputs(blocks=people.blocks + own.blocks, hidden_axes=own.hidden_axes)
    return people
