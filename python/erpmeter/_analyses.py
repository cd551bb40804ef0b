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
    """Scores waveforms with one or more measures.

    Args:
        data: The waveforms. Give an array of float64 or float32 whose last axis is time, or the
            paths of files or folders, or an `Erpset`. You can also give MNE's `Evoked`, a list or
            dict of them, or a list with such a list or dict for each person. Of MNE's `Epochs`,
            every epoch is scored. MNE's `Raw` needs the option `pipeline`.
        measures: What to measure. Give a dict whose keys are the command line's options, such as
            `dict(measure="mean", window=(300, 600))`, or a list of such dicts. You can also give
            the name of one measure, or the path of a plan.
        times: For an array, the time of each sample in ms.
        **options: The options of its command. Those of a measure describe a single measure,
            or else are the defaults for all the dicts in `measures`. With `output`, the table is
            also written to that file. `picks` chooses channels as it does in MNE.

    Returns:
        The scores. The first axis of `values` has the measures, and the others are the axes of the
        data without time. For paths, those are files, bins and channels.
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

    To ask for a test, give `contrast`, `groups`, `covariate` or `anova=True`. A contrast is two
    bins, as in `contrast=(2, 1)`, or a weighted sum of bins, such as `"(b1 - b2) - (b3 - b4)"` or
    `{1: 1, 2: 1, 3: -2}`. For `groups` and `covariate`, give a value for each person, or the path
    of a table.

    Factors, such as `factor_bins={"congruency": [1, 2]}` and
    `factor_channels={"site": ["Fz", "Pz"]}`, ask for an ANOVA.

    Args:
        data: Several people's waveforms, in the forms that `measure` takes. An array is people ×
            bins × channels × samples, people × channels × samples, or people × samples.
        measures: What to measure, in any of the forms that `measure` takes.
        times: For an array, the time of each sample in ms.
        **options: The options of its command. As for `measure`, they may describe the
            measure, and `picks` chooses channels.

    Returns:
        The scores or the tests. The columns of a test include `se`, `t` and `p`. The results of an
        ANOVA have one more axis at the end, for its effects.
    """
    return _analyse_group("jackknife", data, measures, times, options)


@with_options
def permute(
    data: Any, measures: Measures = None, *, times: ArrayLike | None = None, **options: Any
) -> Results:
    """Tests the scores of grand averages by permutation.

    Say what to compare with `contrast` or `groups`, and adjust the test with `draws`, `seed` and
    `tail`. If the data has epochs and you give a contrast, the labels of the trials are shuffled,
    unless you give `shuffle="people"`.

    Args:
        data: Several people's waveforms, in any of the forms that `jackknife` takes.
        measures: What to measure, in any of the forms that `measure` takes.
        times: For an array, the time of each sample in ms.
        **options: The options of its command. As for `measure`, they may describe the
            measure, and `picks` chooses channels.

    Returns:
        The tests, whose columns include `p` and `p_min_p`.
    """
    return _analyse_group("permute", data, measures, times, options)


@with_options
def pointwise(data: Any, *, times: ArrayLike | None = None, **options: Any) -> Results:
    """Tests every channel and sample of a window, and corrects for the number of tests.

    Give the `window`, and say what to test: one bin in `bins`, a `contrast`, `groups` or
    `anova=True`.

    Args:
        data: Several people's waveforms, in any of the forms that `jackknife` takes.
        times: For an array, the time of each sample in ms.
        **options: The options of its command. `picks` chooses channels as it does in MNE.

    Returns:
        The tests, whose `values` are t or F, as channels × times. The columns include `time_ms` and
        `p_corrected`. With `correction="cluster"`, the member `clusters` has a row for each
        cluster.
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

    Each combination is called a cell.

    Args:
        data: Several people's waveforms, in any of the forms that `jackknife` takes.
        plan: The path of a plan, which may have a section `[choices]`.
        choices: A list of values for each option of a measure that is to vary, as in
            `dict(lowpass=[None, 30], window_start=range(250, 400, 10), window_end=[500, 600])`.
        times: For an array, the time of each sample in ms.
        **options: The options of its command. Those of a measure hold for all the cells.

    Returns:
        The cells, whose `values` are their estimates. There is a column for each choice, and the
        columns `p_corrected` and `p_median_t` come from the joint tests. The member `sentences` has
        the summary.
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
    """Finds how well scores tell people apart.

    Besides the options of a measure, it takes `contrast`, `draws` and `seed`.

    Args:
        data: Several people's epochs. Give the paths of epoched files, a list with MNE's `Epochs`
            for each person, or a list with each person's array of epochs × channels × samples.
        measures: What to measure, in any of the forms that `measure` takes.
        times: For arrays, the time of each sample in ms.
        conditions: For arrays, a list for each person that gives the bin of each epoch.
        **options: The options of its command. As for `measure`, they may describe the
            measure, and `picks` chooses channels.

    Returns:
        The results, whose columns include `reliability` and `split_half`. If you give `trials` or
        `effect`, the member `by_trials` has the SME and the power at each number of trials.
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
    """Bootstraps the standardized measurement error (SME) of scores.

    Besides the options of a measure, it takes `contrast`, `draws` and `seed`.

    Args:
        data: The epochs. Give the paths of epoched files, MNE's `Epochs` or a list of them, or one
            person's array of epochs × channels × samples.
        measures: What to measure, in any of the forms that `measure` takes.
        times: For an array, the time of each sample in ms.
        conditions: For an array, the bin of each epoch.
        **options: The options of its command. As for `measure`, they may describe the
            measure, and `picks` chooses channels.

    Returns:
        The results, in which the column `sme` has the SME.
    """
    inputs = epochs_of(data, times, conditions)
    take_picks(options, lambda: inputs)
    return _analyse("sme", inputs, take_plan("sme", measures, options), options)
