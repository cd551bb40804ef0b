"""The table and the chart of docs/speed.md."""

import platform
import re
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt

from bench.timing import Result, Rival, Settings

COLORS = {"erpmeter": "#0072b2", "peer": "#e69f00", "limit": "#999999"}


def _verdict(rival: Rival, our_seconds: float) -> str:
    """The cells of the ratio and its two targets."""
    ratio = (
        our_seconds / min(rival.seconds)
        if rival.kind == "limit"
        else min(rival.seconds) / our_seconds
    )
    words = {
        "peer": f"{ratio:.1f}× as fast",
        "limit": f"{ratio:.2f}× its time",
        "variant": f"{ratio:.2f}× as long that way",
    }

    def judge(target: float | None) -> str:
        if target is None:
            return ""
        is_met = ratio >= target if rival.kind == "peer" else ratio <= target
        return f"{target:g}×: {'met' if is_met else '**missed**'}"

    return f"{words[rival.kind]} | {judge(rival.must)} | {judge(rival.goal)}"


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return name[1] if name else platform.machine()


def table(results: Sequence[Result], notes: Sequence[str], settings: Settings) -> str:
    lines = [
        "| Workload | erpmeter | Waveforms a second | Against | Its time | erpmeter is | Target "
        "| Goal |",
        "|---|--:|--:|---|--:|---|---|---|",
    ]
    for result in results:
        rate = f"{result.waveforms / result.seconds / 1e6:.2f} million" if result.waveforms else ""
        start = f"`{result.workload}` | {result.seconds:.3f} s | {rate}"
        for rival in result.rivals:
            theirs = f"{rival.name} | {min(rival.seconds):.3f} s"
            lines.append(f"| {start} | {theirs} | {_verdict(rival, result.seconds)} |")
            start = " | |"
    size = "" if settings.scale == 1 else f", at {settings.scale:g} times the usual size"
    machine = f"{_processor()}, {settings.threads} threads, back end `{settings.backend}`{size}."
    all_notes = [*(note for result in results for note in result.notes), *notes, machine]
    return "\n".join([*lines, "", *(f"- {note}" for note in all_notes), ""])


def draw_chart(results: Sequence[Result], path: Path) -> None:
    plt.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "erpmeter", "font.size": 9}
    figure, axes = plt.subplots(figsize=(7.5, 7), layout="constrained")
    places: list[float] = []
    labels = []
    for gaps, result in enumerate(results):
        entries = [("erpmeter", result.seconds, "erpmeter")]
        entries += [
            (one.name, min(one.seconds), one.kind) for one in result.rivals if one.kind in COLORS
        ]
        for name, seconds, kind in sorted(entries, key=lambda entry: entry[1]):
            places.append(len(places) + 0.7 * gaps)
            labels.append(f"{result.workload}: {name}")
            axes.plot(seconds, places[-1], "o", color=COLORS[kind], label=kind)
            axes.annotate(
                f"{seconds:.3g} s", (seconds, places[-1]), (7, -3), textcoords="offset points"
            )
    marks, kinds = axes.get_legend_handles_labels()
    axes.legend(
        [marks[kinds.index(kind)] for kind in dict.fromkeys(kinds)], list(dict.fromkeys(kinds))
    )
    axes.set_yticks(places, labels)
    axes.set(xscale="log", xlabel="Seconds (less is better)")
    axes.margins(x=0.1, y=0.02)
    axes.invert_yaxis()
    axes.grid(axis="y", color="#eeeeee")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata={"Date": None})
