"""The table and the chart of docs/speed.md."""

import platform
import re
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt

from bench.timing import Note, Result, Rival, Settings

COLORS = {"erpmeter": "#0072b2", "peer": "#e69f00", "limit": "#999999"}


def _ratio(rival: Rival, our_seconds: float) -> float:
    theirs = min(rival.seconds)
    return our_seconds / theirs if rival.kind == "limit" else theirs / our_seconds


def _in_words(rival: Rival, ratio: float) -> str:
    return {
        "peer": f"erpmeter is {ratio:.1f}× as fast",
        "limit": f"erpmeter takes {ratio:.2f}× as long",
        "variant": f"that way takes {ratio:.2f}× as long",
    }[rival.kind]


def _verdict(rival: Rival, ratio: float, target: float | None) -> str:
    if target is None:
        return ""
    is_met = ratio >= target if rival.kind == "peer" else ratio <= target
    return f"{target:g}×: {'met' if is_met else '**missed**'}"


def _machine(settings: Settings) -> str:
    listing = Path("/proc/cpuinfo")
    text = listing.read_text() if listing.exists() else ""
    found = re.search(r"cpu family\s*: (.*)\nmodel\s*: (.*)\nmodel name\s*: (.*)", text)
    name = f"{found[3]} (family {found[1]}, model {found[2]})" if found else platform.machine()
    size = "" if settings.scale == 1 else f", at {settings.scale:g} times the usual size"
    return (
        f"The processor was {name}, with {settings.threads} threads and the back end "
        f"`{settings.backend}`{size}."
    )


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def table(
    results: Sequence[Result], notes: Sequence[Note], settings: Settings, *, with_targets: bool
) -> str:
    """The targets are for those who tune erpmeter, and say nothing to its users."""
    columns = {"Workload": "---", "erpmeter's time": "--:", "Waveforms a second": "--:"}
    columns |= {"Compared with": "---", "Its time": "--:", "Result": "---"}
    if with_targets:
        columns |= {"Must reach": "---", "Goal": "---"}
    lines = [_machine(settings), "", _row(list(columns)), _row(list(columns.values()))]
    for result in results:
        rate = f"{result.waveforms / result.seconds / 1e6:.2f} million" if result.waveforms else ""
        ours = [f"`{result.workload}`", f"{result.seconds:.3f} s", rate]
        for rival in result.rivals:
            ratio = _ratio(rival, result.seconds)
            cells = [*ours, rival.name, f"{min(rival.seconds):.3f} s", _in_words(rival, ratio)]
            if with_targets:
                cells += [_verdict(rival, ratio, target) for target in (rival.must, rival.goal)]
            lines.append(_row(cells))
            ours = [""] * len(ours)
    lines.append("")
    for note in [*(note for result in results for note in result.notes), *notes]:
        target = f" The target is {note.target}." if with_targets and note.target else ""
        lines.append(f"- {note.figure}{target}")
    return "\n".join([*lines, ""])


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
