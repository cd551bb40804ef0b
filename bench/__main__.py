"""Runs the workloads, and prints the table of docs/speed.md beside our targets."""

import argparse
import json
import os
import subprocess
import sys
from typing import Any

from bench import (
    gui,
    ica,
    large,
    measuring,
    multiverse,
    native,
    pointwise,
    process,
    real,
    report,
    resampling,
    small,
)
from bench.timing import Note, Result, Settings

WORKLOADS = {
    "study": measuring.study,
    "spline": measuring.spline,
    "jackknife": resampling.jackknife,
    "permute": resampling.permute,
    "bootstrap": resampling.bootstrap,
    "files": measuring.files,
    "pack": large.pack,
    "process": process.process,
    "ica": ica.ica,
}
# These give a result for each of their variants.
FAMILIES = {
    "pointwise": pointwise.pointwise,
    "multiverse": multiverse.multiverse,
    "real": real.real,
}
CHECKS = {
    "start-up": small.start_up,
    "live": gui.live,
    "bounded": large.bounded,
    "long-recording": process.long_recording,
    "growth": large.growth,
}
NAMES = [*WORKLOADS, *FAMILIES, *CHECKS]
SPEED_PAGE = native.ROOT / "docs/speed.md"


def describe_machine() -> dict[str, Any]:
    return dict(json.loads(subprocess.check_output([native.PROGRAM, "info", "--json"])))


def main() -> None:
    machine = describe_machine()
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--backend", default=machine["default_backend"])
    parser.add_argument("--scale", type=float, default=1, help="times the usual size")
    parser.add_argument(
        "--save", action="store_true", help="put the table and chart in docs/speed.md"
    )
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(NAMES):
        parser.error(f"unknown workload {unknown.pop()}; choose from {', '.join(NAMES)}")
    if options.save and options.workloads:
        parser.error("the speed page shows one whole run; leave out the workloads")

    settings = Settings(
        options.threads, options.backend, options.scale, "cuda" in machine["backends"]
    )
    results: list[Result] = []
    notes: list[Note] = []
    for name in options.workloads or NAMES:
        print(f"Running {name}...", file=sys.stderr)
        if name in CHECKS:
            notes += CHECKS[name](settings)
        elif name in FAMILIES:
            results += FAMILIES[name](settings)
        else:
            results.append(WORKLOADS[name](settings))
    print(report.table(results, notes, settings, with_targets=True), end="")
    if options.save:
        table = report.table(results, notes, settings, with_targets=False)
        report.draw_chart(results, SPEED_PAGE.parent / "figures/speed.svg")
        before, _, after = SPEED_PAGE.read_text().split("<!-- scripts/bench -->\n")
        SPEED_PAGE.write_text("<!-- scripts/bench -->\n".join([before, f"\n{table}\n", after]))


if __name__ == "__main__":
    main()
