"""Scalp maps, read back from their SVG."""

import csv
from pathlib import Path

import mne
import numpy as np
import pytest

from browser import number
from figures import (
    TEN_TWENTY,
    centre_of,
    lines_of,
    named,
    on_head,
    parts,
    plot,
    spline,
    texts,
    value_at,
    value_of_colour,
)
from support import (
    FLANKER,
    column,
    levels,
    measure,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    write_erp,
    write_groups,
    write_people,
)

WINDOW = "--window 100:200"


def mapped(*words):
    """The root, the rows of --values, and what the run said."""
    root, said = plot("map", *words, "--values values.csv")
    return root, parse(Path("values.csv").read_text()), said


def places_in(rows):
    return np.column_stack([numbers(rows, "x"), numbers(rows, "y")])


def write_cap(*bins, channels=TEN_TWENTY):
    return write_erp("s.erp", levels(*bins), channels=channels)


def pixels_of(one_map, place):
    circle = lines_of(parts(one_map, "outline")[0])[0]
    low, high = circle.min(axis=0), circle.max(axis=0)
    return (low + high) / 2 + np.array(place) * (high - low) / [2, -2]


def test_the_reference_spline_has_the_published_values():
    # Through 1 and 0 at two places, the weights are ±1 / (2 (g(1) - g(cos) + λ)).
    g = {1: 0.01526076, 0: -0.00015192, -1: -0.01463699}
    expected = 0.5 + (g[-1] - g[0]) / (2 * (g[1] - g[0] + 1e-8))
    assert spline([[1, 0], [0, 0]], [1, 0], [-1, 0]) == pytest.approx(expected, abs=1e-6)


def test_channels_are_at_their_projected_places():
    labels = ["Fp1", "F3", "FC5", "PO3", "P10", "FCC3h"]
    polar = np.array([90, 59.676, 69.186, 73.862, 112.5, 35.340])
    azimuth = np.radians([-18, -38.772, -68.844, -158.288, 126, -70.972])
    expected = (polar / 90 * [np.sin(azimuth), np.cos(azimuth)]).T
    root, rows, _ = mapped(write_cap(range(6), channels=labels), WINDOW)
    assert list(rows[0])[:4] == ["channel_label", "x", "y", "value"]
    assert places_in(rows) == pytest.approx(expected, abs=2e-5)
    assert places_in(rows)[1] == pytest.approx([-0.41523, 0.51696], abs=1e-5)
    (outline,) = parts(root, "outline")
    dots = np.array([centre_of(named(root, "channel")[label]) for label in labels])
    assert on_head(outline, dots) == pytest.approx(expected, abs=1e-3)
    nose = on_head(outline, lines_of(outline)[1])[1]
    assert nose[0] == pytest.approx(0, abs=1e-3)
    assert nose[1] > 1


def test_contours_and_colours_are_those_of_the_spherical_spline():
    values = np.random.default_rng(3).normal(0, 2, 19)
    root, rows, _ = mapped(write_cap(values), WINDOW)
    (one_map,), (bar,), (outline,) = (parts(root, r) for r in ("map", "colour-bar", "outline"))
    assert numbers(rows) == pytest.approx(values)
    contours = named(one_map, "contour")
    assert 5 <= len(contours) <= 13
    for level, path in contours.items():
        points = on_head(outline, np.vstack(lines_of(path)))
        points = points[np.hypot(*points.T) < 1]
        assert spline(places_in(rows), values, points) == pytest.approx(number(level), abs=0.02)
        assert (path.get("stroke-dasharray") is not None) == (number(level) < 0)
    ticks = [number(text) for text in texts(bar, "y-tick")]
    assert ticks[0] == -ticks[-1]
    for place in np.random.default_rng(1).uniform(-0.6, 0.6, (40, 2)):
        expected = np.clip(spline(places_in(rows), values, place)[0], ticks[0], ticks[-1])
        shown = value_at(one_map, bar, pixels_of(one_map, place))
        assert shown == pytest.approx(expected, abs=0.015 * ticks[-1] * 2)


