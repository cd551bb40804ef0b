"""Reads the code blocks of the manual's pages, and follows a tutorial as its reader would."""

import os
import pty
import re
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
FIGURES = DOCS / "figures"
PROGRAM = ROOT / "build/release/bin/erpmeter"
TUTORIALS = sorted(DOCS.glob("tutorials/*.md"))
END_OF_BLOCK = "<end of block>"
# Open MPI refuses root, who is the user in most containers.
MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass(frozen=True)
class Block:
    language: str
    file_name: str  # under which the reader is told to save it, if any
    text: str


def blocks_of(page: Path) -> list[Block]:
    fence = r'^```(\w*)(?: title="([^"]*)")?\n(.*?)^```$'
    return [
        Block(*parts) for parts in re.findall(fence, page.read_text(), re.MULTILINE | re.DOTALL)
    ]


def examples(page: Path, language: str) -> list[str]:
    return [block.text for block in blocks_of(page) if block.language == language]


def without_scripts(commands: str) -> str:
    """Whoever runs the examples has built erpmeter already."""
    return re.sub(r"^scripts/.*", "", commands, flags=re.MULTILINE)


def _in_terminal(script: str, home: Path) -> str:
    """What stays on the screen. Some messages are only for a terminal."""
    screen, terminal = pty.openpty()
    printed = b""
    with subprocess.Popen(
        ["bash", "-c", script],
        cwd=ROOT,
        env=os.environ | MPI_AS_ROOT | {"HOME": str(home)},
        stdin=subprocess.DEVNULL,
        stdout=terminal,
        stderr=terminal,
    ):
        os.close(terminal)
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while more := os.read(screen, 4096):
                printed += more
    os.close(screen)
    progress_bars = r"\r\[.*?\r\x1b\[K"
    return re.sub(progress_bars, "", printed.decode()).replace("\r\n", "\n")


def _as_script(blocks: list[Block]) -> Iterator[str]:
    for block in blocks:
        if block.file_name:
            yield f"cat >{block.file_name} <<'END_OF_FILE'\n{block.text}END_OF_FILE\n"
        elif block.language == "sh":
            # After a failed `cd`, the rest would write into the checkout.
            commands = re.sub(r"^cd .*", r"\g<0> || exit", block.text, flags=re.MULTILINE)
            yield f"{without_scripts(commands)}echo -n '{END_OF_BLOCK}'\n"


def follow(tutorial: Path, home: Path) -> list[str]:
    """Saves its files and runs its commands. Gives what each block of commands printed."""
    return _in_terminal("".join(_as_script(blocks_of(tutorial))), home).split(END_OF_BLOCK)[:-1]


def shown_in(tutorial: Path) -> list[str]:
    """What the page says that each block of commands prints."""
    shown = []
    for block in blocks_of(tutorial):
        if block.language == "sh":
            shown.append("")
        elif block.language == "output":
            shown[-1] += block.text
    return shown
