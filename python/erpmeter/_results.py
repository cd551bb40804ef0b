"""What every analysis returns."""

import csv
import html
import math
import os
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from erpmeter._core import RunReport, ScoreArrays, UsageError, status_names
from erpmeter._run import Run

if TYPE_CHECKING:
    import pandas as pd

    from erpmeter._core import _Results

# Numbers, or the distinct texts and each row's place among them.
Columns = dict[str, NDArray[np.float64] | tuple[list[str], NDArray[np.integer]]]
WHOLE_COLUMNS = {
    "bin",
    "channel",
    "epoch",
    "draws",
    "unscored",
    "n",
    "rms_files",
    "cluster",
    "points",
}
PREVIEWED_COLUMNS = (
    *("erpset", "group", "epoch", "bin_label", "channel_label", "measure", "effect", "time_ms"),
    *("value", "estimate", "unit", "se", "sme", "t", "F", "statistic", "mass", "first_ms"),
    *("last_ms", "p", "p_gg", "p_corrected", "p_min_p", "reliability", "split_half", "power"),
    "status",
)
# Beyond this, making the columns of labels would delay a notebook.
MOST_TO_PREVIEW = 200_000


@dataclass(frozen=True)
class Page:
    """Holds the viewer's page. As the value of a notebook cell, it appears inline."""

    html: str = field(repr=False)
    """The whole page, as the text of an HTML file."""

    def _repr_html_(self) -> str:
        style = "width:100%;height:680px;border:0"
        return f'<iframe srcdoc="{html.escape(self.html)}" style="{style}"></iframe>'


