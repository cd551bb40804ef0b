"""The viewer's overview, and how it shows tests."""

from pathlib import Path

import numpy as np
import pytest

from browser import number
from figures import TEN_TWENTY, lines_of, on_head, png_size, spline
from firefox import when_written
from support import (
    MEAN,
    measure,
    numbers,
    run,
    smooth_noise,
    table,
    write_erp,
    write_groups,
    write_people,
    write_set,
    write_study,
)

VIEW = "--view page.html"
DATA = smooth_noise(12, 2, 19) / 10
DATA[:, 1, [9, 14], 20:31] += [[3], [5]]
CORRECTED = DATA - DATA[..., :11].mean(axis=-1, keepdims=True)
GRAND = CORRECTED.mean(axis=0)


@pytest.fixture
def study():
    return write_people(DATA, channels=TEN_TWENTY)


def values_on(tab, figure):
    titles = tab.texts(f"{figure} .electrode title")
    return np.array([number(title.split(": ")[1]) for title in titles]).reshape(-1, 19)


def assert_overview_shows_the_study(tab):
    assert tab.place()[2] == "Pz"
    lines = tab.lines(".waveform", "#grand-average")
    assert np.array(lines)[:, :, 1] == pytest.approx(GRAND[:, 14], abs=0.01)
    assert values_on(tab, "#score-maps") == pytest.approx(GRAND[..., 20:31].mean(-1), abs=0.001)
    assert tab.texts("#time") == ["150 ms"]
    assert values_on(tab, "#time-maps") == pytest.approx(GRAND[..., 25], abs=0.001)


def test_it_opens_on_the_grand_average_and_its_maps(tab, study):
    measure(study, MEAN, VIEW)
    tab.open()
    assert_overview_shows_the_study(tab)
    last = "#score-maps .map:nth-of-type(2)"
    (outline,) = tab.attributes(f"{last} .outline", "d")
    dots = [tab.attributes(f"{last} .electrode circle:first-of-type", c) for c in ("cx", "cy")]
    places = on_head(outline, np.array(dots, float).T)
    assert places[3] == pytest.approx([-0.41523, 0.51696], abs=0.002)
    contours = [np.vstack(lines_of(d)) for d in tab.attributes(f"{last} .contour", "d")]
    assert len(contours) >= 5
    # They are at whole µV, and the highest is the last.
    for level, pixels in zip((5, 4, 3), contours[::-1], strict=False):
        points = on_head(outline, pixels)
        heights = spline(places, GRAND[1, :, 20:31].mean(-1), points[np.hypot(*points.T) < 1])
        assert heights == pytest.approx(level, abs=0.06)
    tab.click(f"{last} .electrode >> nth=3")
    assert tab.place()[2] == "F3"


def test_the_map_follows_the_slider_and_plays(tab, study):
    measure(study, MEAN, VIEW)
    tab.open()
    tab.page.fill("#time-slider", "12")
    tab.page.reload()
    assert values_on(tab, "#time-maps") == pytest.approx(GRAND[..., 12], abs=0.001)
    assert tab.lines(".cursor", "#grand-average")[0][:, 0] == pytest.approx(20, abs=0.2)
    tab.click("#play")
    tab.page.wait_for_selector("#time:not(:text-is('20 ms'))")
    tab.click("#play")
    sample = round(number(tab.texts("#time")[0]) / 10) + 10
    assert values_on(tab, "#time-maps") == pytest.approx(GRAND[..., sample], abs=0.001)


def test_each_measure_has_its_own_baseline_and_files_their_own_order(tab):
    first = write_erp("a.erp", DATA[0, :, :2], channels=["Fz", "Cz"])
    second = write_erp("b.erp", DATA[1, :, 1::-1], channels=["CZ", "Fz"])
    other_rate = write_erp("c.erp", DATA[2, :, :2], channels=["Fz", "Cz"], rate=125)
    plan = "[[measure]]\nbaseline='pre'\n[[measure]]\nbaseline='none'\n"
    Path("two.toml").write_text(f"window='100:200'\n{plan}".replace("]]\n", "]]\nmeasure='mean'\n"))
    measure(first, second, other_rate, "--plan two.toml", VIEW)
    tab.open(fragment="view=overview&channel=2&measure=1&file=1")
    for waves in (CORRECTED, DATA):
        lines = np.array(tab.lines(".waveform", "#grand-average"))
        assert lines[:, :, 1] == pytest.approx(waves[:2, :, 1].mean(axis=0), abs=0.01)
        tab.press("m")
    assert "whose times differ" in tab.texts("#grand-average")[0]


