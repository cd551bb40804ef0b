"""Each release's interfaces and stored files still work, against that release's own answers."""

import re
from pathlib import Path

import numpy as np
import pytest

import transcripts
from support import DATA, assert_same, load_erp, needs_bindings, run, waveforms_of

RELEASES = sorted((DATA / "released").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, in_scratch_folder):
    transcripts.copy_files(request.param)
    return request.param


def without_new_columns(lines, released):
    def cells(line):
        return re.split(r"(?=[,\t])", line)

    if len(lines) != len(released) or any(line.startswith("FAILED") for line in lines):
        return lines
    pairs = zip(lines, released, strict=True)
    return ["".join(cells(line)[: len(cells(old))]) for line, old in pairs]


def without_new_objects(lines, released):
    """Of JSON, in which a new key may hold an object of its own."""
    places = {line.split(":")[0] for line in released}
    return [line for line in lines if not line.startswith("json") or line.split(":")[0] in places]


@pytest.mark.parametrize(
    "subject",
    [
        *("options", "choices", "columns", "scores", "wording"),
        *(pytest.param(name, marks=needs_bindings) for name in ("python", "matlab")),
    ],
)
def test_the_answers_are_the_releases(release, subject):
    released = transcripts.read(release / f"{subject}.txt")
    assert released
    changes = []
    for case, lines in transcripts.ASK[subject](released).items():
        if subject in ("columns", "scores", "python"):
            lines = without_new_columns(without_new_objects(lines, released[case]), released[case])
        if lines != released[case]:
            changes.append(f"> {case}")
            changes += [f"- {line}" for line in released[case] if line not in lines]
            changes += [f"+ {line}" for line in lines if line not in released[case]]
    if changes:
        pytest.fail("\n".join(changes), pytrace=False)


def test_erpsets_open_whole(release):
    paths = sorted(Path().rglob("*.erp"))
    assert paths
    for path in paths:
        run("convert", path, "-o copies/")
        assert_same(load_erp(Path("copies", path.name)), load_erp(path), str(path))


def test_packs_open_whole(release):
    """Each was made of the folder `study`."""
    packs = sorted(Path().glob("*.h5"))
    assert packs
    for pack in packs:
        run("convert", pack, f"-o unpacked-{pack.stem}/")
        for path in Path("study").glob("*.erp"):
            unpacked = waveforms_of(Path(f"unpacked-{pack.stem}", path.name))
            rounding = np.float32 if "float32" in pack.name else float
            assert np.array_equal(unpacked, waveforms_of(path).astype(rounding)), pack
