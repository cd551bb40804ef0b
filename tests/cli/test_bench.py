"""What `erpmeter bench` reports. No speed is asserted."""

import json

import pytest

from support import backends, refusal, run


def test_every_workload_is_timed():
    timings = json.loads(run("bench --scale 0.01 --backend auto --threads 2 --json").stdout)
    waveforms = {timing["workload"]: timing["waveforms"] for timing in timings}
    in_memory = dict.fromkeys(["study", "spline", "continuous", "float32", "jackknife"], 50 * 256)
    assert waveforms == in_memory | {"permute": 128 * 40, "bootstrap": 64 * 40, "files": 2 * 256}
    study = timings[0]
    bytes_per_second = study["waveforms"] * 2048 / study["seconds"]
    assert study["bandwidth_share"] == pytest.approx(
        bytes_per_second / study["read_bytes_per_second"]
    )
    assert timings[-1]["bandwidth_share"] is None


def test_the_table_has_each_back_end():
    rows = [
        line.split() for line in run("bench permute --scale 0.01 --threads 1").stdout.splitlines()
    ]
    assert [row[:3] for row in rows[1:]] == [["permute", name, "1"] for name in backends()]


def test_bad_choices():
    refusal("bench studdy", code=2, naming=['"study"'])
    refusal("bench --backend abacus", code=2, naming=["abacus", "scalar"])
    refusal("bench --scale 0", code=2, naming=["scale 0"])