def test_flags_are_counted_by_person(tab):
    scores = np.linspace(1, 2, 8)[:, None] * np.ones(3)
    scores[5] = 50
    scores[2, 0] = -50
    measure(write_study(scores), MEAN, VIEW)
    tab.open()
    assert tab.texts("#flag-sentence") == ["“s6” has 3 of the 4 flags; the rest are in 1 other."]
    assert tab.texts("#flag-counts .faint") == ["3 × high outlier", "1 × low outlier"]
    assert "No map" in tab.texts("#score-maps")[0]
    tab.click("#flag-counts .entry")
    assert tab.place()[0] == "s6"
    assert len(tab.texts("#queue .entry")) == 3


def assert_tests_open_on_the_strongest(tab):
    assert tab.place()[2] == "Pz"
    names = [text.split(" at ")[1] for text in tab.texts(".entry.significant span:first-child")]
    assert names == ["Pz", "Cz"]
    marked = "#finding-map .electrode:has(.significant) title"
    assert [text.split(":")[0] for text in tab.texts(marked)] == ["Cz", "Pz"]
    difference = GRAND[1] - GRAND[0]
    assert values_on(tab, "#finding-map")[0] == pytest.approx(
        difference[:, 20:31].mean(-1), abs=0.001
    )
    (line,) = tab.lines(".difference", "#finding-waveforms")
    assert line[:, 1] == pytest.approx(difference[14], abs=0.01)
    tab.press("j")
    assert tab.place()[2] == "Cz"


@pytest.mark.parametrize("test", ["jackknife", "permute"])
def test_tests_open_on_the_strongest(tab, study, test):
    rows = table(test, study, MEAN, "--contrast 2-1", VIEW)
    tab.open()
    assert_tests_open_on_the_strongest(tab)
    assert len(tab.texts(".entry.uncorrected")) == np.sum(numbers(rows, "p") <= 0.05) - 2


def test_two_groups_show_their_difference(tab, study):
    run("jackknife", study, MEAN, write_groups(study, "ab" * 6), "--contrast 2-1", VIEW)
    tab.open(fragment="channel=1")
    effects = (CORRECTED[:, 1] - CORRECTED[:, 0])[:, 0]
    (line,) = tab.lines(".difference", "#finding-waveforms")
    assert line[:, 1] == pytest.approx(effects[::2].mean(0) - effects[1::2].mean(0), abs=0.01)


def test_a_bin_keeps_its_colour_and_the_histogram_has_no_grand_average(tab, study):
    run("jackknife", study, MEAN, "--contrast 2-1", VIEW)
    tab.open(fragment="view=overview")
    first, second, _ = tab.attributes("#grand-average .waveform", "stroke")
    assert first != second
    tab.click("[data-view=findings]")
    assert tab.attributes("#finding-waveforms .waveform", "stroke")[-2:] == [second, first]
    for show in ("one", "overlay-bin", "overlay-source", "overlay-channel"):
        tab.open(fragment=f"view=waveforms&show={show}")
        assert tab.place()[1] == "Bin 2: B2"
        assert tab.attributes("#waveform-plot .waveform", "stroke")[-1] == second
    tab.click("[data-view=scores]")
    assert set(tab.attributes("#scatter circle.dot", "fill")) == {second}
    assert tab.texts("#histogram text")[0] == "12 scores"
    assert len(tab.texts("#scatter .dot")) == 12


def test_the_table_of_smes_has_them(tab):
    path = write_set("s.set", smooth_noise(12, 2), [1, 2] * 6)
    rows = table("sme", path, MEAN, "--draws 200", VIEW)
    tab.open(fragment="view=scores&sort=sme")
    shown = [number(text) for text in tab.texts("td:nth-child(6)")]
    assert shown == pytest.approx(np.sort(numbers(rows, "sme")), abs=0.001)


def test_a_plot_saves_as_png(tab, study):
    measure(study, MEAN, VIEW)
    tab.open()
    with tab.page.expect_download() as download:
        tab.click("#score-maps [title='Save as PNG']")
    (width,) = tab.attributes("#score-maps svg", "width")
    assert png_size(download.value.path())[0] == 3 * int(width)
    assert Path(download.value.path()).stat().st_size > 30_000


def test_firefox(firefox_tab, study):
    tab = firefox_tab
    measure(study, MEAN, VIEW)
    tab.open()
    assert_overview_shows_the_study(tab)
    tab.click("#time-maps [title='Save as PNG']")
    (width,) = tab.attributes("#time-maps svg", "width")
    assert png_size(when_written(Path(), "*.png"))[0] == 3 * int(width)
    for view, plot in (("waveforms", "#waveform-plot"), ("scores", "#preview")):
        tab.click(f"[data-view={view}]")
        assert tab.lines(".waveform", plot)[0][:, 1] == pytest.approx(CORRECTED[0, 0, 14], abs=0.01)
    run("jackknife", study, MEAN, "--contrast 2-1", VIEW)
    tab.open()
    assert_tests_open_on_the_strongest(tab)