class Results:
    """Holds a table of scores or tests, whose columns are those of the command line's CSV.

    Index it with the name of a column, as in `results["p"]`, to get that column as an array. The
    array's first axis has the measures, and the others are the axes of the data. If the measures
    have different bins or channels, the array is flat.
    """

    axes: tuple[str, ...] = ()
    """The names of the axes of `values`, such as "measure", "file", "bin" and "channel".

    The results of a plain array have no such names. A plain array is one that you give to `measure`
    with no choice of bins or channels, and no cluster, filter or equation.
    """
    sentences: Sequence[str] = ()
    """The results as one would report them.

    There is a sentence for each row of a table of tests or SMEs. For `pointwise` and `multiverse`,
    the sentences give the findings of the whole analysis instead.
    """
    clusters: "Results | None" = None
    """The table of clusters, if `pointwise` has formed them, and otherwise None."""
    by_trials: "Results | None" = None
    """The SME and the power at each number of trials, if `reliability` was asked for them."""
    _value_column = ""

    def __init__(
        self,
        columns: Columns,
        order: NDArray[np.intp] | None,
        shape: tuple[int, ...],
        rerun: Callable[[], Run] | None,
        methods: str = "",
    ) -> None:
        self._columns = columns
        self._order = order
        self._shape = shape
        self._rerun = rerun
        self.methods = methods
        """The methods paragraph, for a paper.

        It is empty for a plain array, but the page that `view` makes has one.
        """

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f"there is no column {name!r}; choose from {', '.join(self._columns)}")
        column = self._columns[name]
        cells = np.array(column[0], object)[column[1]] if isinstance(column, tuple) else column
        return (cells if self._order is None else cells[self._order]).reshape(self._shape)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The scores, or the estimates of a test, with NaN for any that is missing.

        For an ANOVA they are F, and for a point-wise test they are t or F.
        """
        # A plain array's results, and older pickles, do not name the column.
        return self[self._value_column or min({"value", "estimate", "F"} & set(self._columns))]

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """The status of each value, which is "ok" or a word such as "no-local-peak"."""
        return self["status"]

    def to_pandas(self) -> "pd.DataFrame":
        """Returns the table as a DataFrame, with a row for each value."""
        import pandas as pd

        def series(name: str) -> Any:
            column = self._columns[name]
            if isinstance(column, tuple):
                return pd.Categorical.from_codes(column[1], pd.Index(column[0]))
            return (
                column.astype(int)
                if name in WHOLE_COLUMNS and np.isfinite(column).all()
                else column
            )

        return pd.DataFrame({name: series(name) for name in self._columns})

    def _write_csv(self, path: Path) -> None:
        with path.open("w", encoding="utf-8", newline="") as table:
            names = self._column_names()
            cells = [self[name].ravel().tolist() for name in names]
            csv.writer(table).writerows([names, *zip(*cells, strict=True)])

    def view(self, path: str | os.PathLike[str] | None = None) -> Page:
        """Runs the analysis again to make the viewer's page, and returns that page.

        Args:
            path: A file in which to save the page as well.
        """
        if self._rerun is None:
            raise UsageError(
                "pickled results, and a run file's, have no waveforms; run it again with view="
            )
        with tempfile.TemporaryDirectory() as scratch:
            target = Path(scratch, "page.html") if path is None else Path(path)
            self._rerun()(target)
            return Page(target.read_text(encoding="utf-8"))

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_rerun": None}

    def _column_names(self) -> list[str]:
        return list(self._columns)

    def __repr__(self) -> str:
        names = self._column_names()
        title = f"<erpmeter.Results of shape {self._shape}, with {', '.join(names)}>"
        count = math.prod(self._shape)
        if count > MOST_TO_PREVIEW:
            return title
        columns = [
            [name, *(f"{x:.5g}" if isinstance(x, float) else str(x) for x in self[name].flat[:10])]
            for name in PREVIEWED_COLUMNS
            if name in names
        ]
        columns = [
            [cell.rjust(max(map(len, own))) for cell in own] for own in columns if any(own[1:])
        ]
        more = [f"... and {count - 10} more; to_pandas() gives them all"] if count > 10 else []
        return "\n".join([title, *map("  ".join, zip(*columns, strict=True)), *more])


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
        """Returns a DataFrame with a row for each value.

        Each row gives its place on every axis of the array, counted from 0.
        """
        frame = super().to_pandas()
        measures, *places = np.indices(self._shape).reshape(len(self._shape), -1)
        frame[["measure", "label"]] = np.array(self._measures)[measures]
        axes = {f"axis_{i}": place for i, place in enumerate(places)}
        return frame.assign(**axes)[[*axes, "measure", "value", "status", "label"]]


class KeptResults(Results):
    """Scores that the engine keeps. The table is made only if a column of labels is asked for."""

    _value_column = "value"

    def __init__(
        self,
        arrays: ScoreArrays,
        shape: tuple[int, ...],
        rerun: Callable[[], Run] | None,
        methods: str,
    ) -> None:
        super().__init__({}, None, shape, rerun, methods)
        self._arrays: ScoreArrays | None = arrays

    def _make_table(self) -> None:
        if self._arrays is not None:
            self._columns = self._arrays.table()
            self._order = self._arrays.rows()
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

    def to_pandas(self) -> "pd.DataFrame":
        """Returns the table as a DataFrame, with a row for each value."""
        self._make_table()
        return super().to_pandas()

    def __getstate__(self) -> dict[str, object]:
        self._make_table()
        return super().__getstate__()

    def _column_names(self) -> list[str]:
        return super()._column_names() if self._arrays is None else self._arrays.column_names()


def results_of(report: RunReport, hidden_axes: tuple[int, ...], run: Run | None) -> Results | None:
    """Without the axes that the user's data does not have. Nothing if the command has no table."""
    names = ("measure", "file", "bin", "channel")
    hidden = {names[1 + axis] for axis in hidden_axes}
    rerun = None if run is None else lambda: run

    def visible(axes: dict[str, int]) -> dict[str, int]:
        return {name: size for name, size in axes.items() if name not in hidden or size > 1}

    def table_of(found: "_Results", rerun: Callable[[], Run] | None) -> Results:
        axes = visible(found[0])
        table = Results(found[1], found[2], tuple(axes.values()), rerun, report.methods)
        table.axes, table._value_column, table.sentences = tuple(axes), found[3], tuple(found[4])
        return table

    results: Results
    if (scores := report.scores) is not None:
        is_flat = len(scores.shape) == 1
        axes = visible(dict(zip(("finding",) if is_flat else names, scores.shape, strict=True)))
        results = KeptResults(scores, tuple(axes.values()), rerun, report.methods)
        results.axes = tuple(axes)
    elif (found := report.take_results()) is not None:
        results = table_of(found, rerun)
    else:
        return None
    if (clusters := report.take_clusters()) is not None:
        results.clusters = table_of(clusters, rerun)
    if (by_trials := report.take_by_trials()) is not None:
        results.by_trials = table_of(by_trials, rerun)
    print(report.text, end="")  # the methods, if they were asked for
    return results
