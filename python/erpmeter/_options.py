"""From keyword arguments to the command line's settings."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from erpmeter import _core

Measures = Mapping[str, Any] | Sequence[Mapping[str, Any]] | str | os.PathLike[str] | None
Settings = list[tuple[str, str]]

READING = (
    "criterion",
    "keep_boundary",
    "epochs",
    "events",
    "seed",
    "input_unit",
    "input_rate",
    "input_start",
)
RUNNING = ("backend", "threads", "memory", "strict")


class DataWarning(UserWarning):
    """Something about the data or the request that the command line would warn of."""


@dataclass
class Options:
    """The options that belong to a run rather than to a measure. core.cpp reads them by name."""

    backend: str = "auto"
    threads: int = 0
    memory: str = ""
    strict: bool = False
    criterion: str = "good"
    keep_boundary: bool = False
    epochs: str = ""
    events: str = ""
    seed: int = 1
    input_unit: str = ""
    input_rate: float | None = None
    input_start: float | None = None
    single_trial: bool = False
    contrast: str = ""
    groups: str = ""
    covariate: str = ""
    anova: bool = False
    ignore_labels: bool = False
    draws: int = 10_000
    tail: str = ""

    def take(self, names: Iterable[str], keywords: dict[str, Any]) -> "Options":
        """Moves these options out of the keywords."""
        for name in names:
            if (value := keywords.pop(name, None)) is not None:
                setattr(self, name, _converted(name, value, getattr(self, name)))
        return self

    @staticmethod
    def warn(message: bytes) -> None:
        warnings.warn(message.decode(errors="replace"), DataWarning, stacklevel=4)


def _converted(name: str, value: Any, default: object) -> object:
    if isinstance(default, str):
        return _text(value, "-" if name == "contrast" else ",")
    if isinstance(default, bool):
        return bool(value)
    if default is None:
        return float(value)
    if (
        isinstance(value, str)
        or value != int(value)
        or not 0 <= value < 2 ** (31 if name == "threads" else 64)
    ):
        raise _core.UsageError(f"{name} {value!r} is not a whole number from 0")
    return int(value)


def _text(value: Any, separator: str = ",") -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return separator.join(map(_text, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _settings(keywords: Mapping[str, Any]) -> Settings:
    settings = []
    for name, value in keywords.items():
        if name == "cluster" and isinstance(value, Mapping):
            settings += [(name, f"{label}={_text(members)}") for label, members in value.items()]
        elif name in ("cluster", "equation") and isinstance(value, list | tuple):
            settings += [(name, _text(item)) for item in value]
        elif name in ("channels", "bins") and isinstance(value, list | tuple):
            # In Python, "11" is a label and 11 a number.
            items = [
                f"label:{item}" if isinstance(item, str) and item.isdigit() else item
                for item in value
            ]
            settings.append((name, _text(items)))
        elif value is not None:
            settings.append((name, _text(value, ":" if name in ("window", "baseline") else ",")))
        elif name in ("baseline", "lowpass", "highpass"):
            settings.append((name, "none"))
    return settings


@dataclass(frozen=True)
class PlanSource:
    """What a plan is made from, which unlike the plan can be pickled."""

    path: Path | None
    measures: list[Settings]
    shared: Settings

    @classmethod
    def of(cls, measures: Measures, keywords: Mapping[str, Any]) -> "PlanSource":
        if measures is None:
            return cls(None, [_settings(keywords)], [])
        if isinstance(measures, str | os.PathLike):
            return cls(Path(measures), [], _settings(keywords))
        listed = [measures] if isinstance(measures, Mapping) else list(measures)
        if not listed or not all(isinstance(measure, Mapping) for measure in listed):
            raise TypeError(
                'measures must be dicts, such as dict(measure="mean", window=(300, 600))'
            )
        return cls(None, [_settings(measure) for measure in listed], _settings(keywords))

    def make(self) -> _core.Plan:
        if self.path is not None:
            return _core.read_plan(self.path, self.shared)
        return _core.make_plan(self.measures, self.shared)
