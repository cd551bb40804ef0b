"""No interruption or full disk damages an output that exists."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from rlimits import allow_file_bytes
from support import (
    BUILD,
    HAS_SANITIZER,
    MEAN,
    command,
    needs_posix,
    run,
    smooth_noise,
    waveforms_of,
    write_erp,
)

pytestmark = needs_posix
NETWORK_DISK = {"LD_PRELOAD": str(BUILD / "tests/libnetwork_disk.so")}
needs_preloading = pytest.mark.skipif(HAS_SANITIZER, reason="the sanitizer comes first")
COMMANDS = [
    f"measure {MEAN} -o out/a.csv --view out/a.html",
    f"measure {MEAN} -o out/a.csv --append",
    f"measure {MEAN} -o out/a.npy",
    f"measure {MEAN} -o out/a.xlsx",
    f"jackknife {MEAN} -o out/a.csv",
    "grand-average -o out/a.erp",
    "pack -o out/a.h5",
]
WAVES = smooth_noise(4, 4, 64)
DISKS = [{}, pytest.param(NETWORK_DISK, marks=needs_preloading)]


@pytest.fixture
def study():
    for folder in ("out", "tmp"):
        Path(folder).mkdir()
    return [write_erp(f"s{i}.erp", waves) for i, waves in enumerate(WAVES)]


def left_behind():
    return {path: path.read_bytes() for folder in ("out", "tmp") for path in Path(folder).iterdir()}


def start(*words, disk, **options):
    def hear_ctrl_c():
        """A shell's background jobs start without."""
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    environment = os.environ | disk | {"TMPDIR": "tmp"}
    return subprocess.Popen(command(*words), env=environment, preexec_fn=hear_ctrl_c, **options)


def interrupt(words, study, disk, ending):
    """The run is halfway when it opens its last input, a pipe that never delivers."""
    os.mkfifo("slow.erp")
    process = start(words, study, "slow.erp", disk=disk)
    with Path("slow.erp").open("w"):
        process.send_signal(ending)
        assert process.wait(60) == -ending


@pytest.mark.parametrize("disk", DISKS)
@pytest.mark.parametrize("words", COMMANDS)
def test_ctrl_c_leaves_everything_as_it_was(study, words, disk):
    run(words, study[:2])
    before = left_behind()
    interrupt(words, study, disk, signal.SIGINT)
    assert left_behind() == before


@pytest.mark.parametrize("words", COMMANDS)
def test_a_killed_run_leaves_the_outputs(study, words):
    run(words, study[:2])
    before = left_behind()
    interrupt(words, study, {}, signal.SIGKILL)
    assert before.items() <= left_behind().items()


@needs_preloading
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_at_the_end_of_an_append(study, ending):
    run(COMMANDS[1], study)
    before = left_behind()
    process = start(COMMANDS[1], study, disk=NETWORK_DISK | {"SIGNAL_AT_RENAME": str(int(ending))})
    assert process.wait(60) == -ending
    assert before.items() <= left_behind().items()
    assert len(left_behind()) == (2 if ending == signal.SIGKILL else 1)


@needs_preloading
@pytest.mark.parametrize("ending", [0, signal.SIGINT])
@pytest.mark.parametrize(("renames", "links"), [(2, {}), (5, {}), (3, {"NO_LINKS": "1"})])
def test_outputs_are_put_back_if_not_all_can_be_replaced(study, ending, renames, links):
    """Of six outputs, the last two are new."""
    words = "grand-average --jackknife -o out/a.erp"
    run(words, study[:2])
    before = left_behind()
    fault = {"SIGNAL_AT_RENAME": str(int(ending)), "RENAMES_BEFORE": str(renames), **links}
    process = start(words, study, disk=NETWORK_DISK | fault, stderr=subprocess.PIPE)
    message = process.communicate(timeout=60)[1].decode()
    assert process.returncode == (-ending or 1)
    if not ending:
        assert re.search(r"out/a\S*\.erp: cannot be written \(Input/output error\)", message)
    assert left_behind() == before
    assert start(words, study, disk=NETWORK_DISK | links).wait(60) == 0
    assert len(left_behind()) == 6
    assert waveforms_of("out/a-4.erp") == pytest.approx(WAVES[:3].mean(axis=0))


@pytest.mark.parametrize("share", [0.3, 0.95])
@pytest.mark.parametrize("words", COMMANDS)
def test_a_full_disk_leaves_everything_as_it_was(study, words, share):
    run(words, study)
    before = left_behind()
    room = int(share * max(map(len, before.values())))
    options = {"preexec_fn": allow_file_bytes(room), "env": os.environ | {"TMPDIR": "tmp"}}
    result = run(words, study, code=1, **options)
    assert "cannot be written" in result.stderr
    assert left_behind() == before


def test_a_packs_draft_is_removed_if_it_cannot_be_written():
    """There is room for the tensor, but not for what follows it."""
    Path("tmp").mkdir()
    options = {"preexec_fn": allow_file_bytes(4500), "env": os.environ | {"TMPDIR": "tmp"}}
    result = run("pack", write_erp("a.erp", smooth_noise(1, 1)), "-o a.h5", code=1, **options)
    assert "TMPDIR" in result.stderr
    assert sorted(map(str, Path().rglob("*"))) == ["a.erp", "tmp"]


def test_a_workbook_is_not_cut_short_by_a_full_temporary_folder(study):
    """There is room for the workbook, but not for its sheet before that is compressed."""
    run(COMMANDS[3], study)
    before = left_behind()
    room = 2 * len(before[Path("out/a.xlsx")])
    result = run(COMMANDS[3], study, code=1, preexec_fn=allow_file_bytes(room))
    assert "TMPDIR" in result.stderr
    assert left_behind() == before


@pytest.mark.parametrize("disk", DISKS)
def test_a_closed_pipe_ends_the_run_quietly(study, disk):
    words = f"measure {MEAN} --view out/a.html"
    run(words, study[:2])
    before = left_behind()
    reader, writer = os.pipe()
    os.close(reader)
    process = start(words, study, disk=disk, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert process.communicate(timeout=60)[1] == b""
    assert process.returncode == -signal.SIGPIPE
    assert left_behind() == before
