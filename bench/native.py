"""Calls native.cpp. Each function returns the seconds that the work took there."""

import ctypes
from ctypes import c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path

import numpy as np

from bench.peers.grid import Floats

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/release/bin/erpmeter"
SIX_MEASURES = ROOT / "bench/six_measures.toml"


def _call(name: str, *arguments: object) -> float:
    function = ctypes.CDLL(str(ROOT / "build/release/bench/liberpmeter_bench.so"))[name]
    function.restype = c_double
    seconds = float(function(*arguments))
    if seconds < 0:
        raise RuntimeError(f"{name} failed")
    return seconds


def _address(array: Floats) -> c_void_p:
    return c_void_p(array.ctypes.data)


def measure(
    waveforms: Floats, times: Floats, interp: int, backend: str, threads: int, values: Floats
) -> float:
    return _call(
        "time_measure",
        _address(waveforms),
        c_size_t(len(waveforms)),
        _address(times),
        c_size_t(len(times)),
        c_char_p(bytes(SIX_MEASURES)),
        c_int(interp),
        c_char_p(backend.encode()),
        c_int(threads),
        _address(values),
    )


def plain_read(array: Floats, threads: int) -> float:
    checksum = c_uint64()
    seconds = _call(
        "time_plain_read",
        _address(array),
        c_size_t(array.size),
        c_int(threads),
        ctypes.byref(checksum),
    )
    if checksum.value != np.bitwise_xor.reduce(array.view(np.uint64), axis=None):
        raise RuntimeError("the plain read missed some of the tensor")
    return seconds


def inflate(folder: Path, threads: int) -> float:
    return _call("time_inflating", c_char_p(bytes(folder)), c_int(threads))
