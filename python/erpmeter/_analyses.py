"""The commands that return a table."""

import os
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from erpmeter import _core
from erpmeter._inputs import (
    Inputs,
    array_of_averages,
    checked_samples,
    epochs_of,
    epochs_of_people,
    holds_evokeds,
    inputs_of,
    is_array,
)
from erpmeter._options import (
    Measures,
    levels_of,
    option_named,
    settings_of,
    take_plan,
    with_options,
)
from erpmeter._picks import take_picks
from erpmeter._results import ArrayResults, Columns, Results, results_of
from erpmeter._run import Run


def _analyse(
    command: str, inputs: Inputs, plan: _core.Plan | None, keywords: dict[str, Any]
) -> Results:
    run = Run(command, inputs, keywords, plan)
    results = results_of(run(), inputs.hidden_axes, run)
    assert results is not None
    return results


def _group_of(data: Any, times: Any) -> Inputs:
    if holds_evokeds(data):
        raise _core.UsageError(
            "a dict of Evokeds is one person's conditions; if they are people, give a list of them"
        )
    return inputs_of(data, times)


def _analyse_group(
    command: str, data: Any, measures: Measures, times: Any, keywords: dict[str, Any]
) -> Results:
    make_inputs = cache(lambda: _group_of(data, times))
    take_picks(keywords, make_inputs)
    plan = take_plan(command, measures, keywords)
    return _analyse(command, make_inputs(), plan, keywords)


def _measure_plain(data: Any, times: Any, plan: _core.Plan, keywords: dict[str, Any]) -> Results:
    samples, times_ms = checked_samples(data, times)
    values, statuses = _core.measure_array(
        samples, times_ms, plan, settings_of("measure", keywords)
    )
    people = samples.reshape(-1, *samples.shape[-3:]) if samples.ndim > 4 else samples
    columns: Columns = {"value": values, "status": (_core.status_names(), statuses.view(np.int8))}
    return ArrayResults(
        columns,
        (len(plan.measures), *samples.shape[:-1]),
        lambda: Run("measure", array_of_averages(people, times_ms), keywords, plan),
        plan.measures,
    )


@with_options
def measure(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Scores waveforms.

    Args:
        data: An array of float64 or float32 whose last axis is time; paths of files or folders;
            an `Erpset`; MNE's `Evoked`, a list or dict of them, or a list of those for each
            person; `Epochs`, whose every epoch is scored; or with `pipeline`, `Raw`.
        measures: Dicts whose keys are the command line's options, such as
            `dict(measure="mean", window=(300, 600))`; the name of one measure; or the path of a
            plan.
        times: For an array, the time of each sample in ms.
        **options: The keys of a single measure, or defaults for all of them, and any
            other option below. With `output`, the table is also written to that file. `picks`
            chooses channels as in MNE.

    Returns:
        Results whose `values` are measures x the leading axes of the data. For paths those are
        files, bins and channels.
    """
    # A plain array is measured without them, unless it has picks.
    make_inputs = cache(lambda: inputs_of(data, times))
    take_picks(options, make_inputs)
    plan = take_plan("measure", measures, options)
    given = {option_named("measure", name).purpose for name in options if options[name] is not None}
    if is_array(data) and plan.only_measures and given <= {"running"}:
        return _measure_plain(data, times, plan, options)
    inputs = make_inputs()
    if any(block.bin_of_epoch for block in inputs.blocks) and options.get("contrast") is None:
        options.setdefault("single_trial", True)
    return _analyse("measure", inputs, plan, options)


@with_options
def jackknife(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Scores leave-one-out grand averages, or tests them.

    It takes the arguments of `measure`; an array is people x bins x channels x samples, and may
    lack the bins, or both bins and channels. `contrast=(2, 1)`, `groups=`, `covariate=` or
    `anova=True` asks for a test, whose columns include `se`, `t` and `p`. Groups and a covariate
    are a value for each person, or the path of a table.

    A contrast may also be a weighted sum, as `"(b1 - b2) - (b3 - b4)"` or `{1: 1, 2: 1, 3: -2}`.
    `factor_bins={"congruency": [1, 2]}` and `factor_channels={"site": ["Fz", "Pz"]}` ask for an
    ANOVA, whose results have a last axis of effects.
    """
    return _analyse_group("jackknife", data, measures, times, options)


@with_options
def permute(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Tests scores of grand averages by permutation; the columns include `p` and `p_min_p`.

    It takes the data of `jackknife`, and `contrast`, `groups`, `draws`, `seed` and `tail`. With
    epochs and a contrast, the trials' labels are shuffled, unless `shuffle="people"`.
    """
    return _analyse_group("permute", data, measures, times, options)


@with_options
def pointwise(data: Any, *, times: ArrayLike | None = None, **options: Any) -> Results:
    """Tests every channel and sample of a `window`, and corrects for their number.

    It takes the data of `jackknife`, and one of its `bins`, a `contrast`, `groups` or `anova=True`.

    Returns:
        Results whose `values` are t or F, as channels x times. The columns include `time_ms` and
        `p_corrected`. With `correction="cluster"`, `clusters` has a row for each cluster.
    """
    make_inputs = cache(lambda: _group_of(data, times))
    take_picks(options, make_inputs)
    return _analyse("pointwise", make_inputs(), None, options)


@with_options
def multiverse(
    data: Any,
    plan: str | os.PathLike[str] | None = None,
    *,
    choices: Mapping[str, Any] | None = None,
    times: ArrayLike | None = None,
    **options: Any,
) -> Results:
    """Tests a `contrast` or `groups` under every combination of some choices.

    Args:
        data: That of `jackknife`.
        plan: The path of a plan, which may have `[choices]`.
        choices: A list of values for any option of a measure, as in
            `dict(lowpass=[None, 30], window_start=range(250, 400, 10), window_end=[500, 600])`.
        times: For an array, the time of each sample in ms.
        **options: What all the cells share, and any other option below.

    Returns:
        Results whose `values` are each cell's estimate. There is a column for each choice, and
        `p_corrected` and `p_median_t` are those of the joint tests. `sentences` is the summary.
    """
    if not isinstance(plan, str | os.PathLike | None):
        raise TypeError("the second argument is a plan's path; give a dict of lists as choices=")
    make_inputs = cache(lambda: _group_of(data, times))
    take_picks(options, make_inputs)
    if choices is not None:
        options["choice"] = [text for item in choices.items() for text in levels_of(*item)]
    return _analyse("multiverse", make_inputs(), None, {"plan": plan, **options})


@with_options
def reliability(
    data: Any,
    measures: Measures = None,
    *,
    times: ArrayLike | None = None,
    conditions: Sequence[Sequence[object]] | None = None,
    **options: Any,
) -> Results:
    """Finds how well scores tell people apart: the columns `reliability` and `split_half`.

    The data is epoched files, a list with `Epochs` for each person, or a list with each person's
    array of epochs x channels x samples, for which `conditions` has a list of each epoch's bin.
    Besides the arguments of `measure`, it takes `contrast`, `draws` and `seed`. With `trials` or
    `effect`, `by_trials` has the SME and power at each number of trials.
    """
    inputs = epochs_of_people(data, times, conditions)
    take_picks(options, lambda: inputs)
    return _analyse("reliability", inputs, take_plan("reliability", measures, options), options)


@with_options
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
    inputs = epochs_of(data, times, conditions)
    take_picks(options, lambda: inputs)
    return _analyse("sme", inputs, take_plan("sme", measures, options), options)
