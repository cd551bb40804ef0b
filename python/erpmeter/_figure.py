"""Figures for papers."""

import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from erpmeter import _core
from erpmeter._inputs import Inputs, inputs_of, is_array, is_mne
from erpmeter._options import listed_options
from erpmeter._picks import take_picks
from erpmeter._results import Results
from erpmeter._run import Run

KINDS = ("waveforms", "map", "filter", "multiverse", "reliability")


@dataclass(frozen=True)
class Figure:
    """Holds what `plot` drew. As the value of a notebook cell, it appears inline."""

    _drawn: _core.Figure = field(repr=False)
    caption: str
    """A description of what the figure shows, in sentences for a paper."""

    @property
    def svg(self) -> str:
        """The figure as the text of an SVG file."""
        return self._drawn.svg()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the figure to a file, whose name must end in `.svg`, `.pdf` or `.png`."""
        self._drawn.save(Path(path))

    def _repr_svg_(self) -> str:
        return self.svg


def _with_conditions(data: Any) -> Any:
    """Evokeds that each have their own comment are conditions, as `mne.read_evokeds` gives them."""
    if not isinstance(data, list | tuple) or not all(is_mne(item, "Evoked") for item in data):
        return data
    by_comment = {item.comment: item for item in data}
    return by_comment if len(by_comment) == len(data) > 1 else data


def _draw(kind: str, inputs: Inputs, options: dict[str, Any]) -> Figure:
    report = Run(f"plot {kind}", inputs, options)()
    assert report.figure is not None
    return Figure(report.figure, report.methods)


def _plot_table(kind: str, data: Any, options: dict[str, Any]) -> Figure:
    if isinstance(data, str | os.PathLike):
        return _draw(kind, Inputs(), {"table": data, **options})
    if not isinstance(data, Results):
        raise TypeError(f"give the results of erpmeter.{kind}, or the path of their table")
    table = data.by_trials or data
    if kind == "reliability" and "trials" not in table.axes:
        raise _core.UsageError("the figure needs numbers of trials; run reliability with trials=")
    with tempfile.TemporaryDirectory() as scratch:
        table._write_csv(path := Path(scratch, "results"))
        return _draw(kind, Inputs(), {"table": path, **options})


def plot(
    kind: Literal["waveforms", "map", "filter", "multiverse", "reliability"],
    data: Any = None,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Figure:
    """Draws grand averages as waveforms or as scalp maps, a filter, or an analysis's results.

    Args:
        kind: What to draw: `"waveforms"`, `"map"`, `"filter"`, `"multiverse"` or `"reliability"`.
        data: For waveforms and maps, give the data that `jackknife` takes, or one person's. For a
            filter, leave it out. For the last two kinds, give the results of the function of that
            name, or the path of its table.
        output: A file to which the figure is written at once.
        **options: The options of its command for each kind, with times in ms. `picks`
            chooses channels as it does in MNE. For an array, `times` is the time of each sample, so
            give the times of its maps as `map_times`.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise _core.UsageError(
            f'the first argument is one of {", ".join(KINDS)}, as in plot("waveforms", data)'
        )
    if kind in ("multiverse", "reliability"):
        return _plot_table(kind, data, {"output": output, **options})
    if (data is None) != (kind == "filter") and "list" not in options:
        raise _core.UsageError("waveforms and maps need data, and a filter takes only options")
    if not isinstance(options.get("significant"), str | os.PathLike | None):
        raise TypeError('significant= takes a path; run the test with output="tests.csv" first')
    sample_times = options.pop("times", None) if is_array(data) else None
    if "map_times" in options:
        options["times"] = options.pop("map_times")
    inputs = (
        Inputs()
        if data is None
        else inputs_of(_with_conditions(data), sample_times, keeps_names=True)
    )
    take_picks(options, lambda: inputs)
    return _draw(kind, inputs, {"output": output, **options})


plot.__doc__ = (plot.__doc__ or "").rstrip() + "".join(
    f"\n\n    Options of {kind}:{listed_options(f'plot {kind}')}" for kind in KINDS
)
