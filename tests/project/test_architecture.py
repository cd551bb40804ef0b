"""The rules of docs/architecture.md that no compiler enforces."""

import platform
import re
import subprocess

import pytest

from support import ROOT

ENGINE = (
    "data request algebra scalp plan run equations transform scoring epochs continuous group "
    "resampling statistics pointwise multiverse merp simulation speed"
)
# Each may include itself, those before it, and the public headers.
ORDER = [
    *("base", "base/os", "kernels"),
    *(f"engine/{name}" for name in ENGINE.split()),
    *("io", "report/text", "report/figure", "report/page", "commands/job", "commands"),
]
# These may include only themselves, and what is named here.
NARROWER = {
    "include": ["erpmeter"],
    "kernels/lanes": [],
    "kernels/cpu": ["kernels/lanes"],
    "kernels/cuda": ["kernels/lanes"],
    "io": ["erpmeter", "base", "base/os", "engine/data", "engine/request"],
    "cli": ["erpmeter"],
    "gui": ["erpmeter"],
    "python": ["erpmeter"],
    "matlab": ["erpmeter"],
}
FOLDERS = [*ORDER, *NARROWER, "erpmeter"]
SOURCES = [
    path.relative_to(ROOT)
    for top in sorted({folder.split("/")[0] for folder in FOLDERS})
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".cpp", ".hpp", ".cu")
]


def folder_of(path):
    """The deepest that has a rule. A new folder of the engine fails until it has a place."""
    return max((name for name in FOLDERS if str(path).startswith(f"{name}/")), key=len)


def may_include(folder, other):
    if folder in NARROWER:
        return other in (folder, *NARROWER[folder])
    other = "kernels" if other.startswith("kernels") else other
    return other in ("erpmeter", *ORDER[: ORDER.index(folder) + 1])


def lines_with(pattern):
    """Outside base/os/."""
    assert len(SOURCES) > 200
    return [
        f"{source}: {line}"
        for source in SOURCES
        if folder_of(source) != "base/os"
        for line in (ROOT / source).read_text().splitlines()
        if re.search(pattern, line)
    ]


def test_folders_depend_one_way():
    includes = [
        (source, header)
        for source in SOURCES
        for header in re.findall(r'#include "(.*)"', (ROOT / source).read_text())
    ]
    assert len(includes) > 500
    assert [pair for pair in includes if not may_include(*map(folder_of, pair))] == []


def test_only_base_os_calls_the_system():
    headers = r"sys/.*|linux/.*|unistd.h|fcntl.h|dlfcn.h|pthread.h|signal.h|csignal|windows.h|io.h"
    assert lines_with(rf"#include <({headers}|fstream)>|\bfopen\(|\bgetenv\(|\"/(dev|proc)/") == []


def test_only_base_os_turns_paths_into_text():
    assert lines_with(r"(\.|->)(string|u8string|generic_string|native)\(\)") == []


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has optional instruction sets")
@pytest.mark.parametrize("name", ["avx2", "avx512"])
def test_wide_instructions_cannot_leak_through_the_linker(name):
    (code,) = (ROOT / "build/release/kernels").rglob(f"{name}.cpp.o")
    listing = subprocess.run(["nm", "-C", code], capture_output=True, text=True, check=True).stdout
    assert f"{name}_kernels" in listing
    assert re.findall(r" [TW] .*|_GLOBAL__sub_I.*", listing) == []
