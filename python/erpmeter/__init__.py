"""Scores event-related potentials, with ERPLAB's numbers.

This example finds the mean amplitude from 300 to 600 ms at Pz:

    scores = erpmeter.measure(evokeds, measure="mean", window=(300, 600), channels="Pz")

Times are in ms, and bins and channels count from 1, as on the command line.
"""

from erpmeter import _core
from erpmeter._analyses import jackknife, measure, multiverse, permute, pointwise, reliability, sme
from erpmeter._commands import (
    Report,
    average,
    bench,
    convert,
    grand_average,
    history,
    info,
    pack,
    process,
    run,
    simulate,
    transform,
)
from erpmeter._core import DataError, Error, UsageError
from erpmeter._erpset import Erpset, read
from erpmeter._figure import Figure, plot
from erpmeter._options import DataWarning
from erpmeter._results import Page, Results

__version__ = _core.version()
__all__ = [
    "DataError",
    "DataWarning",
    "Erpset",
    "Error",
    "Figure",
    "Page",
    "Report",
    "Results",
    "UsageError",
    "average",
    "bench",
    "convert",
    "grand_average",
    "history",
    "info",
    "jackknife",
    "measure",
    "multiverse",
    "pack",
    "permute",
    "plot",
    "pointwise",
    "process",
    "read",
    "reliability",
    "run",
    "simulate",
    "sme",
    "transform",
]

Error.__doc__ = "The base of `UsageError` and `DataError`. It is a kind of `ValueError`."
UsageError.__doc__ = "Says that the request is wrong, whatever the data."
DataError.__doc__ = "Says that the data cannot be read or written, or does not fit the request."
for _error in (Error, DataError, UsageError):
    _error.__module__ = __name__