def test_the_surface_ends_at_the_lowest_channel():
    for low, radius in ((["P9", "P10", "F9", "F10"], 1.25), (["Iz"], 1.25), ([], 1)):
        labels = TEN_TWENTY + low
        root, _, _ = mapped(write_cap(range(len(labels)), channels=labels), WINDOW)
        edge = on_head(parts(root, "outline")[0], lines_of(parts(root, "shade")[0])[0])
        assert np.hypot(*edge.T).max() == pytest.approx(radius, abs=0.005)
        assert 0.995 < edge[:, 1].max() < (1.2 if "F9" in low else 1.01)  # it spares the face


def test_channels_that_share_a_place_are_averaged():
    labels = [*TEN_TWENTY, "T3"]
    root, _, _ = mapped(write_cap([0] * 19 + [8], channels=labels), WINDOW, "--range 0:10")
    (one_map,) = parts(root, "map")
    near = pixels_of(one_map, [-0.995, 0])
    assert value_at(one_map, parts(root, "colour-bar")[0], near) == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize(
    "options", ["--measure areap", "--measure peak-latency --polarity negative --interp 3"]
)
def test_any_measure_is_that_of_the_grand_average(options):
    data = smooth_noise(4, 2, 19)
    root, rows, _ = mapped(write_people(data, channels=TEN_TWENTY), options, WINDOW)
    expected = measure(write_erp("mean.erp", data.mean(axis=0)), options, WINDOW)
    assert numbers(rows) == pytest.approx(numbers(expected), abs=1e-6)
    assert number(texts(root, "y-tick")[0]) >= 0
    assert texts(root, "unit") == [expected[0]["unit"]]


def test_a_series_shares_a_scale_and_a_difference_has_its_own():
    data = smooth_noise(3, 2, 19)
    files = write_people(data, channels=TEN_TWENTY)
    root, rows, _ = mapped(files, "--times 50:50:150 --bins 1,2 --contrast 2-1 --baseline none")
    mean = data.mean(axis=0)[:, :, [15, 20, 25]].transpose(0, 2, 1)
    assert numbers(rows) == pytest.approx(np.ravel([*mean, mean[1] - mean[0]]))
    assert [texts(one, "name") for one in parts(root, "map")] == 3 * [
        ["50 ms"],
        ["100 ms"],
        ["150 ms"],
    ]
    assert len(parts(root, "colour-bar")) == 2
    root, rows, _ = mapped(files, "--window 0:100,100:200 --bins 1 --contrast 2-1 --range -9:9")
    assert column(rows, "window_end_ms")[::19] == ["100", "200"] * 2
    assert len(parts(root, "colour-bar")) == 1


def test_few_channels_or_missing_scores_give_coloured_dots():
    root, _, said = mapped(write_cap([-3.1, 1.1, 4.5], channels=["Fz", "Cz", "Pz"]), WINDOW)
    (bar,) = parts(root, "colour-bar")
    shown = [value_of_colour(bar, dot.get("fill")) for dot in parts(root, "channel")]
    assert shown == pytest.approx([-3.1, 1.1, 4.5], abs=0.11)
    assert "only 3 channels" in said
    refusal("plot map s.erp --style surface -o a.svg", WINDOW, naming=["s.erp", "--style dots"])
    root, _, _ = mapped(write_cap([np.nan, *range(18)], range(19)), WINDOW)
    gappy, whole = parts(root, "map")
    assert (list(named(gappy, "missing")), parts(gappy, "surface")) == (["Fp1"], [])
    assert len(parts(whole, "contour")) > 0


