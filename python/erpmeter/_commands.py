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
    """Tells what a command did, for the commands that return no table."""

    outputs: list[Path]
    """The files that the command wrote."""
    inputs: int
    """The number of inputs that the command used."""
    text: str
    """The text that the command line would print."""


def _call(command: str, inputs: Inputs, /, **options: Any) -> Report:
    report = Run(command, inputs, options)()
    return Report(report.outputs, report.files, report.text)


@with_options
def process(data: Any = None, output: AnyPath | None = None, **options: Any) -> Report:
    """Takes recordings through a pipeline, and saves each person's ERPset in a folder.

    The option `pipeline` names the file with the steps. With `example=True`, the `text` of the
    report is a pipeline to start from.

    Args:
        data: The recordings. Give the paths of files, folders or a BIDS tree, or MNE's `Raw`, or a
            list or dict of `Raw`. If no step needs continuous data, you can also give `Epochs`, or
            a list of them.
        output: The folder for the ERPsets.
        **options: The options of its command.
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
    """Averages epochs into one ERPset.

    The `text` of the report has the trial counts.

    Args:
        data: The epochs, in any of the forms that `sme` takes.
        output: The file for the ERPset.
        times: For an array, the time of each sample in ms.
        conditions: For an array, the bin of each epoch.
        **options: The options of its command.
    """
    return _call("average", epochs_of(data, times, conditions), output=output, **options)


@with_options
def grand_average(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Averages several people's ERPsets into one.

    Args:
        data: Several people's waveforms, in any of the forms that `jackknife` takes.
        output: The file for the grand average.
        times: For an array, the time of each sample in ms.
        **options: The options of its command.
    """
    return _call(
        "grand_average", inputs_of(data, times, keeps_names=True), output=output, **options
    )


@with_options
def transform(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Applies equations and filters, and saves the resulting ERPsets.

    Args:
        data: The waveforms, in any of the forms that `measure` takes.
        output: The file for one ERPset, or the folder for several. If the folder does not exist
            yet, give its name as text that ends in a slash.
        times: For an array, the time of each sample in ms.
        **options: The options of its command.
    """
    return _call("transform", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def convert(
    data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any
) -> Report:
    """Saves data as an ERPset, or as ERPLAB's text.

    Args:
        data: The waveforms, in any of the forms that `measure` takes.
        output: The file to write, or the folder for several. If the folder does not exist yet, give
            its name as text that ends in a slash.
        times: For an array, the time of each sample in ms.
        **options: The options of its command.
    """
    return _call("convert", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def pack(data: Any, output: AnyPath, *, times: ArrayLike | None = None, **options: Any) -> Report:
    """Puts a study into one HDF5 file, which is much faster to measure again.

    Args:
        data: The waveforms, in any of the forms that `measure` takes.
        output: The HDF5 file to write.
        times: For an array, the time of each sample in ms.
        **options: The options of its command.
    """
    return _call("pack", inputs_of(data, times, keeps_names=True), output=output, **options)


@with_options
def simulate(output: AnyPath, **options: Any) -> Report:
    """Writes a simulated study, and its true P3 latencies, into a folder.

    The study consists of ERPsets, or with `raw=True` of continuous recordings.

    Args:
        output: The folder for the study.
        **options: The options of its command.
    """
    return _call("simulate", Inputs(), output=output, **options)


@with_options
def info(data: Any = None, **options: Any) -> Any:
    """Describes files, or else this machine.

    Args:
        data: The files to describe. Leave it out to describe the machine.
        **options: The options of its command.

    Returns:
        A list with a dict for each file, which gives its bins, channels and epoch. With
        `summary=True`, or without data, the result is a single dict.
    """
    inputs = Inputs() if data is None else inputs_of(data, None, keeps_names=True)
    if data is not None and inputs == Inputs() and "list" not in options:
        return []
    return json.loads(_call("info", inputs, **options | {"json": True}).text)


@with_options
def history(path: AnyPath, **options: Any) -> list[str]:
    """Tells what was done to an ERPset.

    Args:
        path: The ERPset's file.
        **options: The options of its command.

    Returns:
        A line of text for each step.
    """
    return _call("history", Inputs([Path(path)]), **options).text.splitlines()


@with_options
def bench(*workloads: str, **options: Any) -> list[dict[str, Any]]:
    """Times workloads on this machine.

    Args:
        *workloads: The names of the workloads. If you name none, all of them are timed.
        **options: The options of its command.

    Returns:
        A dict for each timing.
    """
    report = _call("bench", Inputs(), **options | {"workloads": workloads, "json": True})
    return list(json.loads(report.text))


@with_options
def run(path: AnyPath, **options: Any) -> Results | Report | Figure:
    """Repeats a run that was kept with the option `save_run`.

    Args:
        path: The run file.
        **options: The options of its command, and any option of the run's own command, which
            then overrides the file.

    Returns:
        `Results` if the command has a table, a `Figure` if it draws one, and otherwise a `Report`.
    """
    report = Run("run", Inputs(), {"run_file": path, **options})()
    if report.figure is not None:
        return Figure(report.figure, report.methods)
    results = results_of(report, (), None)
    return Report(report.outputs, report.files, report.text) if results is None else results
