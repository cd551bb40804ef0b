"""MNE's way to choose channels."""

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

from erpmeter._core import UsageError
from erpmeter._inputs import Channel, Inputs

TYPE_GROUPS = {
    "meg": {"mag", "grad"},
    "data": {"eeg", "csd", "mag", "grad", "seeg", "ecog", "dbs", "hbo", "hbr"},
}


def _chosen_by(pick: Any, channels: list[Channel]) -> list[int | str]:
    """Numbers from 1, and labels."""
    if isinstance(pick, bool) or not isinstance(pick, Integral | str | slice):
        raise TypeError(f"picks holds a {type(pick).__name__}; give names, types or indices")
    if isinstance(pick, str):
        if not channels and pick in ("eeg", *TYPE_GROUPS):
            raise UsageError(f'picks="{pick}" needs MNE\'s objects; for files, name the channels')
        types = TYPE_GROUPS.get(pick, {pick})
        of_type = [one.label for one in channels if one.mne_type in types and not one.is_bad]
        is_label = any(one.label == pick for one in channels)
        return [pick] if is_label or not of_type else list(of_type)
    if isinstance(pick, Integral) and int(pick) >= 0:
        return [int(pick) + 1]
    places = slice(int(pick), int(pick) + 1 or None) if isinstance(pick, Integral) else pick
    if not (numbers := range(1, len(channels) + 1)[places]):
        raise UsageError(f"picks={pick} chooses no channel here; give names, or indices from 0")
    return list(numbers)


def take_picks(keywords: dict[str, Any], inputs: Callable[[], Inputs]) -> None:
    """Turns `picks` into `channels`. As in MNE, indices count from 0, and types leave out bads."""
    if (picks := keywords.pop("picks", None)) is None:
        return
    if keywords.get("channels") is not None:
        raise UsageError("the channels are given twice; leave out picks= or channels=")
    blocks = inputs().blocks
    listed = picks if isinstance(picks, Iterable) and not isinstance(picks, str) else [picks]
    channels = blocks[0].channels if blocks else []
    keywords["channels"] = [one for pick in listed for one in _chosen_by(pick, channels)]
    if not keywords["channels"]:
        raise UsageError("picks is empty; give names, types or indices")
