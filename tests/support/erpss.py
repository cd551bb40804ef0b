"""Writes ERPSS average files, and runs merp."""

import struct
from pathlib import Path

import numpy as np

from support import PROGRAM, run

OFFSETS = {
    "magic": 0,
    "epleng": 2,
    "nchans": 4,
    "sums": 6,
    "tpfuncs": 8,
    "pp10uv": 10,
    "verpos": 12,
    "ctickt": 18,
    "presam": 26,
    "cprecis": 36,
    "decfact": 40,
}


def write_average(name, counts, *, labels=b"", **fields):
    """`counts` is bins x channels x samples, which zeros pad to 256. By default a count is 1 µV,
    and samples are 10 ms apart from 0 ms."""
    counts = np.asarray(counts)
    padded = np.pad(counts, [(0, 0), (0, 0), (0, -counts.shape[2] % 256)]).astype("<i2")
    usual = {
        "magic": 0x17A5,
        "nchans": counts.shape[1],
        "sums": 7,
        "pp10uv": 10,
        "verpos": 1,
        "ctickt": 1000,
    }
    header = bytearray(512)
    for field, value in (usual | fields).items():
        struct.pack_into("<h", header, OFFSETS[field], value)
    header[128 : 128 + len(labels)] = labels
    header[296:300] = b"rare"
    Path(name).write_bytes(b"".join(header + one.tobytes() for one in padded))
    return name


def merp(*words, lines=None, code=0, **options):
    text = None if lines is None else "\n".join(lines) + "\n"
    return run(*words, program=PROGRAM.with_name("merp"), input=text, code=code, **options)
