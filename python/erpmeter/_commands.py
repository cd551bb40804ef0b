"""The commands that write files, or describe them."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from erpmeter._inputs import Inputs, inputs_of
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


def _call(command: str, data: Any, times: ArrayLike | None = None, /, **options: Any) -> Report:
    report = Run(command, Inputs() if data is None else inputs_of(data, times), options)()
    return Report(report.outputs, report.files, report.text)


@with_options
def average(data: Any, output: AnyPath | None = None, **options: Any) -> Report:
    """Averages epoched files or MNE's `Epochs` into one ERPset; `text` has the trial counts."""
    return _call("average", data, output=output, **options)


@with_options
def grand_average(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Averages several people's ERPsets into one. The data is that of `jackknife`."""
    return _call("grand_average", data, times, output=output, **options)


@with_options
def transform(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Applies equations and filters, and saves one ERPset, or several in a folder/."""
    return _call("transform", data, times, output=output, **options)


@with_options
def convert(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Saves any data that `measure` takes as an ERPset, as ERPLAB's text, or in a folder/."""
    return _call("convert", data, times, output=output, **options)


@with_options
def pack(data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any) -> Report:
    """Puts a study into one HDF5 file, which is much faster to measure again."""
    return _call("pack", data, times, output=output, **options)


@with_options
def simulate(output: AnyPath, **options: Any) -> Report:
    """Writes a simulated oddball study, and its true P3 latencies, into a folder."""
    return _call("simulate", None, output=output, **options)


@with_options
def info(data: Any = None, **options: Any) -> Any:
    """A list with a dict of each file's bins, channels and epoch; without data, the machine's."""
    return json.loads(_call("info", data, **options | {"json": True}).text)


@with_options
def history(path: AnyPath, **options: Any) -> list[str]:
    """What was done to an ERPset, a line for each step."""
    return _call("history", path, **options).text.splitlines()


@with_options
def bench(*workloads: str, **options: Any) -> list[dict[str, Any]]:
    """Times the named workloads, or all, on this machine, and gives a dict for each timing."""
    report = _call("bench", None, **options | {"workloads": workloads, "json": True})
    return list(json.loads(report.text))


@with_options
def run(path: AnyPath, **options: Any) -> Results | Report:
    """Repeats a run that `save_run` kept. Any option of its command overrides the file."""
    report = Run("run", Inputs(), {"run_file": path, **options})()
    results = results_of(report, (), None)
    return Report(report.outputs, report.files, report.text) if results is None else results
