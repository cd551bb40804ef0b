"""From keyword arguments to settings. The engine's table says what kind each option is."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple, TypeVar

from erpmeter import _core

Measures = Mapping[str, Any] | Sequence[Mapping[str, Any] | str] | str | os.PathLike[str] | None
Settings = list[tuple[str, bytes]]
Function = TypeVar("Function", bound=Callable[..., object])


class DataWarning(UserWarning):
    """Warns of something in the data or the request, as the command line would."""


def warn(message: str) -> None:
    """For core.cpp. The warning points at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


class Option(NamedTuple):
    name: str
    description: str = ""
    kind: str = "text"
    purpose: str = "unknown"
    separator: str = ","
    is_repeatable: bool = False
    is_positional: bool = False
    takes_none: bool = False


@cache
def options_of(command: str) -> dict[str, Option]:
    return {row[0].replace("-", "_"): Option(*row) for row in _core.options_of(command)}


def option_named(command: str, keyword: str) -> Option:
    """An unknown one is left for the engine to refuse."""
    return options_of(command).get(keyword.lower().replace("-", "_"), Option(keyword))


def listed_options(command: str) -> str:
    """For a docstring."""
    lines = [
        f"\n        {keyword}: {option.description}"
        for keyword, option in options_of(command).items()
        if option.description and not option.is_positional
    ]
    return "".join(lines)


def with_options(function: Function) -> Function:
    """Lists, in its docstring, the options of the command that has the function's name."""
    options = listed_options(function.__name__)
    function.__doc__ = f"{(function.__doc__ or '').rstrip()}\n\n    Options:{options}\n"
    return function


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _text(value: Any, separator: str = ",") -> str:
    if _is_list(value):
        return separator.join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _weighted_bin(name: object, weight: float) -> str:
    quote = "'" if '"' in str(name) else '"'
    term = f"{quote}{name}{quote}" if isinstance(name, str) else f"b{name}"
    return f"{weight:+.17f}*{term}"


def _values(option: Option, value: Any) -> list[str]:
    if value is None:
        return ["none"] if option.takes_none else []
    has_plain_default = option.kind in ("flag", "choice") or option.purpose == "running"
    if isinstance(value, str) and not value and has_plain_default and option.purpose != "plan":
        return []
    if option.kind == "flag" and not isinstance(value, str):
        return [_text(bool(value))]
    if option.kind == "output_file" and isinstance(value, bool):
        raise TypeError(f"{option.name.replace('-', '_')}= takes the path of a file, or None")
    if option.name == "neighbors" and _is_list(value):
        raise TypeError('neighbors= takes degrees, "none", or the path of a file of pairs')
    if option.name == "windows" and not isinstance(value, str | os.PathLike):
        raise TypeError(
            'windows= takes the path of a table; write yours with to_csv("windows.csv")'
        )
    if option.kind == "count" and isinstance(value, float | bool) and value % 1 == 0:
        return [str(int(value))]
    if option.kind == "named_list" and isinstance(value, Mapping):
        return [f"{name}={_text(members)}" for name, members in value.items()]
    if option.name == "contrast" and isinstance(value, Mapping):
        return ["".join(map(_weighted_bin, value, value.values()))]
    if option.kind == "selection" and isinstance(value, list | tuple):
        # In Python, "11" is a label and 11 a number.
        value = [f"label:{x}" if isinstance(x, str) and x.isdigit() else x for x in value]
    if option.name == "baseline" and _is_list(value):
        # As in MNE, None is the epoch's start or end.
        value = ["" if time is None else time for time in value]
    if option.name == "window" and _is_list(value):
        value = list(value)
        if not any(isinstance(item, Iterable) for item in value):
            value = [value]  # one window, and not a list of times
    inner = ":" if option.kind == "interval" else ","
    items = [_text(item, inner) for item in (value if _is_list(value) else [value])]
    return items if option.is_repeatable else [option.separator.join(items)]


def settings_of(command: str, keywords: Mapping[str, Any]) -> Settings:
    return [
        (keyword, text.encode(errors="surrogateescape"))
        for keyword, value in keywords.items()
        for text in _values(option_named(command, keyword), value)
    ]


def levels_of(keyword: str, levels: Any) -> list[str]:
    """A choice of a multiverse, as the values of `--choice`."""
    option = option_named("multiverse", keyword)
    if option.kind == "named_list" and isinstance(levels, Mapping):
        levels = [{name: members} for name, members in levels.items()]
    if keyword == "window" and isinstance(levels, Mapping):
        return [text for side, own in levels.items() for text in levels_of(f"window_{side}", own)]
    texts = [
        " ".join(_values(option, level)) if level is not None else "none"
        for level in (levels if _is_list(levels) else [levels])
    ]
    if not texts:
        raise _core.UsageError(f"the choice of {keyword} has no values; list some, or remove it")
    return [f"{keyword}={text}" for text in texts]


def _names_measure(text: object) -> bool:
    """Rather than a plan's file."""
    if not isinstance(text, str):
        return False
    return bool(text) and not set(text) & set("./\\") and not Path(text).is_file()


def take_plan(command: str, measures: Measures, keywords: dict[str, Any]) -> _core.Plan:
    """Moves what a plan can hold out of the keywords."""
    for name in (name for name, value in keywords.items() if value is not None):
        _core.check_name(command, name)  # a misspelt one would otherwise seem to be missing
    if (path := keywords.pop("plan", None)) is not None and measures is not None:
        raise _core.UsageError("the measures are given twice; leave out plan=")
    names = measures if isinstance(measures, list | tuple) else [measures]
    if names and all(map(_names_measure, names)):
        if keywords.get("measure") is not None:
            raise _core.UsageError("the measure is given twice; leave out measure=")
        keywords["measure"], measures = measures, None
    measures = path or measures
    planned = [name for name in keywords if option_named(command, name).purpose == "plan"]
    shared = settings_of(command, {name: keywords.pop(name) for name in planned})
    if measures is None:
        return _core.make_plan([shared], [])
    if isinstance(measures, str | os.PathLike):
        return _core.read_plan(Path(measures), shared)
    listed: list[Any] = [measures] if isinstance(measures, Mapping) else list(measures)
    if not listed or not all(isinstance(measure, Mapping) for measure in listed):
        raise TypeError('measures must be dicts, such as dict(measure="mean", window=(300, 600))')
    return _core.make_plan([settings_of(command, measure) for measure in listed], shared)
