"""The four analyses."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from erpmeter import _core
from erpmeter._inputs import (
    Inputs,
    array_of_averages,
    array_of_epochs,
    checked_samples,
    inputs_of,
    is_array,
)
from erpmeter._options import READING, RUNNING, Measures, Options, PlanSource
from erpmeter._results import ArrayResults, KeptResults, Results
from erpmeter._run import Columns, Run
from erpmeter._shapes import rows_of_measures, shape_of_rows, visible_shape


def _analyse(
    command: str, inputs: Inputs, measures: Measures, keywords: dict[str, Any], own: Sequence[str]
) -> Results:
    tables = [name for name in ("groups", "covariate") if name in own]
    per_person = {
        name: list(keywords.pop(name))
        for name in tables
        if not isinstance(keywords.get(name), str | os.PathLike | None)
    }
    options = Options().take([*READING, *RUNNING, *own], keywords)
    run = Run(command, inputs, PlanSource.of(measures, keywords), options, per_person)
    columns, files, methods = run()
    if isinstance(columns, _core.ScoreArrays):
        shape = visible_shape(columns.shape, inputs.hidden_axes)
        return KeptResults(columns, shape, lambda: run, methods)
    rows = rows_of_measures(columns)
    order = np.concatenate(rows)
    shape = shape_of_rows(columns, rows, files, inputs.hidden_axes) or order.shape
    return Results(columns, order, shape, lambda: run, methods)


def measure(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Scores waveforms.

    Args:
        data: An array of float64 or float32 whose last axis is time; paths of files or folders;
            an `Erpset`; MNE's `Evoked`, a list of them, or a list of each person's list of them; or
            `Epochs`, whose every epoch is scored.
        measures: Dicts whose keys are the command line's options, such as
            `dict(measure="mean", window=(300, 600))`, or the path of a plan.
        times: For an array, the time of each sample in ms.
        **options: The keys of a single measure, or defaults for all of them; `threads`, `backend`,
            `memory`, `strict`, `single_trial`; and the options of `read`.

    Returns:
        Results whose `values` are measures x the leading axes of the data. For paths those are
        files, bins and channels.
    """
    if is_array(data):
        keywords = dict(options)
        running = Options().take(RUNNING, keywords)
        source = PlanSource.of(measures, keywords)
        if (plan := source.make()).only_measures:
            samples, times_ms = checked_samples(data, times)
            values, statuses = _core.measure_array(samples, times_ms, plan, running)
            people = samples.reshape(-1, *samples.shape[-3:]) if samples.ndim > 4 else samples
            columns: Columns = {
                "value": values,
                "status": (_core.status_names(), statuses.view(np.int8)),
            }
            return ArrayResults(
                columns,
                (len(plan.measures), *samples.shape[:-1]),
                lambda: Run("measure", array_of_averages(people, times_ms), source, running),
                plan.measures,
            )
    inputs = inputs_of(data, times)
    if any(block.bin_of_epoch for block in inputs.blocks):
        options.setdefault("single_trial", True)
    return _analyse("measure", inputs, measures, options, ["single_trial"])


def jackknife(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Scores leave-one-out grand averages, or tests them.

    It takes the arguments of `measure`; an array is people x bins x channels x samples, and may
    lack the bins, or both bins and channels. `contrast=(2, 1)`, `groups=`, `covariate=` or
    `anova=True` asks for a test, whose columns include `se`, `t` and `p`. Groups and a covariate
    are a value for each person, or the path of a table.
    """
    own = ["contrast", "groups", "covariate", "anova", "ignore_labels"]
    return _analyse("jackknife", inputs_of(data, times), measures, options, own)


def permute(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Tests scores of grand averages by permutation; the columns include `p` and `p_corrected`.

    It takes the data of `jackknife`, and `contrast`, `groups`, `draws`, `seed` and `tail`. With
    epochs and a contrast, the trials' labels are shuffled.
    """
    own = ["contrast", "groups", "draws", "tail", "ignore_labels"]
    return _analyse("permute", inputs_of(data, times), measures, options, own)


def sme(
    data: Any,
    measures: Measures = None,
    *,
    times: ArrayLike | None = None,
    conditions: Sequence[object] | None = None,
    **options: Any,
) -> Results:
    """Bootstraps the standardized measurement error, which is the column `sme`.

    The data is epoched files, `Epochs` or a list of them, or one person's array of epochs x
    channels x samples, with `conditions` to give each epoch's bin. Besides the arguments of
    `measure`, it takes `contrast`, `draws` and `seed`.
    """
    if conditions is not None and not is_array(data):
        raise _core.UsageError("only arrays need conditions=; leave it out")
    inputs = array_of_epochs(data, times, conditions) if is_array(data) else inputs_of(data, times)
    return _analyse("sme", inputs, measures, options, ["contrast", "draws"])
