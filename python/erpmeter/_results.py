"""What every analysis returns."""

import html
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from erpmeter._core import ScoreArrays, UsageError, status_names
from erpmeter._run import Columns, Run
from erpmeter._shapes import rows_of_measures

if TYPE_CHECKING:
    import pandas as pd

WHOLE_COLUMNS = {"bin", "channel", "epoch", "draws", "unscored", "n", "rms_files"}


@dataclass(frozen=True)
class Page:
    """The viewer. As a notebook cell's value, it appears inline."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        style = "width:100%;height:680px;border:0"
        return f'<iframe srcdoc="{html.escape(self.html)}" style="{style}"></iframe>'


class Results:
    """A table of scores or tests, whose columns are those of the command line's CSV.

    `results["p"]` gives any column as an array: measures x the axes of the data, or a flat array
    where the measures have different bins or channels.
    """

    def __init__(
        self,
        columns: Columns,
        order: NDArray[np.intp] | None,
        shape: tuple[int, ...],
        rerun: Callable[[], Run],
        methods: str = "",
    ) -> None:
        self._columns = columns
        self._order = order
        self._shape = shape
        self._rerun: Callable[[], Run] | None = rerun
        self.methods = methods
        """A paragraph for a paper. It is empty for a plain array, whose page has one."""

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f"there is no column {name!r}; choose from {', '.join(self._columns)}")
        column = self._columns[name]
        cells = np.array(column[0], object)[column[1]] if isinstance(column, tuple) else column
        return (cells if self._order is None else cells[self._order]).reshape(self._shape)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The scores, or a test's estimates (an ANOVA's F). A missing one is NaN."""
        return self[next(name for name in ("value", "estimate", "F") if name in self._columns)]

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """For each value, "ok" or a word such as "no-local-peak"."""
        return self["status"]

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each value."""
        import pandas as pd

        def series(name: str) -> Any:
            column = self._columns[name]
            if isinstance(column, tuple):
                return pd.Categorical.from_codes(column[1], pd.Index(column[0]))
            return column.astype(int) if name in WHOLE_COLUMNS else column

        return pd.DataFrame({name: series(name) for name in self._columns})

    def view(self, path: str | os.PathLike[str] | None = None) -> Page:
        """Runs the analysis again to make the viewer's page, and saves that if there is a path."""
        if self._rerun is None:
            raise UsageError("pickled results have no waveforms to show; measure the data again")
        with tempfile.TemporaryDirectory() as scratch:
            target = Path(scratch, "page.html") if path is None else Path(path)
            self._rerun()(str(target))
            return Page(target.read_text(encoding="utf-8"))

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_rerun": None}

    def _column_names(self) -> list[str]:
        return list(self._columns)

    def __repr__(self) -> str:
        return f"<erpmeter.Results of shape {self._shape}, with {', '.join(self._column_names())}>"


class ArrayResults(Results):
    """Scores of a plain array. Their identifying columns are made only when they are asked for."""

    def __init__(
        self,
        columns: Columns,
        shape: tuple[int, ...],
        rerun: Callable[[], Run],
        measures: list[tuple[str, str]],
    ) -> None:
        super().__init__(columns, None, shape, rerun)
        self._measures = measures

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each value, with its place on each axis of the array, from 0."""
        frame = super().to_pandas()
        measures, *places = np.indices(self._shape).reshape(len(self._shape), -1)
        frame[["measure", "label"]] = np.array(self._measures)[measures]
        axes = {f"axis_{i}": place for i, place in enumerate(places)}
        return frame.assign(**axes)[[*axes, "measure", "value", "status", "label"]]


class KeptResults(Results):
    """Scores that the engine keeps. The table is made only if a column of labels is asked for."""

    def __init__(
        self, arrays: ScoreArrays, shape: tuple[int, ...], rerun: Callable[[], Run], methods: str
    ) -> None:
        super().__init__({}, None, shape, rerun, methods)
        self._arrays: ScoreArrays | None = arrays

    def _make_table(self) -> None:
        if self._arrays is not None:
            self._columns = self._arrays.table()
            self._order = np.concatenate(rows_of_measures(self._columns))
            self._arrays = None

    def __getitem__(self, name: str) -> NDArray[Any]:
        if self._arrays is not None and isinstance(name, str):
            if name == "status":
                return np.array(status_names(), object)[self._arrays.statuses()].reshape(
                    self._shape
                )
            if (numbers := self._arrays.numbers(name)) is not None:
                return numbers.reshape(self._shape)
        self._make_table()
        return super().__getitem__(name)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The scores. A missing one is NaN."""
        return self["value"]

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each value."""
        self._make_table()
        return super().to_pandas()

    def __getstate__(self) -> dict[str, object]:
        self._make_table()
        return super().__getstate__()

    def _column_names(self) -> list[str]:
        return super()._column_names() if self._arrays is None else self._arrays.column_names()
