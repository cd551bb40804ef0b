"""Input beyond the limits of docs/large-studies.md is refused."""

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

from support import MEAN, levels, refusal, write_erp, write_set


@pytest.mark.parametrize(
    ("shape", "naming"),
    [
        ((100_001, 1, 2), "100001 bins"),
        ((1, 100_001, 2), "100001 channels"),
        ((1, 1, 1_000_001), "1000001 samples"),
    ],
)
def test_an_erpset_that_is_too_large(shape, naming):
    path = write_erp("a.erp", np.zeros(shape, np.int8), channels=["Cz"], bins=["Rare"])
    refusal("measure", path, MEAN, naming=["a.erp", naming, "limit"])


def test_a_header_that_claims_more_than_there_is():
    stream = zlib.compress(struct.pack("<II", 14, 0xFFFFFFF0) + bytes(1000))
    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    Path("a.erp").write_bytes(header + struct.pack("<II", 15, len(stream)) + stream)
    refusal("info a.erp", naming=["a.erp", "claims more"])
    write_set("a.set", np.zeros((2, 1, 4)), [1, 1], fields={"nbchan": 1e5, "pnts": 1e6})
    refusal("info a.set", naming=["a.set", "100000000000 samples in all"])


def test_text_that_is_too_long():
    with Path("list.txt").open("w") as sparse:
        sparse.truncate(10**11)
    refusal("measure --list list.txt", MEAN, naming=["list.txt", "64 MiB"])


@pytest.mark.parametrize(
    ("words", "code", "naming"),
    [
        ("measure --interp 1001", 2, "1000"),
        ("permute --draws 10000000001", 2, "10000000000"),
        ("measure --equation b2=" + "(" * 65 + "b1" + ")" * 65, 2, "64 deep"),
    ],
)
def test_a_request_that_is_too_large(words, code, naming):
    refusal(words, write_erp("a.erp", levels([1])), MEAN, code=code, naming=[naming])
