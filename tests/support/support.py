"""Runs the program as a user would, and makes ERPsets with SciPy, an independent writer."""

import csv
import io
import json
import os
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build" / os.environ.get("ERPMETER_PRESET", "release")
PROGRAM = BUILD / "bin/erpmeter"
DATA = ROOT / "tests/data"
GRAND = DATA / "erplab/2-grand"
FAULTS = DATA / "faults"
SHARED = ROOT.parent / "shared"
FLANKER = SHARED / "data/erpsets/flanker"
MEAN = "--measure mean --window 100:200"
LATE_MEAN = "--measure mean --window 300:600"
MERPS_MEASURES = [
    "rms",
    "peak-to-peak",
    "ordered-peak-to-peak",
    "centroid-latency",
    "fractional-peak-amplitude",
    "fractional-area-amplitude",
    "sustained-onset-latency",
    "baseline-onset-latency",
    "extrapolated-onset-latency",
    "mean-around-peak",
    "slope",
    "peak-slope",
]

IS_FOR_WINDOWS = BUILD.name == "windows"
HAS_SANITIZER = BUILD.name == "sanitize"

needs_bindings = pytest.mark.skipif(BUILD.name != "release", reason="that build has only programs")
needs_posix = pytest.mark.skipif(IS_FOR_WINDOWS, reason="tests/windows has Windows' own ways")
needs_real_files = pytest.mark.skipif(not FLANKER.is_dir(), reason="../shared/data is absent")


def command(*words, program=PROGRAM):
    """Strings are split at blanks; paths and the items of lists are not."""
    arguments = [str(program)]
    for word in words:
        if isinstance(word, str):
            arguments += word.split()
        else:
            arguments += map(str, word if isinstance(word, list) else [word])
    return arguments


def contents_of(folder):
    """The bytes of each file below it, in the order of their names."""
    paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def take_contents(folder):
    """Its files are then removed."""
    contents = contents_of(folder)
    for name in contents:
        Path(folder, name).unlink()
    return contents


def stamps_in(folder):
    """Enough to tell that a file has come, gone or changed, without reading it."""
    stamps = {}
    for path in Path(folder).rglob("*"):
        status = path.lstat()
        stamps[path] = None if path.is_dir() else (status.st_size, status.st_mtime_ns)
    return stamps


def run(*words, code=0, program=PROGRAM, saves_some=False, **options):
    """A run that fails must leave its folder as it was, unless it keeps going or `saves_some`."""
    arguments = command(*words, program=program)
    may_write = code == 0 or saves_some or "--keep-going" in arguments
    folder = options.get("cwd", ".")
    before = None if may_write else stamps_in(folder)
    result = subprocess.run(
        arguments,
        capture_output=True,
        encoding="utf-8",
        check=False,
        timeout=300,
        **options,
    )
    assert result.returncode == code, f"exit code {result.returncode}: {result.stderr}"
    assert may_write or stamps_in(folder) == before, "a run that failed has changed files"
    return result


def parse(text, delimiter=","):
    return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter))


def table(*words):
    return parse(run(*words, "--format csv").stdout)


def measure(*words):
    return table("measure", *words)


def column(rows, name):
    return [row[name] for row in rows]


def numbers(rows, name="value"):
    return np.array([float(row[name]) for row in rows])


def refusal(*words, code=1, naming):
    """Checks for one line that has all of `naming`, and for no output."""
    result = run(*words, code=code)
    assert result.stdout == ""
    (line,) = result.stderr.splitlines()
    for word in naming:
        assert word in line
    return line


@cache
def backends():
    return json.loads(run("info --json").stdout)["backends"]


def erp_fields(data, *, rate=100, start_ms=-100, channels=None, bins=None, trials=None):
    """`data` is bins x channels x samples."""
    data = np.asarray(data)
    bin_count, channel_count, samples = data.shape
    times = start_ms + np.arange(samples) * 1000 / rate
    labels = channels or [f"E{i + 1}" for i in range(channel_count)]
    return {
        "nchan": channel_count,
        "nbin": bin_count,
        "srate": float(rate),
        "xmin": times[0] / 1000,
        "times": times,
        "bindata": data.transpose(1, 2, 0),
        "ntrials": {"accepted": np.array(trials or [30] * bin_count, float)},
        "chanlocs": np.array([(label,) for label in labels], dtype=[("labels", object)]),
        "bindescr": np.array(bins or [f"B{i + 1}" for i in range(bin_count)], dtype=object),
    }


