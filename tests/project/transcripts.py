"""Puts the cases of a release to the build. tests/data/README.md describes their files."""

import inspect
import json
import os
import re
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np

from octave import octave
from support import DATA, PROGRAM, load_erp, run

PROMPT = "> "


def read(path):
    """The lines that answer each case."""
    answers = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith(PROMPT):
            answer = answers.setdefault(line.removeprefix(PROMPT), [])
        elif line and not line.startswith("## "):
            answer.append(line)
    return answers


def copy_files(release):
    for folder in ("given", "stored"):
        shutil.copytree(release / folder, ".", dirs_exist_ok=True)
    for dataset in (DATA / "erplab/1-average").glob("set?.*"):
        shutil.copy(dataset, ".")


def shell(line):
    """What it prints, and its errors if it fails. It may write into the empty folder `out`."""
    shutil.rmtree("out", ignore_errors=True)
    Path("out").mkdir()
    path = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-ec", f". ./names.sh; {line}"],
        env=os.environ | path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=False,
        timeout=300,
    )
    if result.returncode != 0:
        return [f"FAILED: {result.stderr.strip()}"]
    return result.stdout.splitlines()


def kind_of_option(command, option):
    """One that takes a value swallows the next word. The last keeps the command from running."""
    error = run(command, option, "--next --last", code=2).stderr
    if f'unknown option "{option}"' in error or "unknown command" in error:
        return "unknown"
    return "flags" if 'unknown option "--next"' in error else "values"


def shown_options(command):
    found = re.findall(r"^  (-\S+)( \S)?", "\n".join(shell(f"erpmeter {command} -h")), re.MULTILINE)
    return {
        name: "values" if value else "flags" for names, value in found for name in names.split(",")
    }


def options(command, known):
    """To save hundreds of runs, the help is believed where it agrees with what is known."""
    shown, kinds = shown_options(command), {}
    for line in known:
        kind, names = line.split(":")
        for name in names.split():
            found = kind if shown.get(name) == kind else kind_of_option(command, name)
            kinds.setdefault(found, set()).add(name)
    return [f"{kind}: {' '.join(sorted(kinds[kind]))}" for kind in sorted(kinds)]


def keys_of(item, place="."):
    if isinstance(item, list):
        return keys_of(item[0], f"{place}[]") if item else []
    if not isinstance(item, dict):
        return []
    inner = [line for key in item for line in keys_of(item[key], f"{place}.{key}")]
    return [f"{place}: {','.join(item)}", *inner]


def columns(line):
    lines = shell(line)
    return keys_of(json.loads("".join(lines)), "json") if lines[0] in ("[", "{") else lines[:1]


def wording(line):
    """The plans and histories that it leaves in `out`."""
    lines = shell(line)
    for path in sorted(Path("out").rglob("*.toml")):
        lines += path.read_text(encoding="utf-8").splitlines()
    for path in sorted(Path("out").rglob("*.erp")):
        lines += [f"{path}: {one.rstrip()}" for one in np.atleast_1d(load_erp(path).history)]
    return [re.sub(r"erpmeter \d+(\.\d+)+", "erpmeter VERSION", one) for one in lines]


def digest(values):
    """The weights make it depend on their order."""
    cells = np.ravel(values)
    if cells.dtype.kind != "f":
        return " ".join(dict.fromkeys(map(str, cells)))
    return f"{np.nansum(cells * np.sqrt(np.arange(1, cells.size + 1))):.6g}"


def described(item):
    if hasattr(item, "to_pandas"):
        return described(item.values)
    if hasattr(item, "columns"):
        return f"{len(item)} rows: {','.join(item.columns)}"
    if hasattr(item, "to_mne"):
        return described(item.data)
    if isinstance(item, np.ndarray):
        return f"{item.dtype} {' x '.join(map(str, item.shape))}: {digest(item)}"
    if inspect.isfunction(item):
        parameters = inspect.signature(item).parameters.values()
        return "takes " + ",".join(
            one.name for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD
        )
    return repr(item)


def python(cases):
    names = {}
    exec(Path("names.py").read_text(encoding="utf-8"), names)

    def answer(case):
        try:
            return described(eval(case, names))
        except Exception as error:
            return f"FAILED: {error!r}"

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", names["DataWarning"])
        return {case: [answer(case)] for case in cases}


def matlab(cases):
    """In one session, since Octave is slow to start."""
    guarded = [
        f"disp('{PROMPT}{i}'); try; {case}; catch e; disp(['FAILED: ' e.message]); end"
        for i, case in enumerate(cases)
    ]
    result = octave("\n".join(["source('names.m');", *guarded]))
    assert result.returncode == 0, result.stderr
    Path("octave.txt").write_text(result.stdout, encoding="utf-8")
    return dict(zip(cases, read(Path("octave.txt")).values(), strict=True))


def each(answer):
    return lambda cases: {case: [line for line in answer(case) if line] for case in cases}


# From a file's cases, with their known answers, to the build's answers.
ASK = {
    "options": lambda cases: {case: options(case, cases[case]) for case in cases},
    "choices": each(shell),
    "columns": each(columns),
    "scores": each(shell),
    "wording": each(wording),
    "python": python,
    "matlab": matlab,
}
