"""One command, with all that is needed to run it again for the viewer."""

import csv
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from erpmeter import _core
from erpmeter._inputs import Inputs
from erpmeter._options import option_named, settings_of, warn


def _per_person(name: str, value: Any) -> Any:
    """A DataFrame, a dict by people's names, or a list in their order."""
    if hasattr(value, "columns") or isinstance(value, Mapping):
        return value.copy() if hasattr(value, "copy") else value
    if hasattr(value, "to_dict") and any(isinstance(key, str) for key in value.to_dict()):
        warn(f"{name}= is taken in its order, not by its index; for that, pass its to_dict()")
    return list(value)


class Run:
    def __init__(
        self, command: str, inputs: Inputs, keywords: dict[str, Any], plan: _core.Plan | None = None
    ) -> None:
        self.command, self.inputs, self.plan = command, inputs, plan
        self.per_person = {
            name: _per_person(name, value)
            for name, value in keywords.items()
            if option_named(command, name).kind == "people_table"
            and not isinstance(value, str | os.PathLike | None)
        }
        if self.per_person and (keywords.get("save_run") or command == "run"):
            raise _core.UsageError(
                f"with a run file, {min(self.per_person)}= must be a table's path"
            )
        if keywords.get("pipeline") and inputs.is_named_by_place:
            # Its table goes by names, so nobody may get one like S1 by their place.
            for number, block in enumerate(inputs.blocks, 1):
                block.name = f"Epochs{number}"
        names = [block.name.strip().casefold() for block in inputs.blocks]
        is_by_position = any(isinstance(values, list) for values in self.per_person.values())
        if is_by_position and (len(set(names)) < len(names) or "" in names):
            # The values go by position, and their table needs a name for each.
            for number, block in enumerate(inputs.blocks, 1):
                block.file = f"S{number}"
        self.settings = settings_of(command, keywords | dict.fromkeys(self.per_person))

    def __call__(self, page: Path | None = None) -> _core.RunReport:
        """With a page, it writes nothing else."""
        settings = self.settings
        if page is not None:
            settings = [s for s in settings if option_named(self.command, s[0]).purpose != "output"]
        with tempfile.TemporaryDirectory() as scratch:
            tables = {name: self._write_table(Path(scratch, name)) for name in self.per_person}
            settings = settings + settings_of(self.command, {"view": page, **tables})
            return _core.run(
                self.command, settings, self.inputs.paths, self.inputs.blocks, self.plan
            )

    def _files(self) -> list[str]:
        lists = [Path(os.fsdecode(value)) for name, value in self.settings if name == "list"]
        finding = [setting for setting in self.settings if setting[0] in ("recursive", "pipeline")]
        return list(map(str, _core.find_files(self.inputs.paths, lists, finding)))

    def _rows_of(self, name: str) -> list[tuple[Any, Any]]:
        values = self.per_person[name]
        if isinstance(values, Mapping):
            return list(values.items())
        people = [one for block in self.inputs.blocks for one in block.names()] or self._files()
        if len(values) != len(people):
            raise _core.DataError(
                f"{name} has {len(values)} values for {len(people)} people; give one for each"
            )
        for person, value in zip(people, values, strict=True):
            if value is None or str(value) in ("nan", "<NA>"):
                raise _core.DataError(f"{name} has no value for {person}; give one for each")
        return list(zip(people, values, strict=True))

    def _write_table(self, path: Path) -> Path:
        if hasattr(frame := self.per_person[path.name], "columns"):
            frame.to_csv(path, index=frame.index.name is not None)
            return path
        with path.open("w", encoding="utf-8", newline="") as table:
            csv.writer(table).writerows([("file", path.name), *self._rows_of(path.name)])
        return path
