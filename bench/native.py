"""Calls native.cpp. Each function returns the seconds that the work took there."""

import ctypes
import subprocess
from ctypes import c_bool, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path

import numpy as np

from bench.data import BINS, CHANNELS, TIMES
from bench.peers.grid import Floats
from bench.timing import Settings

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/release/bin/erpmeter"
SIX_MEASURES = ROOT / "bench/six_measures.toml"
AREA_MEASURES = ROOT / "bench/area_measures.toml"
REAL_MEASURES = ROOT / "bench/real_measures.toml"
PEAK_LATENCY = ROOT / "bench/peak_latency.toml"


def simulate(folder: Path, files: int, bins: int = BINS, events: int = 1000) -> None:
    shape = f"--files={files} --bins={bins} --channels={CHANNELS} --events={events}"
    subprocess.run([PROGRAM, "simulate", *shape.split(), "-o", folder], check=True)
    subprocess.run(["sync", "--file-system", folder], check=True)


def command(
    name: str, inputs: Path, settings: Settings, output: Path, plan: Path = SIX_MEASURES
) -> list[object]:
    running = ["--threads", settings.threads, "--backend", settings.backend, "--quiet"]
    return [PROGRAM, name, inputs, "--plan", plan, *running, "-o", output]


def _call(name: str, *arguments: object) -> float:
    function = ctypes.CDLL(str(ROOT / "build/release/bench/liberpmeter_bench.so"))[name]
    function.restype = c_double
    seconds = float(function(*arguments))
    if seconds < 0:
        raise RuntimeError(f"{name} failed")
    return seconds


def _address(array: Floats) -> c_void_p:
    return c_void_p(array.ctypes.data)


class _Job(ctypes.Structure):
    _fields_ = (
        ("tensor", c_void_p),
        ("shape", c_size_t * 4),
        ("times_ms", c_void_p),
        ("plan_file", c_char_p),
        ("backend", c_char_p),
        ("interp", c_int),
        ("threads", c_int),
    )


def _job(tensor: Floats, plan: Path, interp: int, settings: Settings) -> object:
    shape = (c_size_t * 4)(*tensor.shape)
    options = (bytes(plan), settings.backend.encode(), interp, settings.threads)
    return ctypes.pointer(_Job(_address(tensor), shape, _address(TIMES), *options))


def measure(tensor: Floats, interp: int, settings: Settings, values: Floats) -> float:
    return _call("time_measure", _job(tensor, SIX_MEASURES, interp, settings), _address(values))


def jackknife(tensor: Floats, interp: int, settings: Settings, values: Floats) -> float:
    return _call("time_jackknife", _job(tensor, SIX_MEASURES, interp, settings), _address(values))


def permute(tensor: Floats, settings: Settings, statistics: Floats, signs: Floats) -> float:
    job = _job(tensor, AREA_MEASURES, 1, settings)
    return _call(
        "time_draws", job, c_bool(True), c_size_t(len(signs)), _address(statistics), _address(signs)
    )


def bootstrap(epochs: Floats, settings: Settings, scores: Floats, counts: Floats) -> float:
    job = _job(epochs, PEAK_LATENCY, 1, settings)
    return _call(
        "time_draws", job, c_bool(False), c_size_t(len(counts)), _address(scores), _address(counts)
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
