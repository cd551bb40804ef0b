"""erpmeter-mpi gives the bytes of erpmeter, however many ranks there are."""

import subprocess
from pathlib import Path

import pytest

from open_mpi import ENVIRONMENT, MPIRUN
from pipelines import EPOCH, write_losing, write_pipeline
from support import (
    MEAN,
    PROGRAM,
    command,
    needs_posix,
    run,
    smooth_noise,
    take_contents,
    write_erp,
    write_set,
)

pytestmark = needs_posix
MPI_PROGRAM = PROGRAM.with_name("erpmeter-mpi")
PEAK = "--measure peak-latency --neighborhood 2 --window 50:250"


def on_ranks(count, *words, code=0):
    return run(
        MPIRUN, f"-n {count}", MPI_PROGRAM, *words, program="mpirun", code=code, env=ENVIRONMENT
    )


@pytest.fixture(autouse=True)
def study(in_scratch_folder):
    for folder in ("erp", "set", "out"):
        Path(folder).mkdir()
    for i, waves in enumerate(smooth_noise(14, 2, 3)):
        write_erp(f"erp/s{i}.erp", waves, trials=[i, 9])
    for i, epochs in enumerate(smooth_noise(5, 20, 3)):
        write_set(f"set/s{i}.set", epochs, [1, 2] * 10)


@pytest.mark.parametrize(
    ("words", "counts"),
    [
        ("measure erp --min-trials 3 --view out/page.html -o out/a.csv", [1, 2, 3]),
        ("jackknife erp --contrast 2-1 --scores out/scores.csv --methods", [1, 2, 3]),
        ("permute erp --contrast 2-1 --draws 8000 -o out/a.csv", [1, 2, 3]),
        ("sme set --draws 4000 --view out/page.html", [1, 2, 3]),
        ("sme set/s1.set set/s2.set --draws 4000", [3]),
        ("permute erp --contrast 2-1 --draws 2400 --null out/null.csv", [2]),
        ("measure set --single-trial", [2]),
        ("measure erp --channels 1 --localizer person --around 10 -o out/a.csv", [2]),
        ("multiverse erp --contrast 2-1 --channels 1 --choice interp=1:1:3 --draws 5000", [3]),
        ("reliability set --draws 100 --channels 1 --localizer study --around 10", [2]),
        ("measure erp/s1.erp erp/s2.erp -o out/a.npy", [3]),
    ],
)
def test_ranks_write_the_same_bytes(words, counts):
    alone = run(words, PEAK)
    expected = (alone.stdout, alone.stderr, take_contents("out"))
    assert alone.stdout or expected[2]
    for count in counts:
        shared = on_ranks(count, words, PEAK)
        assert (shared.stdout, shared.stderr, take_contents("out")) == expected


@pytest.mark.parametrize("correction", ["tmax", "cluster --neighbors none", "fdr"])
def test_ranks_share_the_draws_of_a_pointwise_test(correction):
    words = f"pointwise erp --contrast 2-1 --window 50:250 --correction {correction} --methods"
    alone, shared = run(words), on_ranks(3, words)
    assert (shared.stdout, shared.stderr) == (alone.stdout, alone.stderr)


def test_other_commands_run_once():
    on_ranks(2, "pack erp -o study.h5")
    assert on_ranks(2, "jackknife study.h5", MEAN).stdout == run("jackknife erp", MEAN).stdout


def test_a_helpers_bad_file_ends_the_job_or_is_skipped():
    Path("erp/s2.erp").write_text("rubbish")
    Path("out/a.csv").write_text("old")
    message = run("measure erp", MEAN, code=1).stderr
    assert "erp/s2.erp: this is not an ERPset" in message
    assert on_ranks(3, "measure erp -o out/a.csv", MEAN, code=1).stderr.count(message) == 1
    assert take_contents("out") == {"a.csv": b"old"}
    skipping = "measure erp --keep-going"
    assert on_ranks(3, skipping, MEAN, code=1).stdout == run(skipping, MEAN, code=1).stdout


@pytest.mark.parametrize(
    ("words", "naming"),
    [
        ("measure --list list.txt", "rank 1: list.txt: cannot be read"),
        ("permute erp --bins 2 --draws 4000", "rank 1 has other data"),
    ],
)
def test_a_rank_that_sees_other_files_ends_the_job(words, naming):
    Path("list.txt").write_text("erp")
    Path("elsewhere/erp").mkdir(parents=True)
    for i, waves in enumerate(smooth_noise(14, 2, 3) * 2):
        write_erp(f"elsewhere/erp/s{i}.erp", waves)
    own = command(words, MEAN, "-o out/a.csv", program=MPI_PROGRAM)
    result = run(
        MPIRUN,
        "-n 1",
        own,
        ": -n 1 --wdir",
        Path("elsewhere").resolve(),
        own,
        program="mpirun",
        code=1,
        env=ENVIRONMENT,
    )
    assert naming in result.stderr
    assert take_contents("out") == {}


def test_plain_erpmeter_does_not_link_mpi():
    assert b"libmpi" in subprocess.check_output(["ldd", MPI_PROGRAM])
    assert b"libmpi" not in subprocess.check_output(["ldd", PROGRAM])


def test_ranks_exclude_the_same_people_and_write_the_same_page():
    for lost in range(7):
        write_losing(f"raw/S{lost}.set", 6 - lost)
    steps = write_pipeline(EPOCH, {"do": "detect", "test": "threshold"}, max_rejected=0.2)
    run("process raw -o one --view one.html", steps)
    on_ranks(3, "process raw -o three --view three.html", steps)
    assert Path("three.html").read_bytes() == Path("one.html").read_bytes()
    assert sorted(path.name for path in Path("three/excluded").iterdir()) == ["S0.erp", "S1.erp"]
    scoring = ["measure raw --measure mean --window 100:200 --format csv", steps]
    assert on_ranks(3, *scoring).stdout == run(*scoring).stdout
