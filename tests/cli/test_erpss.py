"""ERPSS average files, as erpmeter and merp read them."""

from pathlib import Path

import numpy as np
import pytest

from erpss import merp, write_average
from support import column, measure, numbers, refusal, run

RAMP = [[np.arange(256), -np.arange(256)]]
AMPLITUDE = "--measure amplitude --baseline none --window"


def test_header_variants():
    write_average(
        "a.x",
        np.tile(np.arange(512), (2, 1, 1)),
        magic=0,
        cprecis=2,
        verpos=-1,
        ctickt=100,
        decfact=2,
        epleng=1024,
    )
    assert numbers(measure("a.x", AMPLITUDE, "600")).tolist() == [-300, -300]
    write_average("b.avg", np.arange(4).reshape(2, 2, 1), nchans=1, tpfuncs=2, verpos=0)
    assert numbers(measure("b.avg", AMPLITUDE, "0")).tolist() == [0, 2]
    assert (
        "not calibrated" in run("info b.avg").stdout + run("measure b.avg", AMPLITUDE, "0").stderr
    )
    packed = (32 << 18 | 16 << 12 | 54 << 6).to_bytes(3, "big")
    write_average("c.avg", np.zeros((1, 33, 1)), labels=packed)
    assert column(measure("c.avg", AMPLITUDE, "0 --channels 1"), "channel_label") == ["Fp1"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"nchans": 65}, "1 to 64 channels"),
        ({"nchans": -1}, "1 to 64 channels"),
        ({"ctickt": 0}, "ctickt 0"),
        ({"pp10uv": -5}, "pp10uv -5"),
        ({"cprecis": 30000}, "impossible length"),
        ({"tpfuncs": -2}, "impossible length"),
    ],
)
def test_impossible_headers(fields, cause):
    write_average("a.avg", RAMP, **fields)
    refusal("info a.avg", naming=["a.avg", cause])
    assert "bad header in a.avg" in merp(lines=["file a.avg", "rms 0 0 * 0 9"], code=1).stderr


@pytest.mark.parametrize(("size", "message"), [(100, "bad header"), (600, "bin 0 out of range")])
def test_truncated_files(size, message):
    path = Path(write_average("a.avg", RAMP))
    path.write_bytes(path.read_bytes()[:size])
    refusal("info a.avg", naming=["a.avg", "short"])
    assert message in merp(lines=["file a.avg", "rms 0 0 * 0 9"], code=1).stderr
