"""Figures of waveforms, read back from their SVG."""

import itertools
import subprocess
from pathlib import Path

import mne
import numpy as np
import pytest
from scipy import stats
from scipy.signal import butter, filtfilt

from figures import TEN_TWENTY, curves, lines_of, named, parts, plot, png_size, scale_of, texts
from support import (
    GRAND,
    load_erp,
    refusal,
    run,
    smooth_noise,
    waveforms_of,
    write_erp,
    write_groups,
    write_people,
)

TIMES = np.arange(40) * 10.0 - 100


def corrected(waves):
    return waves - waves[..., :11].mean(axis=-1, keepdims=True)


def only_panel(*words):
    root, _ = plot("waveforms", *words)
    (panel,) = parts(root, "panel")
    return panel


def assert_shows(points, wave):
    assert points[:, 0] == pytest.approx(TIMES, abs=0.05)
    assert points[:, 1] == pytest.approx(wave, abs=0.005)


def half_widths(panel):
    bands = curves(panel, "band")
    return {name: (band[:40, 1] - band[:39:-1, 1]) / 2 for name, band in bands.items()}


def test_each_line_is_a_grand_average_less_its_baseline():
    data = smooth_noise(5, 3, 2)
    panel = only_panel(write_people(data), "--channels E2 --bins 3,1 --contrast 2-1")
    mean = corrected(data).mean(axis=0)[:, 1]
    drawn = curves(panel)
    assert list(drawn) == ["B3", "B1", "B2 − B1"]
    for points, wave in zip(drawn.values(), (mean[2], mean[0], mean[1] - mean[0]), strict=True):
        assert_shows(points, wave)
    assert {path.get("stroke-width") for path in parts(panel, "waveform")} == {"1"}


def test_it_is_erplabs_grand_average():
    panel = only_panel("--list", GRAND / "list.txt", "--channels 2 --baseline none")
    theirs = waveforms_of(GRAND / "ga_plain.erp")[:, 1]
    assert np.array([line[:, 1] for line in curves(panel).values()]) == pytest.approx(
        theirs, abs=0.005
    )


def test_equations_and_filters_come_first():
    data = smooth_noise(3, 2, 1)
    words = ["--equation", "b3 = 2*b1 + b2 label Sum", "--lowpass", "10", "--bins", "Sum"]
    (line,) = curves(only_panel(write_people(data), words)).values()
    mean = data.mean(axis=0)[:, 0]
    assert_shows(line, corrected(filtfilt(*butter(1, 10, fs=100), 2 * mean[0] + mean[1], padlen=3)))


@pytest.mark.parametrize("band", ["sem", "ci", "within"])
def test_bands(band):
    data = smooth_noise(6, 3, 1)
    panel = only_panel(write_people(data), f"--bins 1:3 --contrast 3-1 --band {band}")
    waves = corrected(data)[:, :, 0]
    difference = waves[:, 2] - waves[:, 0]
    if band == "within":
        waves = (waves - waves.mean(axis=1, keepdims=True)) * np.sqrt(3 / 2)
    factor = 1 if band == "sem" else stats.t.ppf(0.975, 5)
    expected = factor * np.vstack([stats.sem(waves), stats.sem(difference)])
    assert np.array(list(half_widths(panel).values())) == pytest.approx(expected, abs=0.005)


def test_one_erpset_has_its_stored_sem_or_no_band():
    data = smooth_noise(4, 1, 1)
    files = write_people(data)
    run("grand-average", files, "--sem -o grand.erp")
    root, said = plot("waveforms grand.erp --band sem")
    (widths,) = half_widths(parts(root, "panel")[0]).values()
    assert widths == pytest.approx(load_erp("grand.erp").binerror, abs=0.005)
    assert said == ""
    refusal("plot waveforms s1.erp --band sem -o a.svg", naming=["s1.erp", "several people"])


def test_groups_have_their_own_averages_and_dashes():
    data = smooth_noise(5, 2, 1)
    files = write_people(data)
    panel = only_panel(files, write_groups(files, ["old", "young", "old", "young", "Young"]))
    assert_shows(curves(panel)["old: B2"], corrected(data)[[0, 2], 1, 0].mean(axis=0))
    assert_shows(curves(panel)["young: B1"], corrected(data)[[1, 3, 4], 0, 0].mean(axis=0))
    paths = named(panel, "waveform")
    assert paths["old: B1"].get("stroke") == paths["young: B1"].get("stroke")
    assert [path.get("stroke-dasharray") is None for path in paths.values()] == [True, False] * 2


