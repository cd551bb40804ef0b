"""One analysis, with all that is needed to run it again for the viewer."""

import csv
import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from erpmeter import _core
from erpmeter._inputs import Inputs
from erpmeter._options import Options, PlanSource

# Numbers, or the distinct texts and each row's place among them.
Columns = dict[str, NDArray[np.float64] | tuple[list[str], NDArray[np.integer]]]


@dataclass
class Run:
    command: str
    inputs: Inputs
    plan: PlanSource
    options: Options
    per_person: dict[str, list[object]] = field(default_factory=dict)
    """Groups or a covariate that were given as values rather than as a table."""

    def __call__(self, page: str = "") -> tuple[Columns | _core.ScoreArrays, int, str]:
        with tempfile.TemporaryDirectory() as scratch:
            options = replace(self.options)
            for name, values in self.per_person.items():
                setattr(options, name, self._write_table(Path(scratch, name), values))
            return _core.analyse(
                self.command,
                self.inputs.paths,
                self.inputs.blocks,
                self.plan.make(),
                options,
                page,
                self.inputs.is_one_array,
            )

    def _write_table(self, path: Path, values: list[object]) -> str:
        people = [name for block in self.inputs.blocks for name in block.names()] or list(
            map(str, _core.find_files(self.inputs.paths))
        )
        if len(values) != len(people):
            raise _core.DataError(
                f"{path.name} has {len(values)} values for {len(people)} people; give one for each"
            )
        with path.open("w", encoding="utf-8", newline="") as table:
            csv.writer(table).writerows([("file", path.name), *zip(people, values, strict=True)])
        return str(path)
