"""The commands that write files, or describe them."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from erpmeter._figure import Figure
from erpmeter._inputs import Inputs, epochs_of, inputs_of
from erpmeter._options import with_options
from erpmeter._results import Results, results_of
from erpmeter._run import Run

AnyPath = str | os.PathLike[str]


@dataclass(frozen=True)
class Report:
    """What a command did."""

    outputs: list[Path]
    """The files that it wrote."""
    inputs: int
    """How many it used."""
    text: str
    """What the command line would print."""


def _call(command: str, inputs: Inputs, /, **options: Any) -> Report:
    report = Run(command, inputs, options)()
    return Report(report.outputs, report.files, report.text)


@with_options
def process(data: Any = None, output: AnyPath | None = None, **options: Any) -> Report:
    """Takes recordings through a `pipeline` file, and saves each person's ERPset in a folder.

    The data is paths of files, folders or a BIDS tree; or MNE's `Raw`, or a list or dict of them.
    Steps that need no continuous data also take `Epochs`, or a list of them.
    With `example=True`, `text` is a pipeline to start from.
    """
    inputs = Inputs() if data is None else inputs_of(data, None, keeps_names=True)
    return _call("process", inputs, output=output, **options)


@with_options
def average(
    data: Any,
    output: AnyPath | None = None,
    *,
    times: ArrayLike | None = None,
    conditions: Sequence[object] | None = None,
    **options: Any,
) -> Report:
    """Averages the epochs that `sme` takes into one ERPset; `text` has the trial counts."""
    return _call("average", epochs_of(data, times, conditions), output=output, **options)


@with_options
def grand_average(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Averages several people's ERPsets into one. The data is that of `jackknife`."""
    return _call(
        "grand_average", inputs_of(data, times, keeps_names=True), output=output, **options
    )


@with_options
def transform(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Applies equations and filters, and saves one ERPset, or several in a folder/."""
    return _call("transform", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def convert(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Saves any data that `measure` takes as an ERPset, as ERPLAB's text, or in a folder/."""
    return _call("convert", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def pack(data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any) -> Report:
    """Puts a study into one HDF5 file, which is much faster to measure again."""
    return _call("pack", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def simulate(output: AnyPath, **options: Any) -> Report:
    """Writes a simulated study, as ERPsets or `raw`, and its true P3 latencies, into a folder."""
    return _call("simulate", Inputs(), output=output, **options)


@with_options
def info(data: Any = None, **options: Any) -> Any:
    """A list with a dict of each file's bins, channels and epoch; without data, the machine's."""
    inputs = Inputs() if data is None else inputs_of(data, None, keeps_names=True)
    if data is not None and inputs == Inputs() and "list" not in options:
        return []
    return json.loads(_call("info", inputs, **options | {"json": True}).text)


@with_options
def history(path: AnyPath, **options: Any) -> list[str]:
    """What was done to an ERPset, a line for each step."""
    return _call("history", Inputs([Path(path)]), **options).text.splitlines()


@with_options
def bench(*workloads: str, **options: Any) -> list[dict[str, Any]]:
    """Times the named workloads, or all, on this machine, and gives a dict for each timing."""
    report = _call("bench", Inputs(), **options | {"workloads": workloads, "json": True})
    return list(json.loads(report.text))


@with_options
def run(path: AnyPath, **options: Any) -> Results | Report | Figure:
    """Repeats a run that `save_run` kept. Any option of its command overrides the file."""
    report = Run("run", Inputs(), {"run_file": path, **options})()
    if report.figure is not None:
        return Figure(report.figure, report.methods)
    results = results_of(report, (), None)
    return Report(report.outputs, report.files, report.text) if results is None else results