def write_erp(name, data, *, fields=None, compress=True, **options):
    path = Path(name)
    erp = {"erpname": path.stem, **erp_fields(data, **options), **(fields or {})}
    savemat(path, {"ERP": erp}, do_compression=compress, appendmat=False)
    return path


def levels(*rows):
    """Waveforms that are 0 up to 0 ms, then at the given level for each bin and channel."""
    return np.array(rows, float)[:, :, None] * (np.arange(40) > 10)


def load_erp(path):
    return loadmat(path, squeeze_me=True, struct_as_record=False, appendmat=False)["ERP"]


def write_study(scores):
    """Files s1, s2... of one channel, whose bins have these means."""
    rows = np.array(scores, float).reshape(len(scores), -1, 1)
    return [write_erp(f"s{i + 1}.erp", levels(*row)) for i, row in enumerate(rows)]


def write_table(values):
    lines = [f"s{i + 1}.erp,{value}\n" for i, value in enumerate(values)]
    Path("table.csv").write_text("".join(["file,value\n", *lines]))
    return "table.csv"


def smooth_noise(*shape):
    """Waveforms of 40 samples without ties."""
    return np.random.default_rng(1).normal(size=(*shape, 40)).cumsum(axis=-1)


def write_every_measure(*more):
    """A plan of ERPLAB's measures, and `more`, under two conventions, upsampled and not."""
    requests = [
        'measure="amplitude"\nwindow=123',
        'measure="mean"\nbaseline="-50:20"',
        'measure="peak-amplitude"\npolarity="negative"',
        'measure="peak-latency"\nneighborhood=2',
        'measure="fractional-peak-latency"\nneighborhood=1\nif_no_peak="absolute"',
        'measure="area"\narea="negative"\nbaseline="none"',
        'measure="lobe-area"\narea="integral"',
        'measure="fractional-area-latency"\nfraction=0.4',
    ]
    requests += [f'measure="{name}"' for name in more]
    tables = [
        f'[[measure]]\n{request}\nconvention="{convention}"\ninterp={interp}\n'
        for request in requests
        for convention in ("erplab", "continuous")
        for interp in (1, 3)
    ]
    Path("every.toml").write_text('window="52:233"\n' + "".join(tables))
    return "--plan every.toml"


def assert_same(ours, theirs, place, *, unlike=()):
    """Compares MATLAB structs in every field but free text and those in `unlike`."""
    if hasattr(theirs, "_fieldnames"):
        assert ours._fieldnames == theirs._fieldnames, place
        for name in set(theirs._fieldnames) - {
            "history",
            "comments",
            "filename",
            "filepath",
            "saved",
            *unlike,
        }:
            assert_same(
                getattr(ours, name), getattr(theirs, name), f"{place}.{name}", unlike=unlike
            )
        return
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    if theirs.size == 0:
        assert ours.size == 0, place
    elif theirs.dtype == object:
        for i, (a, b) in enumerate(zip(ours, theirs, strict=True)):
            assert_same(a, b, f"{place}[{i}]", unlike=unlike)
    elif theirs.dtype.kind == "U":
        assert np.array_equal(ours, theirs), place
    else:
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9, err_msg=place)


def write_set(name, data, types, *, rate=100, start_ms=-100, channels=None, fields=None):
    """`data` is epochs x channels x samples, with an event type for each epoch."""
    epochs, channel_count, samples = np.shape(data)
    shared = erp_fields(data, rate=rate, start_ms=start_ms, channels=channels)
    eeg = {
        **{key: shared[key] for key in ("srate", "xmin", "times", "chanlocs")},
        "nbchan": channel_count,
        "pnts": samples,
        "trials": epochs,
        "data": shared["bindata"],
        "epoch": np.array(
            [(kind, 0) for kind in types], [("eventtype", object), ("eventlatency", object)]
        ),
    }
    savemat(name, {**eeg, **(fields or {})}, appendmat=False)
    return Path(name)


def waveforms_of(path):
    """As bins x channels x samples."""
    erp = load_erp(path)
    return erp.bindata.reshape(int(erp.nchan), np.size(erp.times), int(erp.nbin)).transpose(2, 0, 1)


def flankers(count=20):
    """The first so many, in numeric order."""
    return [FLANKER / f"Flanker{i + 1}.erp" for i in range(count)]


def write_people(data, **options):
    """Files s1, s2... from people x bins x channels x samples."""
    return [write_erp(f"s{i + 1}.erp", waves, **options) for i, waves in enumerate(data)]


def write_groups(files, groups):
    lines = [f"{path.name},{group}\n" for path, group in zip(files, groups, strict=True)]
    Path("groups.csv").write_text("".join(["file,group\n", *lines]))
    return "--groups groups.csv"
