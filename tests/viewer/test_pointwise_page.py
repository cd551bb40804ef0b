"""The page of `pointwise --view`, read in Chromium."""

import re
from pathlib import Path

import numpy as np
import pytest

from browser import number
from support import numbers, parse, run, write_erp, write_table

HOSTILE = "</script><img src=x onerror=alert(1)>"
CHANNELS = ["Fz", "Cz", HOSTILE, "Oz"]
TESTED_MS = np.arange(100, 251, 10)
CLUSTERS = "--correction cluster --neighbors none --draws 200 --cluster-table clusters.csv"


@pytest.fixture
def waves():
    """People x bins x channels x samples. Bin 2 has an effect at Cz, and one of each sign at Oz."""
    data = np.random.default_rng(1).normal(size=(12, 3, 4, 40))
    data[..., :11] = 0
    data[:, 1, 1, 22:30] += 6
    data[:, 1, 3, 20:27] -= 3
    data[:, 1, 3, 27:34] += 3
    for i, person in enumerate(data):
        write_erp(f"s{i + 1}.erp", person, channels=CHANNELS, bins=["Rare", HOSTILE, "Novel"])
    return data


def open_test(tab, *options):
    """Returns the table's columns, as channels x samples."""
    files = [f"s{i + 1}.erp" for i in range(12)]
    run("pointwise", files, *options, "--window 100:250 -o points.csv --view page.html")
    tab.open()
    rows = rows_in("points.csv")
    return {
        name: np.array([float(row[name] or "nan") for row in rows]).reshape(len(CHANNELS), -1)
        for name in ("estimate", "statistic", "p", "p_corrected")
    }


def rows_in(name):
    return parse(Path(name).read_text(encoding="utf-8"))


def point_at(tab, channel, time_ms):
    """Moves the pointer by the map's own labels and ticks, and returns where it is."""
    pixel = np.roots(tab.scale("#raster .map", "x") - time_ms)[0]
    row = float(tab.attributes("#raster .channel-label", "y")[channel])
    corner = tab.page.locator("#raster svg").bounding_box()
    place = corner["x"] + pixel, corner["y"] + row
    tab.page.mouse.move(*place)
    return place


def upright_edges(tab, outline):
    """Whether there is an edge before each sample of each channel, and after the last."""
    (path,) = tab.attributes(f"#raster .{outline}", "d")
    edges = np.zeros((len(CHANNELS), len(TESTED_MS) + 1), bool)
    for x, top, bottom in re.findall(r"M(\d+) (\d+)V(\d+)", path):
        edges[int(top) : int(bottom), int(x)] = True
    return edges


def assert_outlines_what_is_significant(tab, points):
    signs = np.sign(points["statistic"]) * (points["p_corrected"] <= 0.05)
    assert signs.any()
    assert np.array_equal(upright_edges(tab, "outline"), np.diff(signs, prepend=0, append=0) != 0)


def shown_channel(tab):
    return tab.texts("#waveform-plot text")[0]


@pytest.mark.parametrize("correction", [CLUSTERS, "--correction fdr"])
def test_the_map_has_the_table_s_numbers(waves, tab, correction):
    points = open_test(tab, "--contrast 2-1", correction)
    assert_outlines_what_is_significant(tab, points)
    point_at(tab, 1, 150)
    assert tab.texts("#readout strong") == ["Cz at 150 ms"]
    readout = tab.page.inner_text("#readout")
    shown = [
        float(text.replace("\N{MINUS SIGN}", "-")) for text in re.findall(r"= ([^\s,]+)", readout)
    ]
    assert shown == pytest.approx([values[1, 5] for values in points.values()], rel=0.05)
    assert ("not this point's" in readout) == (correction == CLUSTERS)
    assert tab.page.is_visible("#clusters") == (correction == CLUSTERS)
    caveat = tab.page.inner_text("#caveat")
    assert ("any one time or channel" if correction == CLUSTERS else "false points") in caveat


def test_a_channel_s_waveforms(waves, tab):
    points = open_test(tab, "--contrast 2-1", CLUSTERS)
    assert shown_channel(tab) == "Cz"
    differences = waves[:, 1, 1] - waves[:, 0, 1]
    mean, error = differences.mean(axis=0), differences.std(axis=0, ddof=1) / np.sqrt(12)
    for _ in ("positive up", "negative up"):
        (tested,), (band,) = tab.lines(".tested"), tab.lines(".error")
        assert tested[:, 1] == pytest.approx(mean, abs=0.01)
        assert band[:, 1] == pytest.approx(np.r_[mean - error, (mean + error)[::-1]], abs=0.01)
        was_rising = tab.scale("#waveform-plot", "y")[1] < 0
        tab.press("u")
        assert (tab.scale("#waveform-plot", "y")[1] < 0) != was_rising
    (bar,) = tab.attributes("#waveform-plot .significant", "d")
    ends = tab.scale("#waveform-plot", "x")(np.array(re.split("[M H]", bar)[1::2], float))
    significant = TESTED_MS[points["p_corrected"][1] <= 0.05]
    assert ends == pytest.approx([significant[0] - 5, significant[-1] + 5], abs=0.1)


def test_choosing_a_channel(waves, tab):
    open_test(tab, "--contrast 2-1", CLUSTERS)
    tab.page.mouse.click(*point_at(tab, 3, 200))
    tab.press("ArrowDown")
    assert shown_channel(tab) == "Oz"
    tab.press("ArrowUp")
    assert shown_channel(tab) == HOSTILE
    assert tab.page.locator("img").count() == 0
    tab.page.click("#show-record")
    assert "pointwise" in tab.page.inner_text("#command")


def test_clusters_are_listed_and_highlighted(waves, tab):
    open_test(tab, "--contrast 2-1", CLUSTERS)
    clusters = rows_in("clusters.csv")
    if len(clusters) > 5:
        tab.page.click("#more-clusters")
    for place, name in enumerate(("cluster", "p", "mass", "points"), 1):
        shown = [number(text) for text in tab.texts(f"#clusters td:nth-child({place})")]
        assert shown == pytest.approx(
            numbers(clusters, name), rel=0.005, abs=0.051 * (name == "mass")
        )
    tab.page.click("#clusters tbody tr:nth-child(2)")
    assert shown_channel(tab) == "Oz"
    first, last = np.searchsorted(
        TESTED_MS, [float(clusters[1][f"{end}_ms"]) for end in ("first", "last")]
    )
    assert np.argwhere(upright_edges(tab, "highlight")).tolist() == [[3, first], [3, last + 1]]
    tab.press("Escape")
    assert tab.page.locator("#raster .highlight").count() == 0


def test_several_bins_have_f_and_no_tested_wave(waves, tab):
    assert_outlines_what_is_significant(tab, open_test(tab, "--anova --bins 1:3", CLUSTERS))
    assert tab.texts(".colour-bar .x-tick")[0] == "0"
    assert tab.lines(".tested") == []
    averages = np.array(tab.lines(".average"))[:, :, 1]
    assert averages == pytest.approx(waves[:, :, 1].mean(axis=0), abs=0.01)
    point_at(tab, 1, 150)
    assert tab.texts("#readout p")[0].startswith("F = ")


def test_groups_have_an_average_each(waves, tab):
    open_test(tab, "--groups", write_table(6 * ["a"] + 6 * ["b"]), "--bins 1", CLUSTERS)
    tab.page.select_option("#channel", "Fz")
    averages = np.array(tab.lines(".average"))[:, :, 1]
    assert averages == pytest.approx(waves[:, 0, 0].reshape(2, 6, -1).mean(axis=1), abs=0.01)
