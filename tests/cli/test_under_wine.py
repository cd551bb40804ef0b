"""Two rare accidents of Wine would fail any other test at random. Here they are made likely."""

import os
import subprocess
from pathlib import Path

import pytest

from support import BUILD, IS_FOR_WINDOWS, run

pytestmark = pytest.mark.skipif(not IS_FOR_WINDOWS, reason="that build does not run under Wine")


def test_the_heap_cannot_take_an_address_that_windows_needs():
    """Without the package wine64-preloader, so large a heap spoils one start in 30."""
    large_heap = os.environ | {"MALLOC_TOP_PAD_": str(256 << 20)}
    for _ in range(150):
        assert run("--version", env=large_heap).stdout.startswith("erpmeter ")


@pytest.mark.parametrize(
    ("program", "words", "code"),
    [("erpmeter", "--version", 0), ("erpmeter", "mesure", 2), ("merp", "absent.mcf", 1)],
)
def test_a_stall_at_the_very_end_does_not_cost_the_exit_code(program, words, code):
    Path("stall.c").write_text(
        "#include <unistd.h>\n__attribute__((destructor)) void stall(void) { usleep(700000); }"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "stall.c", "-o", "stall.so"], check=True)
    stalling = os.environ | {"LD_PRELOAD": "./stall.so"}
    result = run(words, code=code, program=BUILD / "bin" / program, env=stalling)
    assert (result.stdout + result.stderr).startswith(program)