def test_eyes_and_computed_channels_are_left_out_and_listed():
    path = write_cap(range(21), channels=[*TEN_TWENTY, "HEOG", "Resp"])
    _, rows, said = mapped(path, WINDOW, "--cluster Mid=Fz,Pz")
    assert column(rows, "channel_label") == TEN_TWENTY
    assert all(label in said for label in ("HEOG", "Resp", "Mid"))
    path = write_erp("caps.erp", levels([1, 2]))
    refusal("plot map", path, WINDOW, "-o a.svg", naming=["caps.erp", "E1, E2", "--locations"])


def test_a_flat_map_has_no_contours():
    for level in (0, 2):
        root, _, _ = mapped(write_cap([level] * 19), WINDOW)
        inside = [
            np.hypot(*on_head(parts(root, "outline")[0], np.vstack(lines_of(path))).T).min() < 1
            for path in parts(root, "contour")
        ]
        assert not any(inside)


def test_256_channels():
    cap = next(Path(mne.__file__).parent.rglob("GSN-HydroCel-256.sfp"))
    path = write_erp("s.erp", levels(np.zeros(256)))
    places = places_in(mapped(path, "--locations", cap, WINDOW)[1])
    path = write_erp("s.erp", levels(4 * places[:, 0]))
    root, _, _ = mapped(path, "--locations", cap, WINDOW)
    (one_map,), (bar,) = parts(root, "map"), parts(root, "colour-bar")
    assert value_at(one_map, bar, pixels_of(one_map, [0.52, 0.3])) == pytest.approx(2.08, abs=0.15)


@pytest.fixture
def study():
    data = smooth_noise(12, 2, 19) / 10
    data[:, 1, [9, 14], 20:26] += 30
    return write_people(data, channels=TEN_TWENTY)


def marked(root):
    return [list(named(one, "significant")) for one in parts(root, "map")]


@pytest.mark.parametrize(
    "test", ["jackknife --measure mean", "permute --measure mean", "pointwise"]
)
def test_a_test_marks_only_its_own_map(study, test):
    run(test, study, WINDOW, "--contrast 1-2 -o tests.xlsx")
    root, _ = plot("map", study, WINDOW, "--bins 1 --contrast 2-1 --significant tests.xlsx")
    assert marked(root) == [[], ["Cz", "Pz"]]
    assert texts(root, "entry")[0].startswith("corrected p ≤ .05")


def test_pointwise_marks_the_times_that_are_significant(study):
    run("pointwise", study, "--window 0:250 --contrast 2-1 -o tests.csv")
    root, said = plot(
        "map", study, "--times 90,100,150,160,280 --contrast 2-1 --significant tests.csv"
    )
    assert marked(root) == [[], ["Cz", "Pz"], ["Cz", "Pz"], [], []]
    assert "no test of B2 − B1 at 280 ms" in said
    assert " ".join(texts(parts(root, "map")[-1], "name")) == "280 ms (not tested)"
    partly = "--contrast 2-1 --window 100:280 --significant tests.csv -o a.svg"
    refusal("plot map", study, partly, naming=["0 to 250 ms"])


def test_a_test_of_other_numbers_than_the_maps_is_refused(study):
    usual = ["plot map", study, WINDOW, "--contrast 2-1 --significant tests.csv -o a.svg"]
    run("pointwise", study, WINDOW, "--bins 1 -o tests.csv")
    refusal(*usual, naming=["tests.csv", "the map shows", "same files, bins"])
    run("jackknife", study, WINDOW, "--contrast 2-1 --measure peak-latency -q -o tests.csv")
    refusal(*usual, "--measure peak-latency", naming=["subtracts scores", "--view"])
    run("jackknife", study, WINDOW, "--contrast 2-1 --measure mean -o tests.csv")
    refusal(*usual, write_groups(study, "ab" * 6), naming=["everyone together"])
    assert "the map shows" in run(*usual, "--lowpass 10").stderr


