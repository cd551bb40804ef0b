"""--memory changes no output, and lets a run succeed where the system allows less than its data."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from rlimits import allow_64_mb
from support import HAS_SANITIZER, refusal, run, write_erp, write_set

REQUEST = "--measure area --area positive --window=-100:5000 --threads 2"
BOUND = "--memory 32M"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Its waveforms are 79 MB."""
    folder = tmp_path_factory.mktemp("study")
    random = np.random.default_rng(1)
    for i in range(300):
        waves = random.integers(-99, 99, (2, 32, 512), np.int8)
        write_erp(folder / f"s{i}.erp", waves, compress=False)
    return folder


@pytest.mark.parametrize(
    "command",
    [
        "jackknife",
        "jackknife --contrast 2-1",
        "permute --contrast 2-1 --draws 100 --null null.csv",
    ],
)
def test_a_group_that_is_larger_than_memory(study, command):
    def outputs(*more, **options):
        table = run(command, study, REQUEST, "-q", *more, **options).stdout
        return [table, *map(Path.read_bytes, Path().glob("null.csv"))]

    assert outputs(BOUND, preexec_fn=allow_64_mb) == outputs()
    if not HAS_SANITIZER:
        assert "--memory" in run(command, study, REQUEST, code=1, preexec_fn=allow_64_mb).stderr


@pytest.mark.parametrize("correction", ["tmax", "tfce --neighbors none"])
def test_points_of_a_group_that_is_larger_than_memory(study, correction):
    words = ["pointwise", study, "--contrast 2-1 --window=-100:5000 --threads 2 --draws 100"]
    words += ["--correction", correction]
    assert run(*words, BOUND, preexec_fn=allow_64_mb).stdout == run(*words).stdout


def test_epochs_that_are_larger_than_memory():
    epochs = np.random.default_rng(1).normal(size=(600, 32, 512))
    command = ["sme", write_set("s.set", epochs, [1] * 600), *REQUEST.split(), "--draws=32", "-q"]
    assert run(command, BOUND, preexec_fn=allow_64_mb).stdout == run(command).stdout


def test_a_whole_pack_needs_no_temporary_space(study):
    run("pack", study, "-o study.h5 -q", BOUND, preexec_fn=allow_64_mb)
    nowhere = os.environ | {"TMPDIR": "absent"}
    request = f"jackknife --anova {REQUEST} -q"
    assert run(request, "study.h5", BOUND, env=nowhere).stdout == run(request, study).stdout
    message = run(request, study, BOUND, "--keep-going", env=nowhere, code=1).stderr
    assert message.count("\n") == 1
    assert "absent" in message
    assert "TMPDIR" in message


@pytest.mark.skipif(HAS_SANITIZER, reason="the sanitizer's own memory would count")
def test_a_run_says_if_it_outgrows_the_bound():
    write_set("s.set", np.ones((2, 5000, 3)), [1, 1])
    files = [shutil.copy("s.set", f"{i}.set") for i in range(30)]
    command = "sme --measure amplitude --window=-90 --baseline none --draws 2 -o sme.csv"
    assert "more memory than 32M" in run(command, files, BOUND).stderr
    assert "memory" not in run(command, files, "--memory 2G").stderr


def test_bad_sizes():
    refusal("info a.erp --memory 256", code=2, naming=['"256"', "512M"])
    refusal("info a.erp --memory 1M", code=2, naming=["at least 32M"])
