"""The page, in Chromium."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from browser import number
from support import (
    FLANKER,
    GRAND,
    MEAN,
    MERPS_MEASURES,
    levels,
    measure,
    needs_real_files,
    numbers,
    parse,
    run,
    smooth_noise,
    table,
    write_erp,
    write_every_measure,
    write_study,
    write_table,
)

VIEW = "--view page.html"
SCORES = [[5.0], [5.2], [4.9], [40.0], [5.1], [4.7], [5.3]]


def assert_figure_shows(tab, row):
    value, kind = float(row["value"]), row["measure"]
    assert number(tab.texts("#card .value")[0]) == pytest.approx(value, abs=0.051)
    if row["unit"] == "ms":
        assert tab.lines(".marker")[0][:, 0] == pytest.approx(value, abs=0.2)
    elif kind.endswith("slope"):
        run_ms, rise = np.diff(tab.lines(".marker")[0], axis=0)[0]
        assert 1000 * rise / run_ms == pytest.approx(value, rel=0.03, abs=0.2)
    elif kind.endswith("peak-to-peak"):
        assert np.ptp(tab.lines(".marker")[0][:, 1]) == pytest.approx(value, abs=0.02)
    elif kind == "mean-around-peak":
        assert tab.lines(".marker")[0][:, 1] == pytest.approx(value, abs=0.02)
    elif kind in ("mean", "rms"):
        window = [float(row["window_start_ms"]), float(row["window_end_ms"])]
        (line,) = tab.lines(".marker")
        assert line[:, 0] == pytest.approx(window, abs=0.2)
        assert line[:, 1] == pytest.approx(value, abs=0.02)
    elif row["unit"] == "µV":
        assert tab.dot()[1] == pytest.approx(value, abs=0.02)
    else:
        parts = [np.trapezoid(fill[:, 1], fill[:, 0]) / 1000 for fill in tab.lines(".fill")]
        area = sum(parts) if kind == "lobe-area" else np.abs(parts).sum()  # its area is signed
        assert area == pytest.approx(value, rel=0.03, abs=0.03 if "frac" in kind else 0.002)


def test_every_measure_is_drawn_at_the_tables_value(tab):
    times = np.arange(40) * 10.0 - 100
    wave = (6 + times / 30) * np.cos((times - 130) / 25) + smooth_noise(1, 1) / 4
    rows = measure(write_erp("s.erp", wave), write_every_measure(*MERPS_MEASURES), VIEW)
    tab.open(fragment="measure=1")
    drawn = set()
    for row in rows:
        if row["value"] != "NaN":
            assert_figure_shows(tab, row)
            drawn.add(row["measure"])
        tab.press("m")
    assert drawn == {row["measure"] for row in rows}


@pytest.mark.parametrize(("sign", "polarity"), [(1, "positive"), (-1, "negative")])
def test_a_floor_is_drawn_with_what_is_measured_above_it(tab, sign, polarity):
    wave = sign * np.interp(np.arange(40) * 10.0 - 100, [0, 50, 150, 230], [0, -2, 8, 0])
    names = "floor-area,floor-area-latency,floor-width,floor-offset-latency,threshold-onset-latency"
    words = f"--window 80:280 --counter-window 0:100 --threshold 3 --polarity {polarity}"
    measure(write_erp("s.erp", wave[None, None]), f"--measure {names}", words, VIEW)
    tab.open(fragment="measure=1")
    assert "the opposite peak in 0 to 100 ms" in tab.texts("#card dd")
    (fill,) = tab.lines(".fill")
    assert [fill[0], fill[-1]] == pytest.approx(
        np.array([[100, 3 * sign], [200, 3 * sign]]), abs=0.2
    )
    assert np.trapezoid(sign * fill[:, 1] - 3, fill[:, 0]) == pytest.approx(250, rel=0.01)
    tab.press("m")
    assert tab.lines(".marker")[0][:, 0] == pytest.approx(150, abs=0.2)
    tab.press("m")
    assert tab.lines(".marker")[0] == pytest.approx(fill[[0, -1]], abs=0.2)
    for time in (200, 100):
        tab.press("m")
        assert tab.dot() == pytest.approx((time, 3 * sign), abs=0.2)


def test_each_person_is_shown_in_their_own_window(tab):
    times = np.arange(40) * 10.0 - 100
    waves = [np.exp(-(((times - 100) / 30) ** 2)), np.exp(-(((times - 200) / 30) ** 2)), times]
    files = [write_erp(f"s{i}.erp", wave[None, None]) for i, wave in enumerate(waves)]
    measure(files, "--measure mean --window 50:250 --localizer person --around 20", VIEW)
    tab.open()
    for number_, window in enumerate(["80 to 120 ms", "180 to 220 ms", "not found"], 1):
        tab.open(fragment=f"view=waveforms&file={number_}")
        assert window in tab.texts("#card dd")


@pytest.mark.parametrize("interp", [1, 5])
def test_the_waveform_is_corrected_and_upsampled(tab, interp):
    wave = smooth_noise(1, 1) + 1000
    measure(write_erp("s.erp", wave), MEAN, f"--baseline=-100:-50 --interp {interp}", VIEW)
    times = np.linspace(-100, 290, 40 * interp)
    expected = CubicSpline(np.linspace(-100, 290, 40), wave[0, 0])(times)
    expected -= expected[: np.abs(times + 50).argmin() + 1].mean()
    tab.open()
    (line,) = tab.lines(".waveform")
    assert line[:, 0] == pytest.approx(times, abs=0.1)
    assert line[:, 1] == pytest.approx(expected, abs=0.005)


def test_statuses_come_before_outliers(tab):
    files = [*write_study(SCORES), write_erp("none.erp", levels([0]), trials=[0])]
    measure(files, MEAN, VIEW)
    tab.open(fragment="view=waveforms")
    assert tab.texts("#queue .flag") == ["Empty bin · no score", "High outlier · 40.000 µV"]
    assert tab.place()[0] == "none"
    assert tab.texts(".plot-notice") == ["Empty bin"]
    tab.press("j")
    assert tab.place()[0] == "s4"
    z = (40 - 5.1) / (1.4826 * 0.2)
    assert f"{z:.1f} robust SDs above" in tab.texts("#card .verdict")[0]


def test_points_bars_and_rows_lead_to_their_waveforms(tab):
    measure(write_study(SCORES), MEAN, VIEW)
    for target in ("#scatter .dot.flagged", "#histogram .bar >> nth=-1", "td:text('s4')"):
        tab.open(fragment="view=scores&file=1")
        tab.page.click(target)
        assert tab.place()[0] == "s4"
        assert tab.lines(".marker", "#preview")[0][:, 1] == pytest.approx(40, abs=0.05)
    for order in (1, -1):
        tab.page.click("th:has-text('Value') button")
        shown = [number(text) for text in tab.texts("td:nth-child(5)")]
        assert shown == sorted(score for (score,) in SCORES)[::order]


def test_keys_search_and_the_fragment_keep_the_place(tab):
    measure("--list", GRAND / "list.txt", MEAN, VIEW)
    tab.open(fragment="file=1&bin=1&channel=1")
    tab.press("ArrowRight", "ArrowDown", "ArrowDown", "b", "u")
    assert tab.place()[:3] == ["s2", "Bin 2: Right target", "C4"]
    tab.page.click("#channel-picker")
    tab.page.keyboard.type("p4")
    tab.press("Enter")
    tab.page.fill("[data-setting=from]", "100")
    tab.page.reload()
    assert tab.place()[:3] == ["s2", "Bin 2: Right target", "P4"]
    assert tab.scale("#waveform-plot", "y")[1] > 0
    assert tab.texts("#waveform-plot .x-tick")[0] == "100"
    for key, count in zip("oooggg", (5, 3, 5, 5, 3, 5), strict=True):
        tab.press(key)
        assert len(tab.texts("#waveform-plot .waveform")) == count
    tab.open(fragment="file=99&bin=x&channel=-1&measure=1.5&view=no&show=grid-&low=9&high=1")
    assert len(tab.lines(".waveform")) == 1


def test_labels_stay_text_and_missing_samples_leave_gaps(tab):
    labels = ["</script>", "<img src=x>", "Ü/µV", "<!--"]
    wave = smooth_noise(1, 4)
    wave[0, 1, 22:25] = np.nan
    path = write_erp("a&b<i>.erp", wave, channels=labels, bins=["<b>&amp;"])
    measure(path, MEAN, ["--label", "</script><p>"], VIEW)
    tab.open()
    assert tab.place()[:3] == ["a&b<i>", "Bin 1: <b>&amp;", "<img src=x>"]
    assert tab.attributes("#waveform-plot .waveform", "d")[0].count("M") == 2
    tab.open(fragment="view=scores&sort=channel")
    assert tab.texts("td:nth-child(3)") == labels
    assert tab.texts("img, b, i") == []
    with tab.page.expect_download() as download:
        tab.page.click("#preview button")
    texts = ElementTree.parse(download.value.path()).iter("{http://www.w3.org/2000/svg}text")
    assert {"Time (ms)", "</script><p>: mean amplitude"} <= {text.text for text in texts}


def test_files_may_differ_in_rate_and_channel_order(tab):
    first = write_erp("a.erp", levels([1, 2]), channels=["Fz", "Cz"])
    second = write_erp("b.erp", levels([4, 3]), channels=["CZ", "Fz"], rate=125, start_ms=-80)
    measure(first, second, MEAN, VIEW)
    tab.open(fragment="file=1&channel=2")
    tab.press("ArrowRight")
    assert tab.texts("#card .value") == ["4.000 µV"]


def test_the_jackknife_shows_the_averages_behind_its_scores(tab):
    waves = smooth_noise(6, 2, 1)
    waves[2, 0, 0, 25] = np.nan
    files = [write_erp(f"s{i + 1}.erp", wave) for i, wave in enumerate(waves)]
    groups = f"--groups {write_table('aaabbb')}"
    run("jackknife", files, MEAN, groups, "--scores scores.csv", VIEW)
    rows = parse(Path("scores.csv").read_text())
    tab.open(fragment="view=waveforms&show=one&file=3&bin=1")
    for row in rows[::2]:
        assert tab.place()[0] == f"without {row['erpset']}"
        if row["status"] == "ok":
            assert_figure_shows(tab, row)
        tab.press("ArrowRight")
    assert [row["status"] for row in rows[:6:2]] == ["missing-data", "missing-data", "ok"]
    tab.open(fragment="bin=2")
    assert len(tab.texts("#finding-waveforms .waveform")) == 8
    assert len(tab.texts("#distribution .dot")) == 6


def test_each_effect_of_an_anova_can_be_chosen_at_each_channel(tab):
    files = [write_erp(f"s{i}.erp", waves) for i, waves in enumerate(smooth_noise(5, 2, 3))]
    design = "--factor-bins kind=1,2 --factor-channels site=1:3"
    rows = table("jackknife", files, MEAN, design, VIEW)
    tab.open(fragment="channel=3")
    for row in sorted(rows, key=lambda row: float(row["p_gg"])):
        assert f"; {row['effect'].replace(':', ' × ')}: " in tab.texts("#sentence")[0]
        assert len(tab.texts("#distribution .dot")) == 10
        tab.press("j")


def test_permute_shows_the_null_distribution(tab):
    files = write_study([[1, 0], [2, 0], [4, 0], [8, 0], [16, 0]])
    (test,) = table("permute", files, MEAN, "--contrast 1-2 --null null.csv", VIEW)
    null = numbers(parse(Path("null.csv").read_text()))
    tab.open()
    assert tab.lines(".marker", "#distribution")[0][:, 0] == pytest.approx(6.2, abs=0.01)
    assert float(test["p"]) == 2 / 32
    assert "p = .063" in " ".join(tab.texts("#distribution text"))
    bars = "#distribution .bar[fill='#56b4e9']"
    starts = tab.scale("#distribution", "x")(np.array(tab.attributes(bars, "x"), float))
    assert starts + 0.125 == pytest.approx(np.sort(null), abs=0.14)


def test_a_large_study_keeps_all_scores_and_the_flagged_waveforms(tab):
    rng = np.random.default_rng(1)
    waves = rng.uniform(size=(27, 1000, 1)) * [0, 0, 1]
    waves[25, 998] *= 1e4
    files = [write_erp(f"s{i}.erp", [wave]) for i, wave in enumerate(waves)]
    run("measure", files, "--measure amplitude --window=-80 --baseline none -o s.npy", VIEW)
    tab.open(fragment="view=waveforms")
    assert "27,000 scores" in tab.texts("#summary")[0]
    assert "only 25,000 of the 27,000 waveforms" in tab.texts("#thinned")[0]
    assert tab.place()[0:3:2] == ["s25", "E999"]
    assert len(tab.lines(".waveform")) == 1
    tab.open(fragment="file=16&channel=1")
    assert tab.texts(".plot-notice") == ["Waveform not kept in this page"]
    assert number(tab.texts("#card .value")[0]) == pytest.approx(waves[15, 0, 2], abs=0.001)


@pytest.mark.parametrize("width", [768, 1024, 1366])
def test_no_view_is_wider_than_the_screen(tab, width):
    run("jackknife --list", GRAND / "list.txt", MEAN, "--contrast 2-1", VIEW)
    tab.page.set_viewport_size({"width": width, "height": 800})
    tab.open()
    for view in ("overview", "waveforms", "scores", "findings", "record"):
        tab.page.click(f"[data-view={view}]")
        assert tab.page.evaluate("document.documentElement.scrollWidth") == width
    tab.page.emulate_media(media="print")
    assert tab.page.is_visible("#methods")
    assert not tab.page.is_visible("nav")


@needs_real_files
def test_an_outlier_of_real_files_sits_at_the_tables_value(tab):
    rows = measure(FLANKER, "--measure peak-amplitude --window 300:600 --channels 1:32", VIEW)
    tab.open(fragment="view=scores&rows=flagged&sort=-z")
    tab.page.click("tr:has-text('outlier')")
    tab.page.click("[data-view=waveforms]")
    file, bin_name, channel, _ = tab.place()
    wanted = (file, *re.findall(r"\d+", bin_name + channel))
    (row,) = [r for r in rows if (Path(r["file"]).stem, r["bin"], r["channel_label"]) == wanted]
    assert_figure_shows(tab, row)
