"""The rules of docs/architecture.md that no compiler enforces."""

import platform
import re
import subprocess

import pytest

from support import ROOT

MAY_INCLUDE = {
    "include/": ["erpmeter/"],
    "kernels/lanes/": [],
    "kernels/cpu/": ["kernels/lanes/"],
    "kernels/cuda/": ["kernels/lanes/"],
    "engine/": ["kernels/", "erpmeter/"],
    "io/": ["engine/", "erpmeter/"],
    "api/": ["engine/", "io/", "erpmeter/"],
    "cli/": ["erpmeter/"],
    "python/": ["erpmeter/"],
    "matlab/": ["erpmeter/"],
}


@pytest.mark.parametrize("folder", MAY_INCLUDE)
def test_folders_depend_one_way(folder):
    sources = [*(ROOT / folder).rglob("*.[ch]pp"), *(ROOT / folder).rglob("*.cu")]
    assert sources
    for source in sources:
        for header in re.findall(r'#include "(.*)"', source.read_text()):
            assert header.startswith((folder, *MAY_INCLUDE[folder])), f"{source} has {header}"


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has optional instruction sets")
@pytest.mark.parametrize("name", ["avx2", "avx512"])
def test_wide_instructions_cannot_leak_through_the_linker(name):
    (code,) = (ROOT / "build/release/kernels").rglob(f"{name}.cpp.o")
    listing = subprocess.run(["nm", "-C", code], capture_output=True, text=True, check=True).stdout
    assert f"{name}_kernels" in listing
    assert re.findall(r" [TW] .*|_GLOBAL__sub_I.*", listing) == []
