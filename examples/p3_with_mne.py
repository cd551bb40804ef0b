"""Measures the P3 of MNE's Evoked objects, and tests its latency.

usage: python p3_with_mne.py FOLDER    (of ERPsets, such as `erpmeter simulate` writes)
"""

import sys
from pathlib import Path

import erpmeter

# For each person, an Evoked for each condition, as mne.read_evokeds gives them.
people = [erpmeter.read(path).to_mne() for path in sorted(Path(sys.argv[1]).glob("*.erp"))]

scores = erpmeter.measure(people, measure="mean", window=(300, 600), channels="Pz")
print(scores.to_pandas().groupby("bin_label", observed=True)["value"].mean())

latency = {"measure": "fractional-area-latency", "area": "positive", "window": (250, 650)}
test = erpmeter.jackknife(
    people, latency, channels="Pz", contrast=("Rare", "Frequent"), convention="continuous"
)
print(f"The rare P3 is {test.values.item():.1f} ms later, p = {test['p'].item():.2g}")
test.view("p3.html")