def test_mistaken_times_and_ranges():
    path = write_cap(range(19))
    refusal(
        "plot map", path, "--times 100:200:250 -o a.svg", code=2, naming=["start, step and end"]
    )
    assert "give times in ms" in run("plot map", path, "--times 0.1,0.2 -o a.svg", code=1).stderr
    root, _, said = mapped(path, WINDOW, "--range -2:6 --colors 0000ff,white,ff0000")
    assert "cuts off values, which run from 0 to 18 µV" in said
    (bar,) = parts(root, "colour-bar")
    palest = max((one.get("fill") for one in parts(bar, "shade")), key=lambda colour: colour[3:5])
    assert value_of_colour(bar, palest) == pytest.approx(0, abs=0.15)


def test_a_table_of_another_analysis_is_refused(study):
    run("jackknife", study, "--measure mean --contrast 2-1", WINDOW, "-o tests.csv")
    for other in (
        "--contrast 2-1 --window 0:200",
        WINDOW,
        f"--contrast 2-1 {WINDOW} --measure rms",
    ):
        naming = ["tests.csv", "bins 2-1, mean, 100 to 200 ms"]
        refusal("plot map", study, other, "--significant tests.csv -o a.svg", naming=naming)
    usual = ["plot map", study, WINDOW, "--contrast 2-1 --significant tests.csv -o a.svg"]
    refusal(*usual, "--p-column t", naming=["tests.csv: line", "between 0 and 1"])
    lines = Path("tests.csv").read_text().splitlines(keepends=True)
    Path("tests.csv").write_text("".join(lines + lines[1:]))
    refusal(*usual, naming=["line 21", "second test"])


def test_a_table_may_be_typed(study):
    with Path("own.csv").open("w", encoding="utf-16") as table:
        csv.writer(table, delimiter=";").writerows(
            [("Channel_Label", "P"), ("fz", "0,009"), ("Cz", "0,02"), ("Pz", "")]
        )
    root, said = plot("map", study, WINDOW, "--bins 1 --significant own.csv --alpha 0.01")
    assert marked(root) == [["Fz"]]
    assert texts(root, "entry") == ["p ≤ .01, among the 3 of 19 that were tested"]
    assert "no test of Fp1" in said


@needs_real_files
def test_the_flanker_studys_map():
    root, rows, _ = mapped(FLANKER, "--bins 1 --window 300:500")
    assert len(rows) == 33
    standard = [[0, 0], [0, -0.5], [-0.41523, 0.51696]]
    expected = [1.966436, 3.560048, -0.114896]
    assert spline(places_in(rows), numbers(rows), standard) == pytest.approx(expected, abs=1e-4)
    assert "Reference: average" in texts(root)
    # A contour at one of those values goes through its place.
    for place, value in zip(standard, expected, strict=True):
        root, _, _ = mapped(FLANKER, f"--bins 1 --window 300:500 --ticks {abs(value)} --range -1:4")
        (level,) = (one for one in named(root, "contour") if number(one) == value)
        line = on_head(parts(root, "outline")[0], lines_of(named(root, "contour")[level])[0])
        between = np.linspace(line, np.roll(line, 1, axis=0), 200).reshape(-1, 2)
        assert np.hypot(*(between - place).T).min() < 0.004


@needs_real_files
def test_a_lone_peak_keeps_its_height():
    _, rows, _ = mapped(FLANKER / "Flanker1.erp", "--bins 1", WINDOW)
    lone = np.array(column(rows, "channel_label")) == "11"
    assert spline(places_in(rows), lone, places_in(rows)[lone]) == pytest.approx(0.998, abs=5e-4)
    equations = [f"ch{i} = ch{i} * 0 + {int(i == 11)}" for i in range(1, 36)]
    Path("lone.txt").write_text("\n".join(equations))
    options = "--bins 1 --channel-equations lone.txt --baseline none --range 0.9:1.1"
    root, _, _ = mapped(FLANKER / "Flanker1.erp", options, WINDOW)
    (one_map,), (bar,) = parts(root, "map"), parts(root, "colour-bar")
    at_peak = pixels_of(one_map, places_in(rows)[lone][0])
    assert value_at(one_map, bar, at_peak) == pytest.approx(0.998, abs=0.008)
