"""Draws measures.svg from erpmeter's own scores of a simulated waveform.

usage: scripts/setup bench && build/venv/bin/python docs/tools/draw_measures.py
"""

import csv
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.io import loadmat

from manual import FIGURES, PROGRAM

BLUE, ORANGE = "#0072b2", "#d55e00"


def score(file: Path, request: str) -> float:
    options = f"--bins 2 --baseline none --convention continuous --format csv --measure {request}"
    table = subprocess.check_output([PROGRAM, "measure", file, *options.split()], text=True)
    return float(next(csv.DictReader(table.splitlines()))["value"])


def draw(file: Path) -> None:
    erp = loadmat(str(file), simplify_cells=True)["ERP"]
    times, waveform = erp["times"], erp["bindata"][:, 1]
    inside = np.linspace(300, 600, 301)
    curve = np.interp(inside, times, waveform)

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "erpmeter", "font.size": 9})
    figure, grid = plt.subplots(2, 3, figsize=(9, 4.6), sharex=True, sharey=True, layout="tight")
    mean, peak, onset, area, lobe, midpoint = grid.flat
    for axes in grid.flat:
        axes.axhline(0, color="0.6", linewidth=0.6)
        axes.plot(times, waveform, color="black", linewidth=1)
        axes.spines[["top", "right"]].set_visible(False)
        if axes is not lobe:
            axes.axvspan(300, 600, color="0.93", zorder=0)

    level = score(file, "mean --window 300:600")
    mean.hlines(level, 300, 600, color=ORANGE, linewidth=2)
    mean.set_title(f"mean: {level:.1f} µV")

    height = score(file, "peak-amplitude --window 300:600")
    latency = score(file, "peak-latency --window 300:600")
    peak.plot([latency, latency], [0, height], "o-", color=ORANGE, markevery=[1])
    peak.set_title(f"peak-amplitude, peak-latency: {height:.1f} µV, {latency:.0f} ms")

    crossing = score(file, "fractional-peak-latency --window 300:600")
    onset.plot([latency, latency], [0, height], ":", color=BLUE)
    onset.plot([latency, crossing, crossing], [height / 2, height / 2, 0], color=ORANGE)
    onset.set_title(f"fractional-peak-latency: {crossing:.0f} ms")

    area.fill_between(inside, np.maximum(curve, 0), color=BLUE, alpha=0.4, linewidth=0)
    area.set_title(f"area (positive): {score(file, 'areap --window 300:600'):.2f} µV·s")

    lobes = np.cumsum(np.diff(np.sign(waveform), prepend=0) != 0)
    around_seed = lobes == lobes[np.searchsorted(times, 155)]
    lobe.fill_between(times, waveform, where=around_seed, interpolate=True, color=BLUE, alpha=0.4)
    lobe.set_title(f"lobe-area at 155 ms: {score(file, 'lobe-area --window 155'):.2f} µV·s")

    half = score(file, "fareaplat --window 300:600")
    for side, shade in ((inside <= half, 0.4), (inside >= half, 0.15)):
        midpoint.fill_between(inside, np.maximum(curve, 0), where=side, color=BLUE, alpha=shade)
    midpoint.vlines(half, 0, np.interp(half, times, waveform), color=ORANGE, linewidth=2)
    midpoint.set_title(f"fractional-area-latency: {half:.0f} ms")

    for axes in grid.flat:
        axes.title.set_fontsize(9)
    figure.supxlabel("Time (ms)", fontsize=9)
    figure.supylabel("Voltage (µV)", fontsize=9)
    figure.savefig(FIGURES / "measures.svg", metadata={"Date": None})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        simulate = "simulate --files 1 --channels 1 --noise 4 -o"
        subprocess.run([PROGRAM, *simulate.split(), folder], check=True)
        draw(Path(folder, "S1.erp"))