def test_the_look_can_be_set():
    root, _ = plot(
        "waveforms",
        write_erp("s.erp", smooth_noise(2, 1)),
        "--negative-up --range -3:9 --ticks 3 --time-range 0:200 --time-ticks 50 --window 50:120",
        "--size 100x60 --colours black,#AA0000 --line-styles solid,dashed --line-width 2",
        "--font-size 10 --legend One,Two --title Hello",
    )
    (panel,) = parts(root, "panel")
    assert (root.get("width"), root.get("height")) == ("100mm", "60mm")
    assert texts(panel, "y-tick") == ["−3", "0", "3", "6", "9"]
    assert texts(panel, "x-tick") == ["0", "50", "100", "150", "200"]
    assert scale_of(panel, "y")[1] > 0
    (window,) = lines_of(parts(panel, "window")[0])
    assert scale_of(panel, "x")(window[:2, 0]) == pytest.approx([50, 120], abs=0.05)
    looks = [
        [path.get(key) for key in ("stroke", "stroke-width", "stroke-dasharray")]
        for path in parts(panel, "waveform")
    ]
    assert looks == [["#000000", "2", None], ["#aa0000", "2", "8 4"]]
    assert texts(root, "entry") == ["One", "Two"]
    assert texts(root, "title") == ["Hello"]
    assert parts(root, "entry")[0].get("font-size") == "10"


def test_the_usual_colours_differ_in_grey_print():
    panel = only_panel(write_erp("s.erp", smooth_noise(6, 1)), "--bins 1:6 --contrast 2-1")
    by_dashes = {}
    for path in parts(panel, "waveform"):
        linear = (np.array(list(bytes.fromhex(path.get("stroke")[1:]))) / 255) ** 2.2
        lightness = max(116 * np.cbrt(linear @ [0.2126, 0.7152, 0.0722]) - 16, 0)
        by_dashes.setdefault(path.get("stroke-dasharray"), []).append(lightness)
    assert np.diff(np.sort(by_dashes[None])).min() > 12
    assert len(by_dashes) == 2


def test_butterfly_and_global_field_power():
    data = smooth_noise(3, 1, 20)
    files = write_people(data, channels=[*TEN_TWENTY, "VEOG"])
    root, said = plot("waveforms", files, "--layout butterfly --gfp")
    (panel,) = parts(root, "panel")
    mean = corrected(data).mean(axis=0)[0, :19]
    assert list(curves(panel)) == TEN_TWENTY
    assert "not VEOG" in said
    assert_shows(curves(panel)["Pz"], mean[14])
    assert_shows(curves(panel, "gfp")["B1"], mean.std(axis=0))
    alone = only_panel(files, "--layout gfp --cluster Back=O1,O2")
    assert_shows(curves(alone, "gfp")["B1"], mean.std(axis=0))


def boxes_of(root):
    """Left, right, top and bottom."""
    return {
        name: np.concatenate(
            [
                lines_of(parts(panel, f"{axis}-axis")[0])[0][:, coordinate]
                for coordinate, axis in enumerate("xy")
            ]
        )
        for name, panel in named(root, "panel").items()
    }


def assert_apart_and_inside(root):
    boxes = np.array(list(boxes_of(root).values()))
    for a, b in itertools.combinations(boxes, 2):
        assert a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2]
    width, height = map(float, root.get("viewBox").split()[2:])
    assert boxes.min() > 0
    assert boxes[:, 1].max() < width
    assert boxes[:, 3].max() < height


def test_the_heads_layout_has_the_nose_up_and_the_left_ear_left():
    path = write_erp("s.erp", smooth_noise(1, 20), channels=[*TEN_TWENTY, "Resp"])
    root, said = plot("waveforms", path, "--layout head --gfp")
    boxes = boxes_of(root)
    assert np.diff([boxes[name][0] for name in ("T7", "C3", "Cz", "C4", "T8")]).min() > 0
    assert np.diff([boxes[name][2] for name in ("Fp1", "Fz", "Cz", "Pz", "O2")]).min() > 0
    assert "Resp" in said
    assert "Resp" not in boxes
    assert_apart_and_inside(root)


@pytest.mark.parametrize("layout", ["grid", "head"])
def test_256_channels_fit_a_page(layout):
    cap = next(Path(mne.__file__).parent.rglob("GSN-HydroCel-256.sfp"))
    path = write_erp("s.erp", smooth_noise(2, 256))
    root, _ = plot("waveforms", path, "--locations", cap, f"--layout {layout}")
    assert len(parts(root, "waveform")) == 512
    assert_apart_and_inside(root)
    assert float(root.get("height")[:-2]) < 297
    assert min(float(name.get("font-size")) for name in parts(root, "name")) >= 5


def test_missing_samples_leave_a_gap_and_empty_bins_are_left_out():
    data = smooth_noise(3, 3, 1)
    data[1, 0, 0, 20:23] = np.nan
    data[:, 2] = data[0, 1] = 0
    files = [
        write_erp(f"s{i + 1}.erp", waves, trials=[9, 9 * (i > 0), 0])
        for i, waves in enumerate(data)
    ]
    root, said = plot("waveforms", files, "--band sem")
    (panel,) = parts(root, "panel")
    assert [len(line) for line in lines_of(named(panel, "waveform")["B1"])] == [20, 17]
    assert_shows(curves(panel)["B2"], corrected(data)[1:, 1, 0].mean(axis=0))
    for words in (
        "s2.erp: bin 1 lacks numbers at E1",
        "s1.erp: bin 2 is empty",
        "B3, so it is not",
    ):
        assert words in said
    assert "(B1, n = 3; B2, n = 2)" in root[0].text
    assert "of 2 people" in run("plot waveforms", files, "--bins 2 -o a.svg --caption").stdout
    assert "nan" not in Path("figure.svg").read_text()
    assert "nothing to draw" in run("plot waveforms", files, "--bins 3 -o a.svg", code=1).stderr


