"""The page of a multiverse, in a browser."""

from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest

from browser import number
from support import numbers, run, smooth_noise, table, write_people

CHOICES = "--choice window-start=50:30:110 --choice window-end=150:50:250 --contrast 2-1"
MARKUP = "<b>&amp;</script>"


@pytest.fixture
def rows():
    files = write_people(smooth_noise(9, 2, 1), bins=["Plain", MARKUP])
    words = ["multiverse", files, CHOICES, "--measure mean,peak-latency"]
    run(*words, "-o cells.csv --view page.html")
    return table(*words)


def test_the_figures_are_those_of_plot(tab, rows):
    tab.open()
    assert tab.texts("#sentences .family")[0].startswith(f"{MARKUP} - Plain, amplitude: of 9 cells")
    for place, where in [(0, "family=amplitude"), (3, "measure=peak-latency --value estimate")]:
        tab.page.select_option("#figure", index=place)
        for figure, show in [("#curve", "curve"), ("#window-map", "windows")]:
            run(f"plot multiverse cells.csv --show {show} --where {where} -o figure.svg")
            (source,) = tab.attributes(f"{figure} img", "src")
            assert unquote(source.partition(",")[2]) == Path("figure.svg").read_text()
            assert tab.page.eval_on_selector(
                f"{figure} img", "(image) => image.decode().then(() => true)"
            )


def test_the_cells_can_be_narrowed_and_sorted(tab, rows):
    tab.open()
    tab.click("#show-cells")
    assert len(tab.texts("#cell-list tbody tr")) == len(rows)
    tab.page.select_option("#filters select >> nth=0", label="mean")
    tab.click("th button:text-is('t')")
    shown = [number(text) for text in tab.texts("#cell-list td:nth-child(9)")]
    assert shown == pytest.approx(np.sort(numbers(rows[:9], "t")), rel=0.006)
