"""The figures of a multiverse and of reliabilities, read back from their SVG."""

from pathlib import Path

import numpy as np
import pytest

from browser import number
from figures import centre_of, in_units, lines_of, named, parts, plot, scale_of, texts
from support import MEAN, numbers, parse, refusal, run, smooth_noise, write_people, write_set

CHOICES = "--choice window-start=50:30:110 --choice window-end=150:50:250 --contrast 2-1"


def write_cells(more="--measure mean"):
    waves = smooth_noise(9, 2, 1) + np.array([0, 3])[:, None, None] * (np.arange(40) > 19)
    run("multiverse", write_people(waves), CHOICES, more, "-o cells.csv")
    return parse(Path("cells.csv").read_text())


@pytest.mark.parametrize("value", ["t", "estimate"])
def test_the_curve_has_the_cells_in_order_above_their_choices(value):
    rows = sorted(write_cells(), key=lambda row: float(row[value]))
    figure, _ = plot("multiverse cells.csv --value", value)
    (panel,) = parts(figure, "panel")
    height = scale_of(panel, "y")
    dots = np.array([centre_of(one) for one in parts(panel, "cell")])
    assert height(dots[:, 1]) == pytest.approx(numbers(rows, value), abs=0.01)
    bars = [height(lines_of(one)[0][:, 1]) for one in parts(panel, "interval")]
    divisor = numbers(rows, "se") if value == "t" else 1
    ends = [numbers(rows, name) / divisor for name in ("ci_low", "ci_high")]
    assert np.transpose(bars) == pytest.approx(np.array(ends), abs=0.01)
    is_blue = [one.get("fill") == "#0072b2" for one in parts(panel, "cell")]
    assert is_blue == list(numbers(rows, "p_corrected") <= 0.05)
    assert 0 < sum(is_blue) < len(rows)

    assert list(named(figure, "choices")) == ["window_start", "window_end"]
    for name, matrix in named(figure, "choices").items():
        marks = {
            np.abs(dots[:, 0] - line[0, 0]).argmin(): one.get("data-name")
            for one in parts(matrix, "choice")
            for line in lines_of(one)
        }
        assert [marks[i] for i in range(len(rows))] == [row[name] for row in rows]
        medians = [
            np.median([float(row["t"]) for row in rows if row[name] == level])
            for level in texts(matrix, "level")
        ]
        assert [number(text) for text in texts(matrix, "median")] == pytest.approx(
            medians, abs=0.006
        )


def test_thousands_of_cells_share_columns():
    rows = write_cells("--measure mean --choice lowpass=10:0.5:40")
    figure, _ = plot("multiverse cells.csv")
    assert len(parts(figure, "cell")) == 300 < len(rows)
    assert any("several cells" in text for text in texts(figure))


def test_one_cell_that_passes_is_not_hidden_among_others():
    rows = write_cells("--measure mean --choice lowpass=10:0.25:40")
    strongest = max(rows, key=lambda row: float(row["t"]))
    lines = [list(rows[0])]
    lines += [(row | {"p_corrected": "0" if row is strongest else "1"}).values() for row in rows]
    Path("one.csv").write_text("".join(",".join(line) + "\n" for line in lines))
    dots = parts(plot("multiverse one.csv")[0], "cell")
    assert [one.get("fill") for one in dots].count("#0072b2") == 1
    assert "No window has p" in " ".join(texts(plot("multiverse one.csv --show windows")[0]))


def test_the_map_has_a_tile_for_each_window():
    rows = write_cells()
    figure, _ = plot("multiverse cells.csv --show windows --colors black,white --range=-10:10")
    (panel,) = parts(figure, "panel")
    tiles = named(panel, "tile")
    assert len(tiles) == len(rows)
    for row in rows:
        tile = tiles[f"{row['window_start']}:{row['window_end']}"]
        middle = in_units(panel, lines_of(tile)[0].mean(axis=0))[0]
        assert middle == pytest.approx(
            [float(row["window_start"]), float(row["window_end"])], abs=0.1
        )
        assert int(tile.get("fill")[1:3], 16) / 255 * 20 - 10 == pytest.approx(
            float(row["t"]), abs=0.5
        )
    assert len(parts(panel, "significant")) == np.sum(numbers(rows, "p_corrected") <= 0.05)


def test_families_units_and_where():
    write_cells("--measure mean,integral,peak-latency")
    assert "--where family=latency" in plot("multiverse cells.csv")[1]
    refusal("plot multiverse cells.csv -q --value estimate -o a.svg", naming=["--where unit=µV"])
    figure, said = plot("multiverse cells.csv --where measure=mean --where window_end=150.0")
    assert (len(parts(figure, "cell")), said) == (3, "")
    figure, _ = plot("multiverse cells.csv --where measure=mean --where measure=integral")
    assert len(parts(figure, "cell")) == 18
    for words, naming in [
        ("--where measure=mean --where unit=ms", ["measure=mean, unit=ms"]),
        ("--where measure=man", ["cells.csv", '"man"', "mean, integral"]),
        ("--where mesure=mean", ['"measure"']),
        ("--where window_end=150 --show windows", ["window-start and window-end"]),
    ]:
        refusal("plot multiverse cells.csv -q -o a.svg", words, naming=naming)
    refusal("plot reliability cells.csv -o a.svg", naming=["--trial-table"])
    refusal("plot multiverse . -o a.svg", naming=["folder", "erpmeter multiverse"])


def test_a_workbook_gives_the_same_figure():
    write_cells()
    run("multiverse s1.erp s2.erp s3.erp --measure mean", CHOICES, "-o cells.xlsx")
    run("multiverse s1.erp s2.erp s3.erp --measure mean", CHOICES, "-o cells.csv")
    for ending in ("xlsx", "csv"):
        plot(f"multiverse cells.{ending}", name=f"{ending}.svg")
    assert Path("xlsx.svg").read_text() == Path("csv.svg").read_text()


def test_columns_may_be_moved_and_added():
    rows = write_cells()
    names = ["note", *reversed(rows[0])]
    lines = [names] + [[row.get(name, str(i)) for name in names] for i, row in enumerate(rows)]
    Path("moved.csv").write_text("".join(",".join(line) + "\n" for line in lines))
    assert list(named(plot("multiverse moved.csv")[0], "choices")) == ["window_end", "window_start"]


def test_the_sme_reliability_and_power_against_trials():
    files = [
        write_set(f"s{i}.set", own, ["<a>"] * 8) for i, own in enumerate(smooth_noise(6, 8, 1))
    ]
    run("reliability", files, MEAN, "--trials 4,8,30 --effect 1.5 --trial-table trials.csv")
    rows = parse(Path("trials.csv").read_text())
    panels = named(plot("reliability trials.csv")[0], "panel")
    assert list(panels) == ["rms_sme", "reliability", "power"]
    for name, panel in panels.items():
        line = in_units(panel, lines_of(named(panel, "curve")["<a> at E1"])[0])
        assert line == pytest.approx(np.column_stack([[4, 8, 30], numbers(rows, name)]), abs=0.02)
        assert (len(parts(panel, "measured")), len(parts(panel, "extrapolated"))) == (2, 1)
    with Path("trials.csv").open("a") as table:
        table.write("Total\n")
    refusal("plot reliability trials.csv -o a.svg", naming=["trials.csv", "column trials"])
