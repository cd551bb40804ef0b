"""Runs the workloads, and prints the table of docs/speed.md."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bench import large, measuring, native, resampling
from bench.timing import Result, Rival, Settings

WORKLOADS = {
    "study": measuring.study,
    "spline": measuring.spline,
    "jackknife": resampling.jackknife,
    "permute": resampling.permute,
    "bootstrap": resampling.bootstrap,
    "files": measuring.files,
    "pack": large.pack,
}
CHECKS = {"bounded": large.bounded, "growth": large.growth}
NAMES = [*WORKLOADS, *CHECKS]
SPEED_PAGE = native.ROOT / "docs/speed.md"


def verdict(rival: Rival, our_seconds: float) -> str:
    """The ratio and target cells."""
    if rival.is_front_end:
        ratio = min(rival.seconds) / our_seconds
        words, bound = f"{ratio:.2f}× as long from there", "at most"
    elif rival.is_limit:
        ratio = our_seconds / min(rival.seconds)
        words, bound = f"{ratio:.2f}× its time", "at most"
    else:
        ratio = min(rival.seconds) / our_seconds
        words, bound = f"{ratio:.1f}× as fast", "at least"
    if rival.target is None:
        return f"{words} |"
    is_met = ratio <= rival.target if bound == "at most" else ratio >= rival.target
    return f"{words} | {bound} {rival.target:g}×: {'met' if is_met else '**missed**'}"


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return name[1] if name else platform.machine()


def report(results: Sequence[Result], notes: Sequence[str], settings: Settings) -> str:
    lines = [
        "| Workload | erpmeter | Waveforms a second | Against | Its time | erpmeter is | Target |",
        "|---|--:|--:|---|--:|---|---|",
    ]
    for result in results:
        rate = result.waveforms / result.seconds / 1e6
        start = f"`{result.workload}` | {result.seconds:.3f} s | {rate:.2f} million"
        for rival in result.rivals:
            theirs = f"{rival.name} | {min(rival.seconds):.3f} s"
            lines.append(f"| {start} | {theirs} | {verdict(rival, result.seconds)} |")
            start = " | |"
    lines.append("")
    lines += [f"- {note}" for result in results for note in result.notes]
    lines += [f"- {note}" for note in notes]
    size = "" if settings.scale == 1 else f", at {settings.scale:g} times the usual size"
    lines.append(
        f"- {processor()}, {settings.threads} threads, back end `{settings.backend}`{size}."
    )
    return "\n".join(lines) + "\n"


def describe_machine() -> dict[str, Any]:
    return dict(json.loads(subprocess.check_output([native.PROGRAM, "info", "--json"])))


def main() -> None:
    machine = describe_machine()
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--backend", default=machine["default_backend"])
    parser.add_argument("--scale", type=float, default=1, help="times the usual size")
    parser.add_argument("--save", action="store_true", help="put the table in docs/speed.md")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(NAMES):
        parser.error(f"unknown workload {unknown.pop()}; choose from {', '.join(NAMES)}")

    settings = Settings(
        options.threads, options.backend, options.scale, "cuda" in machine["backends"]
    )
    results, notes = [], []
    for name in options.workloads or NAMES:
        print(f"Running {name}...", file=sys.stderr)
        if name in CHECKS:
            notes += CHECKS[name](settings)
        else:
            results.append(WORKLOADS[name](settings))
    table = report(results, notes, settings)
    print(table, end="")
    if options.save:
        before, _, after = SPEED_PAGE.read_text().split("<!-- scripts/bench -->\n")
        SPEED_PAGE.write_text("<!-- scripts/bench -->\n".join([before, table, after]))


if __name__ == "__main__":
    main()
