"""The program for Windows writes what the one for Linux writes."""

import shutil
from pathlib import Path

import pytest

from pipelines import EPOCH, write_pipeline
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
PEAK = "--measure peak-latency --window 300:600 --channels Pz"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    run("simulate --files 8 --channels 8 -o", folder / "Zoë 研究", program=FOR_LINUX)
    run("simulate --raw --files 2 --channels 8 -o", folder / "raw", program=FOR_LINUX)
    return folder


def outputs(program, data, words):
    shutil.copytree(data, ".", dirs_exist_ok=True)
    write_every_measure(*MERPS_MEASURES)
    write_pipeline(EPOCH)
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
        f"measure  {LATE_MEAN} --format erplab-wide -o out/a.txt",
        f"measure  {LATE_MEAN} --format erplab-long -o out/a.txt",
        f"measure  {LATE_MEAN} -o out/a.xlsx",
        f"measure  {LATE_MEAN} -o out/a.sav",
        f"measure  {LATE_MEAN} -o out/a.mat",
        f"measure  {LATE_MEAN} --lowpass 30 -o out/a.csv",
        f"measure raw  {LATE_MEAN} --pipeline p.pipeline.toml -o out/a.csv",
        f"jackknife  {PEAK} --contrast 2-1 -o out/a.csv --scores out/b.csv",
        f"jackknife  {LATE_MEAN} --anova -o out/a.csv",
        f"permute  {PEAK} --contrast 2-1 --draws 100 -o out/a.csv --null out/b.csv",
        "pointwise  --contrast 2-1 --window 0:600 --draws 100 --correction cluster -o out/a.csv",
        "pointwise  --contrast 2-1 --window 0:600 --draws 100 --correction tfce -o out/a.csv",
        "plot waveforms  --channels Pz --band sem -o out/a.svg",
        "pack  -o out/a.h5",
        "info",
    ],
)
def test_the_same_bytes(data, words):
    ours = outputs(PROGRAM, data, words)
    assert any(ours.values())
    assert ours == outputs(FOR_LINUX, data, words)
