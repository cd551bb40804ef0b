"""From a table's rows to the axes of the user's data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from erpmeter._run import Columns


def visible_shape(shape: Sequence[int], hidden: tuple[int, ...]) -> tuple[int, ...]:
    """Measures x files x bins x channels, without the axes that the data does not have."""
    measures, *sizes = shape
    return (measures, *(size for axis, size in enumerate(sizes) if axis not in hidden or size > 1))


def _codes(columns: Columns, name: str) -> NDArray[Any]:
    column = columns[name]
    return column[1] if isinstance(column, tuple) else column


def rows_of_measures(columns: Columns) -> list[NDArray[np.intp]]:
    """A table's labels tell apart the measures of one kind."""
    kinds, labels = _codes(columns, "measure"), _codes(columns, "label")
    keys = kinds.astype(np.int64) * (labels.max() + 1) + labels
    firsts = np.unique(keys, return_index=True)[1]
    return [np.flatnonzero(keys == keys[first]) for first in sorted(firsts)]


def _period(codes: NDArray[Any]) -> int:
    """After how many rows the channels start again. One may have been chosen twice."""
    periods = (n for n in range(1, len(codes) + 1) if len(codes) % n == 0)
    return next((n for n in periods if np.array_equal(codes[n:], codes[:-n])), 0)


def shape_of_rows(
    columns: Columns, rows: list[NDArray[np.intp]], files: int, hidden: tuple[int, ...]
) -> tuple[int, ...] | None:
    """Nothing unless the rows are measures x files x bins x channels, or x epochs x channels."""
    is_by_file = "file" in columns and "epoch" not in columns
    people = files if is_by_file else 1
    count = len(rows[0])
    channels = _period(_codes(columns, "channel")[rows[0][: count // people]])
    if any(len(own) != count for own in rows) or channels == 0 or count % (people * channels) != 0:
        return None
    # The other analyses match each file's bins and channels to the first's.
    for name in ("bin_label", "channel_label") if "sme" in columns or "epoch" in columns else ():
        labels = _codes(columns, name)[rows[0]].reshape(
            people if is_by_file else -1, count // people if is_by_file else channels
        )
        if (is_by_file or name == "channel_label") and (labels != labels[0]).any():
            return None
    sizes = (people, count // people // channels, channels)
    if not is_by_file:
        hidden = (0, *hidden)
    return visible_shape((len(rows), *sizes), hidden)
