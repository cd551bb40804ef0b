"""The program for Windows writes what the one for Linux writes."""

import re
import shutil
from pathlib import Path

import pytest

from support import (
    IS_FOR_WINDOWS,
    LATE_MEAN,
    MERPS_MEASURES,
    PROGRAM,
    ROOT,
    run,
    write_every_measure,
)

pytestmark = pytest.mark.skipif(not IS_FOR_WINDOWS, reason="it compares that build with Linux's")
FOR_LINUX = ROOT / "build/release/bin/erpmeter"
PIPELINE = "--pipeline raw/p3.pipeline.toml"
PEAK = "--measure peak-latency --window 300:600 --channels Pz"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    run("simulate --files 8 --channels 8 -o", folder / "Zoë 研究", program=FOR_LINUX)
    run("simulate --raw --files 4 --channels 8 -o", folder / "raw", program=FOR_LINUX)
    return folder


def outputs(program, data, words):
    shutil.copytree(data, ".", dirs_exist_ok=True)
    write_every_measure(*MERPS_MEASURES)
    name, *rest = words.split("  ")
    printed = run(name, [] if "raw" in name else ["Zoë 研究"], *rest, program=program)
    files = {path.name: path.read_bytes() for path in Path("out").glob("*")}
    shutil.rmtree("out", ignore_errors=True)
    return {"stdout": printed.stdout, "stderr": printed.stderr, **files}


@pytest.mark.parametrize(
    "words",
    [
        "measure  --plan every.toml",
        *(f"measure  --plan every.toml -o out/a.{ending}" for ending in ("csv", "tsv", "npy")),
        *(f"measure  {LATE_MEAN} --format {form} -o out/a.txt" for form in ("wide", "long")),
        *(f"measure  {LATE_MEAN} -o out/a.{ending}" for ending in ("xlsx", "mat")),
        f"permute  {PEAK} --contrast 2-1 --draws 100 -o out/a.csv --null out/b.csv",
        "plot waveforms  --channels Pz --band sem -o out/a.svg",
        "pack  -o out/a.h5",
        "info",
    ],
)
def test_the_same_bytes(data, words):
    ours = outputs(PROGRAM, data, words)
    assert any(ours.values())
    assert ours == outputs(FOR_LINUX, data, words)


def words_and_fractions(table):
    parts = re.split(rb"(-?\d+\.\d+(?:e-\d+)?)", table)
    return parts[::2], [float(part) for part in parts[1::2]]


@pytest.mark.parametrize(
    "words",
    [
        f"measure  {LATE_MEAN} --lowpass 30",
        f"measure raw  {LATE_MEAN} {PIPELINE}",
        f"sme raw  {PEAK} {PIPELINE} --draws 100",
        f"reliability raw  {LATE_MEAN} {PIPELINE}",
        f"jackknife  {PEAK} --contrast 2-1",
        f"jackknife  {LATE_MEAN} --anova",
        f"multiverse  {PEAK} --choice window-start=250:25:400 --contrast 2-1",
        "pointwise  --contrast 2-1 --window 0:600 --draws 100 --correction cluster",
        "pointwise  --contrast 2-1 --window 0:600 --draws 100 --correction tfce",
    ],
)
def test_the_same_but_for_last_digits_where_filters_or_p_values_need_the_c_library(data, words):
    ours, theirs = (outputs(one, data, f"{words} -o out/a.csv") for one in (PROGRAM, FOR_LINUX))
    text, fractions = words_and_fractions(theirs.pop("a.csv"))
    assert words_and_fractions(ours.pop("a.csv")) == (text, pytest.approx(fractions, rel=1e-10))
    assert ours == theirs