def test_a_legend_names_the_bins_of_each_group_and_their_contrast():
    files = write_people(smooth_noise(4, 2, 3), channels=["2", "3", "EOG"])
    options = "--bins 1,2 --contrast 2-1 --legend Easy,Hard"
    root, said = plot("waveforms", files, write_groups(files, "aabb"), options)
    assert texts(root, "entry")[3:] == ["b: Hard", "a: Hard − Easy", "b: Hard − Easy"]
    assert len(said.splitlines()) == 1
    _, said = plot("waveforms", files, "--channels EOG --cluster Both=1,2 --range 0:0.1")
    assert "add its name to --channels" in said
    assert "cuts off values" in said


def test_labels_that_are_numbers_get_no_warning():
    path = write_erp("s.erp", smooth_noise(2, 2), bins=["2", "1"], channels=["2", "1"])
    assert plot("waveforms", path)[1] == ""


LABELS = ["</text><b>&amp;", "Über θ-Welle (\\n) 'é'", "very " * 60]


def test_labels_stay_text_in_svg():
    path = write_erp("s.erp", smooth_noise(3, 1), bins=LABELS, channels=['<a href="x">'])
    root, _ = plot("waveforms", path)
    assert texts(root, "entry")[:2] == LABELS[:2]
    assert " ".join(texts(root, "entry")[2:]).startswith("very " * 30)
    assert texts(root, "name") == ['<a href="x">']
    assert {one.tag.split("}")[1] for one in root.iter()} <= {
        *("svg", "desc", "rect", "g", "clipPath", "path", "text")
    }


def test_a_pdf_has_its_size_its_text_and_its_fonts():
    path = write_erp("s.erp", smooth_noise(2, 1), bins=LABELS[:2])
    for name in ("a.pdf", "b.PDF", "a.png"):
        run("plot waveforms", path, "--size 127x50.8 -o", name)

    def poppler(*words):
        return subprocess.run(words, capture_output=True, encoding="utf-8", check=True).stdout

    text = " ".join(poppler("pdftotext", "-raw", "a.pdf", "-").split())
    assert all(label in text for label in (*LABELS[:2], "Amplitude (µV)", "−100"))
    assert "360 x 144 pts" in poppler("pdfinfo", "a.pdf")
    fonts = poppler("pdffonts", "a.pdf").splitlines()[2:]
    assert {tuple(font.split()[-5:-2]) for font in fonts} == {("yes", "yes", "yes")}
    assert Path("a.pdf").read_bytes() == Path("b.PDF").read_bytes()
    assert png_size("a.png") == (3000, 1200)
    assert b"pHYs" + (23622).to_bytes(4) * 2 in Path("a.png").read_bytes()


@pytest.mark.parametrize(
    ("words", "code", "naming"),
    [
        ("-o a.jpg", 2, ["a.jpg", ".pdf"]),
        ("", 2, ["-o figure1.pdf"]),
        ("--size 7x5 -o a.svg", 2, ["7x5", "mm"]),
        ("--size 20x20 --font-size 20 -o a.svg", 2, ["--size"]),
        ("--range 5:-5 -o a.svg", 2, ["5:-5", "-5:10"]),
        ("--ticks 0.0001 -o a.svg", 2, ["too many"]),
        ("--ticks 1e9 -o a.svg", 2, ["too few"]),
        ("--time-range 0.1:0.6 -o a.svg", 1, ["s1.erp", "give ms"]),
        ("--window 300:600 -o a.svg", 1, ["s1.erp", "outside the epoch"]),
        ("--colors rad -o a.svg", 2, ["rad", "red"]),
        ("--legend a,b,c -o a.svg", 2, ["3 names", "B1, B2"]),
        ("--band within --bins 1 -o a.svg", 2, ["two bins"]),
        ("--band sem --layout butterfly -o a.svg", 2, ["--band"]),
        ("--gfp --channels 1 -o a.svg", 2, ["several channels"]),
        ("--layout head -o a.svg", 1, ["s1.erp", "--locations"]),
        ("--contrast b1@E1-b2@E2 -o a.svg", 2, ["--equation"]),
    ],
)
def test_refusals(words, code, naming):
    refusal("plot waveforms", write_people(smooth_noise(2, 2, 2)), words, code=code, naming=naming)
    assert not Path("a.svg").exists()


def test_the_kind_of_plot_must_be_named():
    for words in ("plot", "plot study/ -o a.svg", "plot topo"):
        refusal(words, code=2, naming=["plot waveforms, plot map, plot filter"])
    assert "plot map" in run("plot --help").stdout
